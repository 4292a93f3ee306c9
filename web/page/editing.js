// @ts-check
/** The tools that rotate, move, skip, split and delete pages, and Undo. */

import { dropStaleNotices } from "./dialogs.js";
import { find } from "./dom.js";
import { deletePages, editPages, undo } from "./pages.js";
import { targetIds, targets } from "./selection.js";
import { OVERVIEW, state, watch } from "./state.js";

/** @import { Edit } from "../types.ts" */

const tools = find("div", "edit-tools"), undoButton = find("button", "undo");
const skipButton = find("button", "skip"), splitButton = find("button", "split");

/** @param {Omit<Edit, "ids">} change */
function edit(change) {
  return editPages({ ...change, ids: targetIds() });
}

function draw() {
  const pages = targets(), { lastEdit, shown } = state;
  const holder = find("div", shown === OVERVIEW ? "overview-tools" : "page-tools");
  if (tools.parentNode !== holder) holder.querySelector(":scope > .cluster")?.before(tools);
  for (const button of tools.querySelectorAll("button")) button.disabled = pages.length === 0;
  const later = pages.filter((page) => page !== state.pages[0]);
  splitButton.disabled = later.length === 0;
  splitButton.ariaPressed = String(later.length > 0 && later.every(({ split }) => split));
  skipButton.ariaPressed = String(pages.length > 0 && pages.every(({ skipped }) => skipped));
  undoButton.disabled = !lastEdit;
  undoButton.title = lastEdit ? `Undo ${lastEdit.description}` : "Nothing to undo";
}

export function startEditing() {
  find("button", "rotate-left").onclick = () => edit({ turn: 270 });
  find("button", "rotate-right").onclick = () => edit({ turn: 90 });
  find("button", "earlier").onclick = () => edit({ by: -1 });
  find("button", "later").onclick = () => edit({ by: 1 });
  find("button", "delete").onclick = () => deletePages(targetIds());
  skipButton.onclick = () => edit({ skipped: skipButton.ariaPressed !== "true" });
  splitButton.onclick = () => edit({ split: splitButton.ariaPressed !== "true" });
  // Only those that are on view: another client may be adding more.
  find("button", "clear").onclick = () => deletePages(state.pages.map(({ id }) => id));
  undoButton.onclick = undo;
  watch(["pages", "shown", "selected", "lastEdit"], draw);
  watch(["lastEdit"], dropStaleNotices);
}
