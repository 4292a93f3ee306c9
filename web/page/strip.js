// @ts-check
/** The list of thumbnails: a strip under the page on view, or an overview of all documents. */

import { counted, find, make } from "./dom.js";
import { partsOf } from "./pages.js";
import { selectAll, selectNone, show, targets } from "./selection.js";
import { OVERVIEW, state, watch } from "./state.js";
import { Tile } from "./tile.js";

const list = find("ol", "pages"), summary = find("p", "summary");
const toBed = find("button", "to-bed"), toOverview = find("button", "to-overview");
const allButton = find("button", "select-all"), openButton = find("button", "open-page");
const NO_PAGES = summary.textContent;

/** @type {Map<string, Tile>} */
const tiles = new Map();

/** @param {ReturnType<typeof partsOf>[number]} part */
function headingOf({ document, kept }) {
  const title = make("strong", {}, document ? `Document ${document}` : "Skipped");
  const size = make("span", {}, document ? counted(kept.length, "page") : "");
  return make("li", { className: "heading" }, title, " ", size);
}

function summaryOf(/** @type {typeof state.pages} */ pages) {
  const kept = pages.filter(({ skipped }) => !skipped), skipped = pages.length - kept.length;
  const documents = counted(kept.at(-1)?.document ?? 0, "document");
  return `${counted(kept.length, "page")} in ${documents}${skipped ? `, ${skipped} skipped` : ""}`;
}

/** Tiles that are in their place stay untouched, so that a drag and the focus outlast a redraw. */
function fillList() {
  const { pages } = state, parts = partsOf(pages), ids = new Set(pages.map(({ id }) => id));
  for (const [id, { item }] of tiles) if (!ids.has(id) && tiles.delete(id)) item.remove();
  for (const heading of list.querySelectorAll(".heading")) heading.remove();
  for (const [index, page] of pages.entries()) {
    const tile = tiles.get(page.id) ?? new Tile(page.id), there = list.children[index] ?? null;
    tiles.set(page.id, tile);
    if (there !== tile.item) list.insertBefore(tile.item, there);
    tile.draw(page, index + 1);
  }
  if (parts.length < 2) return;
  for (const part of parts) tiles.get(part.members[0].id)?.item.before(headingOf(part));
}

function draw() {
  const { pages, shown, selected } = state, isOverview = shown === OVERVIEW;
  const focused = [...tiles].find(([, { button }]) => button === document.activeElement)?.[0];
  const hadFocus = focused !== undefined || (document.activeElement === toBed && !isOverview);
  find("section", "overview").hidden = !isOverview;
  if (isOverview !== (list.parentElement?.id === "overview")) {
    if (isOverview) find("section", "overview").append(list);
    else summary.before(list);
  }
  fillList();
  // The list is one stop for Tab; the arrow keys go along it.
  const current = tiles.get((isOverview ? focused : shown) ?? ""), first = tiles.get(pages[0]?.id);
  for (const tile of tiles.values()) tile.button.tabIndex = tile === (current ?? first) ? 0 : -1;
  if (hadFocus) ((isOverview ? current ?? first : current)?.button ?? toBed).focus();

  toBed.ariaCurrent = String(shown === undefined);
  toOverview.ariaCurrent = String(isOverview);
  list.hidden = toOverview.hidden = find("button", "clear").hidden = pages.length === 0;
  summary.hidden = pages.length > 0 && !isOverview;
  summary.textContent = pages.length > 0 ? summaryOf(pages) : NO_PAGES;
  find("output", "selected").value = selected.length > 0
    ? `${selected.length} selected`
    : "Press pages to select them";
  allButton.textContent = selected.length > 0 ? "Select none" : "Select all";
  openButton.disabled = selected.length === 0;
}

/** In the overview the arrow keys move the focus, and Space selects. */
function moveFocus(/** @type {KeyboardEvent} */ event) {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step || event.shiftKey || state.shown !== OVERVIEW) return;
  const buttons = [...list.querySelectorAll("button")];
  buttons[buttons.findIndex((button) => button === event.target) + step]?.focus();
}

export function startStrip() {
  toBed.onclick = () => show(undefined);
  toOverview.onclick = () => show(state.shown === OVERVIEW ? state.pages[0].id : OVERVIEW);
  allButton.onclick = () => state.selected.length > 0 ? selectNone() : selectAll();
  openButton.onclick = () => show(targets()[0].id);
  list.onkeydown = moveFocus;
  watch(["pages", "shown", "selected"], draw);
  watch(["shown"], () => {
    tiles.get(state.shown ?? "")?.item.scrollIntoView({ block: "nearest", inline: "nearest" });
  });
}
