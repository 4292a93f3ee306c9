// @ts-check
/** Keeps the page in step with the server, says when that is gone, and finds it again. */

import { NoAnswer, send } from "./api.js";
import { loadDevices, reloadDevice } from "./device.js";
import { find, pause } from "./dom.js";
import { reloadPages } from "./pages.js";
import { loadPresets } from "./presets.js";

/** @import { Revisions } from "../types.ts" */

const RETRY_MS = 1000;
/** The server sends an event every 10 seconds, whatever happens. */
const SILENCE_MS = 25_000;

const banner = find("p", "offline");

/** Everything is loaded anew after this. */
const LOST = { server: "" };

/** @type {Partial<Revisions>} */
let seen = {};

/**
 * The banner tells of a server that is gone, so a load that nobody asked for need not.
 * @param {Promise<unknown>} loading
 */
function quietly(loading) {
  loading.catch((error) => {
    if (!(error instanceof NoAnswer)) throw error;
    seen = LOST;
  });
}

/** @param {Revisions} revisions */
function receive(revisions) {
  const isNew = seen.server !== undefined && revisions.server !== seen.server;
  if (isNew) quietly(loadDevices());
  else if (revisions.devices !== seen.devices) quietly(reloadDevice());
  if (isNew || revisions.pages !== seen.pages) quietly(reloadPages());
  if (isNew || revisions.settings !== seen.settings) quietly(loadPresets());
  seen = revisions;
}

/** Returns when the stream of events ends, and fails if there is none or it falls silent. */
async function listen() {
  const { body } = await send("GET", "events");
  const reader = /** @type {ReadableStream<BufferSource>} */ (body)
    .pipeThrough(new TextDecoderStream()).getReader();
  // A browser has six connections to a server for all its tabs, so a hidden tab gives its own back.
  const stop = () => void reader.cancel().catch(() => {});
  document.onvisibilitychange = stop;
  for (let text = "", isSilent = false; !document.hidden;) {
    const watchdog = setTimeout(() => (isSilent = true, stop()), SILENCE_MS);
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    clearTimeout(watchdog);
    if (isSilent) throw new NoAnswer();
    if (value === undefined) break;
    const events = (text + value).split("\n\n");
    text = events.pop() ?? "";
    for (const event of events.slice(-1)) receive(JSON.parse(event.replace(/^data:/, "")));
    banner.hidden = true;
  }
  stop();
}

export async function stayConnected() {
  // The page must also work behind a proxy that holds events back.
  for (const load of [loadDevices, reloadPages, loadPresets]) quietly(load());
  for (;;) {
    if (document.hidden) await new Promise((resolve) => document.onvisibilitychange = resolve);
    const rest = pause(RETRY_MS);
    try {
      await listen();
    } catch {
      banner.hidden = false;
      seen = LOST;
    }
    await rest;
  }
}
