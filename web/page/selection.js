// @ts-check
/** Which pages the tools act on: those that are selected, or else the one on view. */

import { OVERVIEW, shownPage, state, update } from "./state.js";

/** Where a range begins. */
let anchor = "";

/** In the order of the list. */
export function targets() {
  const { pages, selected, shown } = state;
  return pages.filter(({ id }) => selected.length > 0 ? selected.includes(id) : id === shown);
}

export function targetIds() {
  return targets().map(({ id }) => id);
}

/** @param {string | undefined} shown */
export function show(shown) {
  anchor = "";
  update({ shown, selected: shown === OVERVIEW ? state.selected : [] });
}

/** @param {string} id */
export function toggle(id) {
  const ids = targetIds();
  anchor = id;
  update({ selected: ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id] });
}

/** @param {string} id */
export function selectUpTo(id) {
  const ids = state.pages.map((page) => page.id);
  if (!ids.includes(anchor)) anchor = shownPage()?.id ?? id;
  const [from, to] = [ids.indexOf(anchor), ids.indexOf(id)].sort((a, b) => a - b);
  update({ selected: [...new Set([...state.selected, ...ids.slice(from, to + 1)])] });
}

export function selectAll() {
  if (state.shown) update({ selected: state.pages.map(({ id }) => id) });
}

export function selectNone() {
  update({ selected: [] });
}

/**
 * The scanner's bed comes before the first page.
 * @param {1 | -1} step
 */
export function showNeighbour(step) {
  if (state.shown === OVERVIEW) return;
  const index = state.pages.findIndex(({ id }) => id === state.shown) + step;
  if (index < state.pages.length) show(state.pages[index]?.id);
}
