// @ts-check
/** A page's thumbnail, which is pressed to show or select it, and dragged to move it. */

import { make, showPicture } from "./dom.js";
import { icon } from "./icons.js";
import { editPages } from "./pages.js";
import { selectUpTo, show, toggle } from "./selection.js";
import { OVERVIEW, state } from "./state.js";

/** @import { ListedPage } from "../types.ts" */

/** @type {Readonly<Record<NonNullable<ListedPage["skipped"]>, string>>} */
const SKIPPED_AS = {
  blank: "blank",
  separator: "separator",
  rescanned: "rescanned",
  chosen: "skipped",
};

/** @type {readonly string[]} */
let dragged = [];

/**
 * @param {HTMLLIElement} item
 * @param {string} id
 */
function allowDragging(item, id) {
  item.ondragstart = ({ dataTransfer }) => {
    dragged = state.selected.includes(id) ? state.selected : [id];
    dataTransfer?.setData("application/x-platen-page", id);
  };
  item.ondragend = () => dragged = [];
  item.ondragleave = () => item.className = "";
  item.ondragover = (event) => {
    if (dragged.length === 0 || dragged.includes(id)) return;
    event.preventDefault();
    const { x, width } = item.getBoundingClientRect();
    item.className = event.clientX < x + width / 2 ? "before" : "after";
  };
  item.ondrop = () => {
    const side = item.className;
    item.className = "";
    if (side) return editPages({ ids: dragged, [side]: id });
  };
}

export class Tile {
  #picture = make("img", { loading: "lazy", alt: "", draggable: false });
  #caption = make("span", { className: "number" });
  #alert = make("span", { className: "badge alert" }, "!");
  button = make(
    "button",
    { type: "button", className: "tile" },
    make("span", { className: "thumbnail" }, this.#picture),
    this.#caption,
    make("span", { className: "badge check" }, icon("check")),
    this.#alert,
  );
  item = make("li", { draggable: true }, this.button);

  /** @param {string} id */
  constructor(id) {
    this.button.onclick = ({ shiftKey, ctrlKey, metaKey }) => {
      const selects = shiftKey || ctrlKey || metaKey || state.shown === OVERVIEW;
      if (!selects || !state.shown) show(id);
      else if (shiftKey) selectUpTo(id);
      else toggle(id);
    };
    this.button.ondblclick = () => {
      if (state.shown === OVERVIEW) show(id);
    };
    allowDragging(this.item, id);
  }

  /**
   * @param {ListedPage} page
   * @param {number} number
   */
  draw({ id, rotation = 0, text, skipped, warnings = [], error }, number) {
    const { button } = this, isSelected = state.selected.includes(id);
    const problems = error ? [error, ...warnings] : warnings, kind = skipped && SKIPPED_AS[skipped];
    showPicture(this.#picture, `pages/${id}/thumbnail`);
    this.#picture.style.rotate = `${rotation}deg`;
    this.#caption.textContent = kind ? `${number} ${kind}` : String(number);
    this.#alert.hidden = problems.length === 0;
    button.title = problems.join("\n");
    button.classList.toggle("skipped", !!skipped);
    button.ariaLabel = kind ? `Page ${number}, ${kind}` : `Page ${number}`;
    button.ariaBusy = String(text === "pending");
    button.ariaCurrent = String(id === state.shown);
    button.ariaPressed = isSelected || state.shown === OVERVIEW ? String(isSelected) : null;
  }
}
