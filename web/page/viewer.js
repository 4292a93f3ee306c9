// @ts-check
/** The page on view: its picture, the words on it, and its text. */

import { call } from "./api.js";
import { notify } from "./dialogs.js";
import { clamp, counted, find } from "./dom.js";
import { deleteShown, moveShown, rotateShown } from "./pages.js";
import { shownPage, state, watch } from "./state.js";
import { lineElement } from "./words.js";

/** @import { Reading } from "../types.ts" */

const ZOOM_STEP = 1.5, MAX_ZOOM = ZOOM_STEP ** 4;

const frame = find("div", "frame"), sheet = find("div", "sheet"), words = find("div", "words");
const text = find("pre", "text"), textState = find("span", "text-state");
const copyButton = find("button", "copy"), markButton = find("button", "show-words");

let zoom = 1;
/** The page, and the state of its text, that the words belong to. */
let loaded = "";

/** The sheet has the image's own size, so words need no scaling of their own. */
function fit() {
  const page = shownPage();
  if (!page) return;
  const { width, height, rotation = 0 } = page;
  const [across, down] = rotation % 180 ? [height, width] : [width, height];
  frame.style.setProperty("--ratio", String(across / down));
  frame.style.setProperty("--zoom", String(zoom));
  Object.assign(sheet.style, {
    width: `${width}px`,
    height: `${height}px`,
    rotate: `${rotation}deg`,
    scale: String(frame.getBoundingClientRect().width / across),
  });
}

/** @param {1 | -1} direction */
function zoomBy(direction) {
  const stage = find("div", "page-stage"), before = zoom;
  const x = stage.scrollLeft + stage.clientWidth / 2, y = stage.scrollTop + stage.clientHeight / 2;
  const { scrollWidth, scrollHeight } = stage;
  zoom = clamp(zoom * ZOOM_STEP ** direction, 1, MAX_ZOOM);
  if (zoom === before) return;
  fit();
  stage.scrollTo(
    x * stage.scrollWidth / scrollWidth - stage.clientWidth / 2,
    y * stage.scrollHeight / scrollHeight - stage.clientHeight / 2,
  );
}

/**
 * @param {string} status
 * @param {Reading["blocks"]} blocks
 */
function showText(status, blocks = []) {
  textState.title = textState.textContent = status;
  text.textContent = blocks.map(({ lines }) => lines.map(({ text }) => text).join("\n"))
    .join("\n\n");
  words.replaceChildren(...blocks.flatMap(({ lines }) => lines.map(lineElement)));
  copyButton.disabled = blocks.length === 0;
}

async function loadText() {
  const page = shownPage(), wanted = `${page?.id} ${page?.text}`;
  if (wanted === loaded) return;
  loaded = wanted;
  showText(page?.text === "failed" ? `Not read: ${page.error}` : "Reading…");
  if (page?.text !== "read") return;
  /** @type {{ pages: Reading[] }} */
  const { pages: [{ blocks }] } = await call("GET", `pages/${page.id}/words`);
  const count = blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words).length;
  if (wanted === loaded) showText(count > 0 ? counted(count, "word") : "None found", blocks);
}

async function copy() {
  // Browsers offer the clipboard only to HTTPS and to localhost.
  if (navigator.clipboard) await navigator.clipboard.writeText(text.textContent ?? "");
  else {
    getSelection()?.selectAllChildren(text);
    if (!document.execCommand("copy")) return;
  }
  notify("The text is copied.");
}

function draw() {
  const page = shownPage();
  find("section", "page-view").hidden = !page;
  void loadText();
  if (!page) return;
  const number = state.pages.indexOf(page) + 1, picture = find("img", "page-picture");
  find("h2", "page-title").textContent = `Page ${number} of ${state.pages.length}`;
  find("span", "page-source").textContent = page.source.replace(/^file:.*[/\\](?=.)/, "");
  const source = `pages/${page.id}/view`;
  if (picture.getAttribute("src") !== source) {
    // The last page's picture would stay, stretched, until this one has come.
    picture.removeAttribute("src");
    picture.src = source;
  }
  fit();
}

export function startViewer() {
  find("button", "rotate-left").onclick = () => rotateShown(-90);
  find("button", "rotate-right").onclick = () => rotateShown(90);
  find("button", "earlier").onclick = () => moveShown(-1);
  find("button", "later").onclick = () => moveShown(1);
  find("button", "delete").onclick = deleteShown;
  find("button", "zoom-in").onclick = () => zoomBy(1);
  find("button", "zoom-out").onclick = () => zoomBy(-1);
  copyButton.onclick = copy;
  words.className = "marked";
  markButton.onclick = () => markButton.ariaPressed = String(words.classList.toggle("marked"));
  new ResizeObserver(fit).observe(frame);
  watch(["pages", "shown"], draw);
}
