// @ts-check
/** Questions and notices. */

import { find, make } from "./dom.js";
import { icon } from "./icons.js";

const NOTICE_MS = 4000, LONG_NOTICE_MS = 12_000;

/** @type {WeakMap<Element, () => boolean>} */
const conditions = new WeakMap();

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
 * @typedef {object} NoticeOptions
 * @property {string} [className]
 * @property {number} [milliseconds]
 * @property {[label: string, act: () => unknown]} [action]
 * @property {() => boolean} [holds] The notice goes once this is no longer so.
 */

/**
 * Shows a message for a while, and returns it.
 * @param {string} message
 * @param {NoticeOptions} options
 */
export function notify(message, { className = "", action, holds, milliseconds } = {}) {
  milliseconds ??= action ? LONG_NOTICE_MS : NOTICE_MS;
  const notices = find("div", "notices");
  for (const old of [...notices.children]) if (old.textContent === message) old.remove();
  const close = make("button", { className: "quiet", ariaLabel: "Dismiss" }, icon("close"));
  const buttons = action ? [make("button", { onclick: action[1] }, action[0]), close] : [close];
  const notice = make("div", { className }, message, ...buttons);
  close.onclick = () => notice.remove();
  if (milliseconds < Infinity) setTimeout(() => notice.remove(), milliseconds);
  if (holds) conditions.set(notice, holds);
  notices.append(notice);
  return notice;
}

/** @param {string} message */
export function notifyWarning(message) {
  notify(message, { className: "warning", milliseconds: LONG_NOTICE_MS });
}

export function dropStaleNotices() {
  for (const notice of [...find("div", "notices").children]) {
    if (conditions.get(notice)?.() === false) notice.remove();
  }
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @param {unknown} error */
export function notifyFailure(error) {
  notify(messageOf(error), { className: "failure", milliseconds: LONG_NOTICE_MS });
}
