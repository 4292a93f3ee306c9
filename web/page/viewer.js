// @ts-check
/** The page on view: its picture, the words on it, and its text. */

import { call } from "./api.js";
import { notify } from "./dialogs.js";
import { clamp, counted, find, make, sentence, showPicture } from "./dom.js";
import { editPages } from "./pages.js";
import { shownPage, state, watch } from "./state.js";
import { lineOverlay, lineText, unreadMark } from "./words.js";

/** @import { ListedPage, Reading } from "../types.ts" */

const ZOOM_STEP = 1.5, MAX_ZOOM = ZOOM_STEP ** 4;

/** @type {Readonly<Record<NonNullable<ListedPage["skipped"]>, string>>} */
const SKIPPED = {
  blank: "This page looks blank.",
  separator: "This sheet parts two documents.",
  rescanned: "This sheet was scanned again.",
  chosen: "This page is skipped.",
};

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
  const scale = frame.getBoundingClientRect().width / across;
  sheet.style.setProperty("--screen-pixel", `${1 / scale}px`);
  Object.assign(sheet.style, {
    width: `${width}px`,
    height: `${height}px`,
    rotate: `${rotation}deg`,
    scale: String(scale),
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
 * @param {Partial<Reading>} reading
 */
function showText(status, { blocks = [], unread = [] } = {}) {
  textState.title = textState.textContent = status;
  text.replaceChildren(
    ...blocks.flatMap((
      { lines },
      i,
    ) => [...i ? [make("span", {}, "\n")] : [], ...lines.map(lineText)]),
  );
  const lines = blocks.flatMap(({ lines }) => lines);
  words.replaceChildren(...unread.map(unreadMark), ...lines.map(lineOverlay));
  copyButton.disabled = blocks.length === 0;
}

async function loadText() {
  const page = shownPage(), wanted = `${page?.id} ${page?.text}`;
  if (wanted === loaded) return;
  loaded = wanted;
  showText(page?.text === "failed" ? `Not read: ${page.error}` : "Reading…");
  if (page?.text !== "read") return;
  /** @type {{ pages: Reading[] }} */
  const { pages: [reading] } = await call("GET", `pages/${page.id}/words`).catch((error) => {
    // The next drawing tries again.
    if (wanted === loaded) loaded = "";
    throw error;
  });
  const count = reading.blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words).length;
  if (wanted === loaded) showText(count > 0 ? counted(count, "word") : "None found", reading);
}

/** @param {ListedPage} page */
function showNotes({ skipped, warnings = [] }) {
  find("p", "skipped-note").hidden = !skipped;
  if (skipped) {
    find("span", "skipped-why").textContent = `${SKIPPED[skipped]} It is not downloaded.`;
  }
  const note = find("p", "page-warnings");
  note.hidden = warnings.length === 0;
  note.textContent = warnings.map(sentence).join("\n");
}

async function copy() {
  // Browsers offer the clipboard only to HTTPS and to localhost.
  if (navigator.clipboard) await navigator.clipboard.writeText(text.textContent.trimEnd());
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
  find("span", "page-source").textContent = state.selected.length > 0
    ? `${state.selected.length} selected`
    : page.source.replace(/^file:.*[/\\](?=.)/, "");
  sheet.classList.toggle("skipped", !!page.skipped);
  showNotes(page);
  showPicture(picture, `pages/${page.id}/view`);
  fit();
}

export function startViewer() {
  find("button", "restore").onclick = () => editPages({ ids: [state.shown ?? ""], skipped: false });
  find("button", "zoom-in").onclick = () => zoomBy(1);
  find("button", "zoom-out").onclick = () => zoomBy(-1);
  copyButton.onclick = copy;
  words.className = "marked";
  markButton.onclick = () => markButton.ariaPressed = String(words.classList.toggle("marked"));
  new ResizeObserver(fit).observe(frame);
  watch(["pages", "shown", "selected"], draw);
}
