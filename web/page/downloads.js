// @ts-check
/** Downloading the pages as one file. */

import { send } from "./api.js";
import { ask, notify } from "./dialogs.js";
import { find, make } from "./dom.js";
import { state, watch } from "./state.js";

const ONE_PAGE_FORMATS = ["png", "jpeg"];
/** The browser needs the file until it has saved it, and does not say when that is. */
const KEEP_FILE_MS = 60_000;

const format = find("select", "format"), scope = find("select", "scope");

function offerScopes() {
  const { pages, shown } = state, wanted = scope.value;
  const offersAll = !ONE_PAGE_FORMATS.includes(format.value);
  scope.replaceChildren(
    ...offersAll ? [new Option(`All (${pages.length})`, "")] : [],
    ...pages.map(({ id }, i) =>
      new Option(`Page ${i + 1}`, id, false, id === (wanted || (offersAll ? "" : shown)))
    ),
  );
}

/** Fetched first, so that a failure is told and not saved as the file. */
async function download() {
  scope.replaceChildren();
  offerScopes();
  if (!await ask("download-dialog")) return;
  const notice = notify("Preparing the file…", { milliseconds: Infinity });
  try {
    const ids = scope.value && `&ids=${scope.value}`;
    const response = await send("GET", `document?format=${format.value}${ids}`);
    const name = /"(.+)"/.exec(response.headers.get("content-disposition") ?? "")?.[1];
    const href = URL.createObjectURL(await response.blob());
    make("a", { href, download: name ?? "scan" }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
  } finally {
    notice.remove();
  }
}

export function startDownloads() {
  const button = find("button", "download");
  button.onclick = download;
  format.onchange = offerScopes;
  watch(["pages"], () => button.disabled = state.pages.length === 0);
}
