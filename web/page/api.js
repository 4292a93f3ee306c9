// @ts-check
/** Requests to the server. Paths are relative, so that a proxy may put it under any prefix. */

import { ask } from "./dialogs.js";
import { find } from "./dom.js";

export class NoAnswer extends Error {
  constructor() {
    super("The server does not answer. Is platen serve still running?");
  }
}

/** @type {Promise<void> | undefined} */
let signingIn;

async function signIn() {
  const field = find("input", "token");
  for (;;) {
    if (!await ask("token-dialog")) continue;
    const headers = { authorization: `Bearer ${field.value.trim()}` };
    field.value = "";
    if ((await fetch("session", { method: "POST", headers })).ok) return;
    find("p", "token-note").textContent = "That is not the token.";
  }
}

/**
 * Fails with the server's message, unless the request succeeds.
 * @param {string} method
 * @param {string} path
 * @param {object} [content] A file, or what to send as JSON.
 * @returns {Promise<Response>}
 */
export async function send(method, path, content) {
  const body = content instanceof Blob ? content : JSON.stringify(content);
  const response = await fetch(path, { method, body }).catch(() => {
    throw new NoAnswer();
  });
  if (response.ok) return response;
  if (response.status === 401) {
    await (signingIn ??= signIn().finally(() => signingIn = undefined));
    return send(method, path, content);
  }
  const failure = await response.json().catch(() => ({}));
  throw new Error(failure.error ?? `The server answered with status ${response.status}.`);
}

/**
 * @template Reply
 * @param {Parameters<typeof send>} request
 * @returns {Promise<Reply>}
 */
export async function call(...request) {
  return (await send(...request)).json().catch(() => {
    throw new NoAnswer();
  });
}

/** @param {string} name */
export function devicePath(name) {
  return `devices/${encodeURIComponent(name)}`;
}

/** Runs tasks one after the other, so that a late answer never overwrites a newer one. */
export class Queue {
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();

  /**
   * @template Result
   * @param {() => Result | Promise<Result>} task
   * @returns {Promise<Result>}
   */
  run(task) {
    const result = this.#last.then(task);
    this.#last = result.catch(() => {});
    return result;
  }

  /**
   * A function that queues the task, unless it is waiting already.
   * @param {() => Promise<void>} task
   */
  merging(task) {
    /** @type {Promise<void> | undefined} */
    let waiting;
    return () =>
      waiting ??= this.run(() => {
        waiting = undefined;
        return task();
      });
  }
}
