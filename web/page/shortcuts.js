// @ts-check
/** Keys for the common actions. Everything can also be reached with Tab. */

import { ask } from "./dialogs.js";
import { find, make } from "./dom.js";
import { moveShown, showNeighbour } from "./pages.js";
import { cancel } from "./scanning.js";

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
  ["Esc", "Cancel the scan", { Escape: cancel }],
  ["← →", "Show the previous or next page", {
    ArrowLeft: () => showNeighbour(-1),
    ArrowRight: () => showNeighbour(1),
  }],
  ["Shift ← →", "Move the page", {
    "Shift ArrowLeft": () => moveShown(-1),
    "Shift ArrowRight": () => moveShown(1),
  }],
  ["R", "Rotate right; with Shift, left", {
    "r": pressing("rotate-right"),
    "Shift r": pressing("rotate-left"),
  }],
  ["+ −", "Zoom", { "+": pressing("zoom-in"), "-": pressing("zoom-out") }],
  ["W", "Mark the words, or not", { w: pressing("show-words") }],
  ["Del", "Delete the page", { Delete: pressing("delete") }],
  ["O", "Add files", { o: pressing("add") }],
  ["D", "Download", { d: pressing("download") }],
  ["?", "This list", { "?": pressing("help") }],
];

const ACTIONS = new Map(SHORTCUTS.flatMap(([, , actions]) => Object.entries(actions)));

/** @param {KeyboardEvent} event */
function handle(event) {
  const { key, shiftKey, target } = event;
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  if (!(target instanceof Element) || document.querySelector("dialog[open]")) return;
  // Fields need their keys, and what scrolls needs the arrows.
  const isArrow = key.startsWith("Arrow");
  if (key !== "Escape" && target.matches("input:not([type=checkbox]), select")) return;
  if (isArrow ? target.scrollWidth > target.clientWidth + 1 : event.repeat) return;
  const name = key.length === 1 ? key.toLowerCase() : key;
  const action = (shiftKey && ACTIONS.get(`Shift ${name}`)) || ACTIONS.get(name);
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
