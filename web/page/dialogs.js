// @ts-check
/** Questions and notices. */

import { find, make } from "./dom.js";
import { icon } from "./icons.js";

const NOTICE_MS = 4000, FAILURE_MS = 12_000;

/**
 * Shows a dialog, and resolves to whether it was answered with yes.
 * @param {string} id
 * @returns {Promise<boolean>}
 */
export function ask(id) {
  const dialog = find("dialog", id);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true })
  );
}

/** @param {string} what */
export function confirmDeleting(what) {
  find("h2", "confirm-title").textContent = `Delete ${what}?`;
  return ask("confirm-dialog");
}

/**
 * Shows a message for a while, and returns it.
 * @param {string} message
 */
export function notify(message, { className = "", milliseconds = NOTICE_MS } = {}) {
  const notices = find("div", "notices");
  for (const old of notices.children) if (old.textContent === message) old.remove();
  const close = make("button", { className: "quiet", ariaLabel: "Dismiss" }, icon("close"));
  const notice = make("div", { className }, message, close);
  close.onclick = () => notice.remove();
  if (milliseconds < Infinity) setTimeout(() => notice.remove(), milliseconds);
  notices.append(notice);
  return notice;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @param {unknown} error */
export function notifyFailure(error) {
  notify(messageOf(error), { className: "failure", milliseconds: FAILURE_MS });
}
