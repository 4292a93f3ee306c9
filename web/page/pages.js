// @ts-check
/** The list of pages, and changes to it. The server keeps both, for all tabs. */

import { call, Queue } from "./api.js";
import { notify } from "./dialogs.js";
import { counted } from "./dom.js";
import { OVERVIEW, state, update } from "./state.js";

/** @import { Edit, ListedPage, UndoStep } from "../types.ts" */

const queue = new Queue();

/**
 * Where the page on view has gone, the one that followed it is shown, or else the last.
 * @param {readonly ListedPage[]} pages
 * @param {string | undefined} wanted
 */
function shownAmong(pages, wanted) {
  const isThere = (/** @type {string} */ id) => pages.some((page) => page.id === id);
  if (wanted === undefined || pages.length === 0) return undefined;
  if (wanted === OVERVIEW || isThere(wanted)) return wanted;
  const following = state.pages.slice(state.pages.findIndex(({ id }) => id === wanted));
  return (following.find(({ id }) => isThere(id)) ?? pages.at(-1))?.id;
}

/**
 * @param {Promise<readonly ListedPage[]>} answer
 * @param {readonly string[]} added The last that is not skipped is shown, unless pages are being chosen.
 */
async function receive(answer, added = []) {
  const pages = await answer;
  /** @type {{ last?: UndoStep }} */
  const { last } = await call("GET", "undo");
  const selected = state.selected.filter((id) => pages.some((page) => page.id === id));
  const isBusy = state.shown === OVERVIEW || selected.length > 0;
  const newest = added.findLast((id) => pages.some((page) => page.id === id && !page.skipped));
  const shown = shownAmong(pages, isBusy ? state.shown : newest ?? state.shown);
  update({ pages, selected, shown, lastEdit: last });
}

export const reloadPages = queue.merging(() => receive(call("GET", "pages")));

/** @param {readonly string[]} ids */
export function showNewPages(ids) {
  return queue.run(() => receive(call("GET", "pages"), ids));
}

/** @param {Edit} edit */
export function editPages(edit) {
  return queue.run(async () => {
    // An earlier press, still on its way at the time, may have deleted them.
    const ids = edit.ids.filter((id) => state.pages.some((page) => page.id === id));
    if (ids.length > 0) await receive(call("PATCH", "pages", { ...edit, ids }));
  });
}

/** @param {readonly string[]} ids */
export async function deletePages(ids) {
  const before = state.lastEdit?.id;
  await editPages({ ids, deleted: true });
  const step = state.lastEdit?.id;
  if (step === before) return;
  notify(`Deleted ${counted(ids.length, "page")}.`, {
    action: ["Undo", undo],
    holds: () => state.lastEdit?.id === step,
  });
}

export function undo() {
  return queue.run(async () => {
    const step = state.lastEdit;
    if (!step) return;
    await receive(call("POST", `undo?step=${step.id}`));
    notify(`Undid ${step.description}.`);
  });
}

/** The runs of pages that lie between splits. One that is all skipped has no document. */
export function partsOf(/** @type {readonly ListedPage[]} */ pages) {
  const starts = pages.flatMap(({ split }, index) => split || index === 0 ? [index] : []);
  return starts.map((start, i) => {
    const members = pages.slice(start, starts[i + 1]), kept = members.filter((p) => !p.skipped);
    return { members, kept, document: kept[0]?.document };
  });
}
