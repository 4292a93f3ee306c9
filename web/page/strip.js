// @ts-check
/** The strip of thumbnails, in which pages are chosen and dragged into order. */

import { find, make } from "./dom.js";
import { deleteAll, movePage } from "./pages.js";
import { state, update, watch } from "./state.js";

const list = find("ol", "pages"), toBed = find("button", "to-bed");

/** @type {Map<string, ReturnType<typeof tileFor>>} */
const tiles = new Map();
/** @type {string | undefined} */
let dragged;

/**
 * @param {HTMLLIElement} item
 * @param {string} id
 */
function allowDragging(item, id) {
  item.ondragstart = ({ dataTransfer }) => {
    dragged = id;
    dataTransfer?.setData("application/x-platen-page", id);
  };
  item.ondragend = () => dragged = undefined;
  item.ondragleave = () => item.className = "";
  item.ondragover = (event) => {
    if (!dragged) return;
    event.preventDefault();
    const { x, width } = item.getBoundingClientRect();
    item.className = event.clientX < x + width / 2 ? "before" : "after";
  };
  item.ondrop = () => {
    const others = state.pages.filter((page) => page.id !== dragged);
    const position = others.findIndex((page) => page.id === id) + Number(item.matches(".after"));
    item.className = "";
    if (dragged && dragged !== id) return movePage(dragged, position);
  };
}

/** @param {string} id */
function tileFor(id) {
  const src = `pages/${id}/thumbnail`;
  const picture = make("img", { loading: "lazy", src, alt: "", draggable: false });
  const number = make("span", { className: "number" });
  const holder = make("span", { className: "thumbnail" }, picture);
  const button = make("button", { type: "button", className: "tile" }, holder, number);
  button.onclick = () => update({ shown: id });
  const item = make("li", { draggable: true }, button);
  allowDragging(item, id);
  return { item, button, picture, number };
}

function draw() {
  const { pages, shown } = state, focused = document.activeElement;
  const hadFocus = list.contains(focused) || focused === toBed;
  for (const [id, { item }] of tiles) {
    if (!pages.some((page) => page.id === id) && tiles.delete(id)) item.remove();
  }
  for (const [index, { id, rotation = 0, text }] of pages.entries()) {
    const tile = tiles.get(id) ?? tileFor(id), { item, button, picture, number } = tile;
    tiles.set(id, tile);
    if (list.children[index] !== item) list.insertBefore(item, list.children[index] ?? null);
    picture.style.rotate = `${rotation}deg`;
    number.textContent = String(index + 1);
    button.ariaLabel = `Page ${index + 1}`;
    button.ariaBusy = String(text === "pending");
    button.ariaCurrent = String(id === shown);
    // The strip is one stop for Tab; the arrow keys go along it.
    button.tabIndex = id === (shown ?? pages[0].id) ? 0 : -1;
  }
  toBed.ariaCurrent = String(shown === undefined);
  list.hidden = find("button", "clear").hidden = pages.length === 0;
  find("p", "no-pages").hidden = pages.length > 0;
  if (hadFocus) (tiles.get(shown ?? "")?.button ?? toBed).focus();
}

export function startStrip() {
  toBed.onclick = () => update({ shown: undefined });
  find("button", "clear").onclick = deleteAll;
  watch(["pages", "shown"], draw);
  watch(["shown"], () => {
    tiles.get(state.shown ?? "")?.item.scrollIntoView({ block: "nearest", inline: "nearest" });
  });
}
