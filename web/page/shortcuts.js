// @ts-check
/** Keys for the common actions. Everything can also be reached with Tab. */

import { ask } from "./dialogs.js";
import { find, make } from "./dom.js";
import { cancel } from "./scanning.js";
import { selectAll, selectNone, showNeighbour } from "./selection.js";
import { state } from "./state.js";

/** @param {string} id */
function pressing(id) {
  const button = find("button", id);
  return () => button.closest("[hidden]") || button.click();
}

/** @type {readonly [label: string, effect: string, actions: Record<string, () => unknown>][]} */
const SHORTCUTS = [
  ["S", "Scan", { s: pressing("scan") }],
  ["P", "Preview", { p: pressing("preview") }],
  ["L", "Live preview on or off", { l: pressing("live") }],
  ["Esc", "Select no page, or cancel the scan", {
    Escape: () => state.selected.length > 0 ? selectNone() : cancel(),
  }],
  ["← →", "Show the previous or next page", {
    ArrowLeft: () => showNeighbour(-1),
    ArrowRight: () => showNeighbour(1),
  }],
  ["G", "Show all pages, to select some", { g: pressing("to-overview") }],
  ["A", "Select all pages", { a: selectAll }],
  ["Shift ← →", "Move", {
    "Shift ArrowLeft": pressing("earlier"),
    "Shift ArrowRight": pressing("later"),
  }],
  ["R", "Rotate right; with Shift, left", {
    "r": pressing("rotate-right"),
    "Shift r": pressing("rotate-left"),
  }],
  ["+ −", "Zoom", { "+": pressing("zoom-in"), "-": pressing("zoom-out") }],
  ["W", "Mark the words, or not", { w: pressing("show-words") }],
  ["X", "Skip or restore", { x: pressing("skip") }],
  ["N", "Begin a new document, or not", { n: pressing("split") }],
  ["Del", "Delete", { Delete: pressing("delete") }],
  ["Ctrl Z", "Undo", { "Ctrl z": pressing("undo") }],
  ["O", "Add files", { o: pressing("add") }],
  ["D", "Download", { d: pressing("download") }],
  ["?", "This list", { "?": pressing("help") }],
];

const ACTIONS = new Map(SHORTCUTS.flatMap(([, , actions]) => Object.entries(actions)));

/** @param {KeyboardEvent} event */
function handle(event) {
  const { key, shiftKey, target } = event;
  if (event.defaultPrevented || event.altKey) return;
  if (!(target instanceof Element) || document.querySelector("dialog[open]")) return;
  // Fields need their keys, and what scrolls needs the arrows.
  const isArrow = key.startsWith("Arrow");
  if (key !== "Escape" && target.matches("input:not([type=checkbox]), select")) return;
  if (isArrow ? target.scrollWidth > target.clientWidth + 1 : event.repeat) return;
  const name = key.length === 1 ? key.toLowerCase() : key;
  const action = event.ctrlKey || event.metaKey
    ? !shiftKey && ACTIONS.get(`Ctrl ${name}`)
    : (shiftKey && ACTIONS.get(`Shift ${name}`)) || ACTIONS.get(name);
  if (!action) return;
  event.preventDefault();
  action();
}

export function startShortcuts() {
  find("dl", "shortcuts").append(...SHORTCUTS.flatMap(([label, effect]) => [
    make("dt", {}, ...label.split(" ").flatMap((key) => [make("kbd", {}, key), " "])),
    make("dd", {}, effect),
  ]));
  find("button", "help").onclick = () => ask("help-dialog");
  document.addEventListener("keydown", handle);
}
