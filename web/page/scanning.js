// @ts-check
/** Preview, live mode and scanning, with progress and cancel. */

import { call, send } from "./api.js";
import { deviceQueue, reloadDevice } from "./device.js";
import { counted, find } from "./dom.js";
import { reloadPages } from "./pages.js";
import { state, update, watch } from "./state.js";

/** @import { Scan } from "../types.ts" */

const POLL_MS = 150;

const scanButton = find("button", "scan"), previewButton = find("button", "preview");
const liveButton = find("button", "live");

/** Covers the time from a click to the server's answer, when there is no scan to show yet. */
let isUnderway = false;
/** A cancel in that time is made up for when the answer comes. */
let isCancelled = false;

function pause() {
  return new Promise((resolve) => setTimeout(resolve, POLL_MS));
}

/** @param {Scan} scan */
async function follow(scan) {
  for (let shown = 0;; scan = await call("GET", `scans/${scan.id}`)) {
    if (scan.pages.length > shown) await reloadPages(scan.pages.at(-1));
    shown = scan.pages.length;
    if (scan.state !== "running") break;
    update({ scan });
    await pause();
  }
  if (scan.state !== "failed") return;
  const kept = scan.pages.length > 0 ? ` Kept: ${counted(scan.pages.length, "page")}.` : "";
  throw new Error(`The ${scan.preview ? "preview" : "scan"} failed: ${scan.error}.${kept}`);
}

/** @param {() => Promise<Scan>} begin */
async function perform(begin) {
  if (isUnderway) return;
  isUnderway = true;
  isCancelled = false;
  try {
    await deviceQueue.run(async () => {
      const scan = await begin();
      if (isCancelled) await send("DELETE", `scans/${scan.id}`);
      await follow(scan);
    });
  } finally {
    await reloadDevice();
    isUnderway = false;
    update({ scan: undefined });
    // A scan that was over at once has changed no state.
    draw();
  }
}

/** @param {boolean} preview */
function start(preview) {
  if (preview) update({ shown: undefined });
  return perform(() => call("POST", "scans", { device: state.device?.name, preview }));
}

/** Settles when live mode has ended. */
let liveMode = Promise.resolve();

async function repeatPreview() {
  try {
    while (state.live && !state.device?.feeder) {
      // A hidden tab must not keep the carriage moving.
      if (document.hidden || isUnderway || state.shown) await pause();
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
  update({ live: true, shown: undefined });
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
  // A scan goes on through a reload, and another client may have started one.
  watch(["device"], () => {
    const id = state.device?.scan;
    if (id) void perform(() => call("GET", `scans/${id}`));
  });
}
