// @ts-check
/** The icons of buttons, as strokes in a square of 24. */

import { drawing } from "./dom.js";

/** @type {Readonly<Record<string, string>>} */
const OUTLINES = {
  "bookmark": "M7 4h10v16l-5-4-5 4z",
  "check": "M6 12.5l4 4 8-9",
  "close": "M7 7l10 10M17 7L7 17",
  "copy": "M9 9h11v11H9zM5 15H4V4h11v1",
  "download": "M12 4v11M7 10.5l5 5 5-5M5 20h14",
  "grid": "M4 4h6.5v6.5H4zM13.5 4H20v6.5h-6.5zM4 13.5h6.5V20H4zM13.5 13.5H20V20h-6.5z",
  "keyboard": "M3 6h18v12H3zM7 10h.1M10.3 10h.1M13.6 10h.1M17 10h.1M8 14h8",
  "left": "M19 12H6M11 7l-5 5 5 5",
  "minus": "M5 12h14",
  "plus": "M5 12h14M12 5v14",
  "refresh": "M4.5 10a8 8 0 0 1 14.5-2M19.5 3.5V8H15M19.5 14A8 8 0 0 1 5 16M4.5 20.5V16H9",
  "right": "M5 12h13M13 7l5 5-5 5",
  "rotate-left": "M5 9a7.5 7.5 0 1 1 0 6.5M4.5 4v5h5",
  "rotate-right": "M19 9a7.5 7.5 0 1 0 0 6.5M19.5 4v5h-5",
  "scanner": "M3 13h18v6H3zM21 13L5 5M7 16h6M17 16h.1",
  "skip": "M3 12q9-12 18 0-9 12-18 0zM14.5 12a2.5 2.5 0 1 0-2.5 2.5M5 20L19 4",
  "split": "M9 7a2.5 2.5 0 1 0-.6 1.6L20 18M9 17a2.5 2.5 0 1 1-.6-1.6L20 6",
  "trash": "M4 7h16M9 7V4h6v3M6.5 7l1 13h9l1-13M10.5 11v5M13.5 11v5",
  "undo": "M9 5L4 10l5 5M4 10h11a4.5 4.5 0 0 1 0 9h-4",
  "words": "M4 8V4h4M16 4h4v4M20 16v4h-4M8 20H4v-4M8.5 9h7M12 9v7",
};

/** @param {string} name */
export function icon(name) {
  return drawing(24, OUTLINES[name]);
}

/** Gives each button the icon that its `data-icon` names, and its label as a tooltip. */
export function drawIcons() {
  for (const button of document.querySelectorAll("button")) {
    if (button.dataset.icon) button.prepend(icon(button.dataset.icon));
    if (button.ariaLabel) button.title = button.ariaLabel;
  }
}
