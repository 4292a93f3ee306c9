// @ts-check
/** Preview, live mode and scanning, with progress and cancel. */

import { call, send } from "./api.js";
import { deviceQueue, reloadDevice } from "./device.js";
import { notifyWarning } from "./dialogs.js";
import { counted, find, pause, sentence } from "./dom.js";
import { finishing } from "./finishing.js";
import { showNewPages } from "./pages.js";
import { show } from "./selection.js";
import { state, update, watch } from "./state.js";

/** @import { Scan } from "../types.ts" */

const POLL_MS = 150;

const scanButton = find("button", "scan"), previewButton = find("button", "preview");
const liveButton = find("button", "live");

/** Covers the time from a click to the server's answer, when there is no scan to show yet. */
let isUnderway = false;
/** A cancel in that time is made up for when the answer comes. */
let isCancelled = false;

/** The id of the scan that was followed last. */
let followed = "";

/**
 * @param {Scan} scan
 * @param {boolean} isOwn Another tab's scan does not take the page on view away.
 */
async function follow(scan, isOwn) {
  followed = scan.id;
  for (let shown = 0;; scan = await call("GET", `scans/${scan.id}`)) {
    if (isOwn && scan.pages.length > shown) await showNewPages(scan.pages.slice(shown));
    shown = scan.pages.length;
    if (scan.state !== "running") return scan;
    update({ scan });
    await pause(POLL_MS);
  }
}

/** @param {Scan} scan */
function tellOutcome({ state: outcome, preview, pages, error, warnings }) {
  if (warnings) notifyWarning(warnings.map(sentence).join("\n"));
  // The prompt for an unfinished stack tells its error itself.
  if (outcome !== "failed" || state.device?.unfinished?.error === error) return;
  const kept = pages.length > 0 ? ` Kept: ${counted(pages.length, "page")}.` : "";
  throw new Error(`The ${preview ? "preview" : "scan"} failed: ${error}.${kept}`);
}

/** @param {() => Promise<Scan>} begin */
async function perform(begin, { isOwn = true } = {}) {
  if (isUnderway) return;
  isUnderway = true;
  isCancelled = false;
  draw();
  try {
    tellOutcome(
      await deviceQueue.run(async () => {
        const scan = await begin();
        if (isCancelled) await send("DELETE", `scans/${scan.id}`);
        return follow(scan, isOwn);
      }).finally(reloadDevice),
    );
  } finally {
    isUnderway = false;
    update({ scan: undefined });
    // A scan that was over at once has changed no state.
    draw();
    if (state.device?.scan !== followed) joinScan();
  }
}

/** A scan goes on through a reload, and another client may have started one. */
function joinScan() {
  const id = state.device?.scan;
  if (!id || isUnderway) return;
  followed = id;
  void perform(() => call("GET", `scans/${id}`), { isOwn: false });
}

/** @param {boolean} preview */
function start(preview) {
  if (preview) show(undefined);
  const request = preview ? { preview } : finishing();
  return perform(() => call("POST", "scans", { device: state.device?.name, ...request }));
}

export function resume() {
  return perform(() => call("POST", "scans", { device: state.device?.name, resume: true }));
}

/** Settles when live mode has ended. */
let liveMode = Promise.resolve();

async function repeatPreview() {
  try {
    while (state.live && !state.device?.feeder) {
      // A hidden tab must not keep the carriage moving.
      if (document.hidden || isUnderway || state.shown) await pause(POLL_MS);
      else await start(true);
    }
  } finally {
    update({ live: false });
  }
}

export async function cancel() {
  isCancelled = true;
  update({ live: false });
  if (state.scan) await send("DELETE", `scans/${state.scan.id}`);
}

async function toggleLive() {
  if (state.live) return await cancel();
  update({ live: true, shown: undefined, selected: [] });
  await (liveMode = repeatPreview());
}

async function scanOrCancel() {
  if (state.scan && !state.live) return await cancel();
  await cancel();
  await liveMode.catch(() => {});
  await start(false);
}

function draw() {
  const { device, scan, live } = state, canCancel = scan !== undefined && !live;
  previewButton.disabled = !device || scan !== undefined || live || isUnderway;
  liveButton.disabled = !device || device.feeder || canCancel;
  liveButton.ariaPressed = String(live);
  scanButton.disabled = !device;
  scanButton.textContent = canCancel ? "Cancel" : device?.feeder ? "Scan stack" : "Scan";
  scanButton.className = canCancel ? "danger" : "primary";
  find("div", "scan-buttons").hidden = device?.unfinished !== undefined && !scan && !live;
  find("button", "resume").disabled = isUnderway;

  find("div", "progress-row").hidden = !canCancel;
  const bar = find("progress", "progress"), label = find("span", "progress-label");
  const doing = scan?.preview ? "Previewing…" : `Scanning page ${(scan?.pages.length ?? 0) + 1}…`;
  if (label.textContent !== doing) label.textContent = doing;
  if (scan?.progress) bar.value = scan.progress;
  else bar.removeAttribute("value");
}

export function startScanning() {
  scanButton.onclick = scanOrCancel;
  previewButton.onclick = () => start(true);
  liveButton.onclick = toggleLive;
  watch(["device", "scan", "live"], draw);
  watch(["device"], joinScan);
  // The panel lies over the end of the options, which must leave room for it.
  const panel = find("section", "actions");
  new ResizeObserver(() =>
    document.documentElement.style.setProperty("--actions", `${panel.offsetHeight}px`)
  ).observe(panel);
}
