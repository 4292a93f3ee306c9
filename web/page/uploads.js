// @ts-check
/** Files that are chosen, dropped or pasted. */

import { call } from "./api.js";
import { notify, notifyFailure } from "./dialogs.js";
import { find } from "./dom.js";
import { showNewPages } from "./pages.js";

/** @import { StoredPage } from "../types.ts" */

/**
 * One after the other, which keeps their order. A bad file does not stop the rest.
 * @param {FileList | null | undefined} files
 */
async function add(files) {
  for (const file of Array.from(files ?? [])) {
    const notice = notify(`Adding ${file.name}…`, { milliseconds: Infinity });
    try {
      /** @type {StoredPage[]} */
      const [first] = await call("POST", `pages?name=${encodeURIComponent(file.name)}`, file);
      await showNewPages([first.id]);
    } catch (error) {
      notifyFailure(error);
    } finally {
      notice.remove();
    }
  }
}

export function startUploads() {
  const chooser = find("input", "files"), hint = find("div", "drop-hint");
  find("button", "add").onclick = () => chooser.click();
  chooser.onchange = () => {
    void add(chooser.files);
    chooser.value = "";
  };
  document.onpaste = ({ clipboardData }) => add(clipboardData?.files);
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    hint.hidden = false;
  };
  document.ondragleave = () => hint.hidden = true;
  document.ondrop = (event) => {
    hint.hidden = true;
    if (event.dataTransfer?.files.length) event.preventDefault();
    return add(event.dataTransfer?.files);
  };
}
