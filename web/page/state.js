// @ts-check
/** What the page shows. Each part watches the fields that it draws. */

/** @import { DeviceInfo, DeviceState, ListedPage, NamedSettings, Scan, UndoStep } from "../types.ts" */

/**
 * @typedef {object} State
 * @property {readonly DeviceInfo[] | undefined} devices Absent during a search.
 * @property {DeviceState | undefined} device Absent until the chosen one is open.
 * @property {string | undefined} deviceFailure Why it could not be opened.
 * @property {readonly NamedSettings[]} presets
 * @property {string | undefined} preset The saved settings that are in force, unchanged.
 * @property {Scan | undefined} scan The one that is running.
 * @property {boolean} live
 * @property {readonly ListedPage[]} pages
 * @property {string | undefined} shown A page's id, or `OVERVIEW`. Absent for the scanner's bed.
 * @property {readonly string[]} selected The ids of pages.
 * @property {UndoStep | undefined} lastEdit
 */

/** All pages are on view. */
export const OVERVIEW = "overview";

/** @type {Readonly<State>} */
export const state = {
  devices: undefined,
  device: undefined,
  deviceFailure: undefined,
  presets: [],
  preset: undefined,
  scan: undefined,
  live: false,
  pages: [],
  shown: undefined,
  selected: [],
  lastEdit: undefined,
};

/** @type {{ fields: (keyof State)[], draw: () => void }[]} */
const watchers = [];

/** @param {Partial<State>} change */
export function update(change) {
  const before = { ...state };
  Object.assign(state, change);
  for (const { fields, draw } of watchers) {
    if (fields.some((field) => before[field] !== state[field])) draw();
  }
}

/**
 * Calls `draw` now, and whenever one of the fields changes.
 * @param {(keyof State)[]} fields
 * @param {() => void} draw
 */
export function watch(fields, draw) {
  watchers.push({ fields, draw });
  draw();
}

export function shownPage() {
  return state.pages.find(({ id }) => id === state.shown);
}
