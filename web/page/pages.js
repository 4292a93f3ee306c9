// @ts-check
/** The list of pages, and changes to it. */

import { call, Queue, send } from "./api.js";
import { confirmDeleting } from "./dialogs.js";
import { counted } from "./dom.js";
import { shownPage, state, update } from "./state.js";

/** @import { StoredPage } from "../types.ts" */

const POLL_MS = 400;
const IDS_IN_A_URL = 100;

const queue = new Queue();
/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;

/**
 * @param {readonly StoredPage[]} pages
 * @param {string | undefined} wanted The page to show, if it is still there.
 */
function receive(pages, wanted = state.shown) {
  update({ pages, shown: pages.find(({ id }) => id === wanted)?.id });
  clearTimeout(timer);
  if (pages.some(({ text }) => text === "pending")) {
    timer = setTimeout(() => reloadPages(), POLL_MS);
  }
}

/** @param {string} [show] */
export function reloadPages(show) {
  return queue.run(async () => receive(await call("GET", "pages"), show));
}

/**
 * The change is worked out when its turn comes, so that quick presses add up.
 * @param {string | undefined} id
 * @param {(page: StoredPage, index: number) => object} changeOf
 */
function arrange(id, changeOf) {
  return queue.run(async () => {
    const index = state.pages.findIndex((page) => page.id === id);
    if (index >= 0) {
      receive(await call("PATCH", `pages/${id}`, changeOf(state.pages[index], index)));
    }
  });
}

/** @param {90 | -90} degrees */
export function rotateShown(degrees) {
  return arrange(
    state.shown,
    ({ rotation = 0 }) => ({ rotation: (rotation + degrees + 360) % 360 }),
  );
}

/** @param {1 | -1} step */
export function moveShown(step) {
  return arrange(state.shown, (_, index) => ({ position: Math.max(0, index + step) }));
}

/**
 * @param {string} id
 * @param {number} position
 */
export function movePage(id, position) {
  return arrange(id, () => ({ position }));
}

/**
 * The scanner's bed comes before the first page.
 * @param {1 | -1} step
 */
export function showNeighbour(step) {
  const index = state.pages.findIndex(({ id }) => id === state.shown) + step;
  if (index < state.pages.length) update({ shown: state.pages[index]?.id });
}

export async function deleteShown() {
  const page = shownPage();
  if (!page) return;
  const index = state.pages.indexOf(page), next = state.pages[index + 1] ?? state.pages[index - 1];
  if (!await confirmDeleting(`page ${index + 1}`)) return;
  await send("DELETE", `pages?ids=${page.id}`);
  await reloadPages(next?.id);
}

/** Only those that were asked about: another client may be adding more. */
export async function deleteAll() {
  const ids = state.pages.map(({ id }) => id);
  if (!await confirmDeleting(counted(ids.length, "page"))) return;
  while (ids.length > 0) await send("DELETE", `pages?ids=${ids.splice(0, IDS_IN_A_URL)}`);
  await reloadPages();
}
