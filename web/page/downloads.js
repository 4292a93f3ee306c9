// @ts-check
/** Downloading pages: as one file, or a file for each document. */

import { send } from "./api.js";
import { ask, notify, notifyWarning } from "./dialogs.js";
import { counted, find, make, pause } from "./dom.js";
import { partsOf } from "./pages.js";
import { targets } from "./selection.js";
import { shownPage, state, watch } from "./state.js";

/** @import { ListedPage } from "../types.ts" */
/** @typedef {[label: string, files: (readonly ListedPage[])[]]} Scope */

const ONE_PAGE_FORMATS = ["png", "jpeg"];
/** The browser needs the file until it has saved it, and does not say when that is. */
const KEEP_FILE_MS = 60_000;
/** Chromium drops, without a word, any download beyond ten in a second. */
const BETWEEN_FILES_MS = 200;

const format = find("select", "format"), scope = find("select", "scope");

/** @type {Scope[]} */
let scopes = [];

/** The likeliest comes first. */
function offerScopes() {
  const documents = partsOf(state.pages).map(({ kept }) => kept).filter(({ length }) => length);
  const all = documents.flat(), page = shownPage(), isSplit = documents.length > 1;
  const marked = state.selected.length > 0 ? targets() : [];
  const selected = marked.every((p) => p.skipped) ? marked : marked.filter((p) => !p.skipped);
  const isOnePage = ONE_PAGE_FORMATS.includes(format.value);
  /** @type {Scope} */
  const onView = [`Page ${page && state.pages.indexOf(page) + 1}`, [page ? [page] : []]];
  /** @type {(Scope | false)[]} */
  const offers = [
    [`The ${counted(selected.length, "selected page")}`, [selected]],
    isOnePage && onView,
    isSplit && !isOnePage && [`A file for each of the ${documents.length} documents`, documents],
    [`All (${counted(all.length, "page")})${isSplit && !isOnePage ? " in one file" : ""}`, [all]],
    ...documents.map((pages, i) =>
      isSplit && /** @type {Scope} */ ([`Document ${i + 1}`, [pages]])
    ),
    !isOnePage && onView,
  ];
  scopes = offers.filter((offer) => offer !== false).filter(([, [first]]) => first.length > 0);
  scope.replaceChildren(...scopes.map(([label]) => new Option(label)));
  const skipped = state.pages.length - all.length, note = find("p", "download-note");
  note.hidden = skipped === 0;
  note.textContent = `Dimmed pages (${skipped}) are left out, unless you select only such pages.`;
}

/**
 * Fetched first, so that a failure is told and not saved as the file.
 * @param {readonly ListedPage[]} pages
 * @param {string} type
 * @param {(name: string) => string} rename
 */
async function save(pages, type, rename) {
  const response = await send("POST", `document?format=${type}`, { ids: pages.map((p) => p.id) });
  const name = /"(.+)"/.exec(response.headers.get("content-disposition") ?? "")?.[1] ?? "scan";
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: rename(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
  const warnings = JSON.parse(response.headers.get("platen-warnings") ?? "[]");
  if (warnings.length > 0) notifyWarning(warnings.join("\n"));
}

async function download() {
  offerScopes();
  if (!await ask("download-dialog")) return;
  const type = format.value, chosen = scopes[scope.selectedIndex]?.[1];
  if (!chosen) throw new Error("Every page is skipped. Restore or select some.");
  const files = ONE_PAGE_FORMATS.includes(type) ? chosen.flat().map((page) => [page]) : chosen;
  const notice = notify(`Preparing ${counted(files.length, "file")}…`, { milliseconds: Infinity });
  try {
    let first = "";
    for (const [index, pages] of files.entries()) {
      const number = String(index + 1).padStart(String(files.length).length, "0");
      if (index > 0) await pause(BETWEEN_FILES_MS);
      await save(
        pages,
        type,
        (name) => files.length > 1 ? (first ||= name).replace(".", `-${number}.`) : name,
      );
    }
  } finally {
    notice.remove();
  }
  if (files.length < 2) return;
  notify(`${files.length} files were handed to the browser, which may ask you to allow them.`);
}

export function startDownloads() {
  const button = find("button", "download");
  button.onclick = download;
  format.onchange = offerScopes;
  watch(["pages"], () => button.disabled = state.pages.length === 0);
}
