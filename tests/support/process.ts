/** Running programs. The options are those of Deno.Command; `stdin` may also be text or bytes. */

import assert from "node:assert/strict";

/** Starts a program with its three streams piped. */
export function spawn(program, args = [], options = {}) {
  const streams = { stdin: "piped", stdout: "piped", stderr: "piped" };
  return new Deno.Command(program, { ...streams, ...options, args }).spawn();
}

/** Feeds a child and waits for its end. `stdout` and `stderr` are text; `bytes` is raw stdout. */
export async function finish(child, stdin = "") {
  const feeding = new Blob([stdin]).stream().pipeTo(child.stdin).catch((error) => {
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  });
  const [{ code, signal, stdout, stderr }] = await Promise.all([child.output(), feeding]);
  const text = (bytes) => new TextDecoder().decode(bytes);
  return { status: code, signal, stdout: text(stdout), stderr: text(stderr), bytes: stdout };
}

export function run(program, args = [], { stdin, ...options } = {}) {
  return finish(spawn(program, args, options), stdin);
}

/** Starts an independent program, or says which Debian package has it. */
export function spawnPeer(debianPackage, program, args = [], options = {}) {
  try {
    return spawn(program, args, options);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    assert.fail(`${error.message}; ${program} is in the Debian package ${debianPackage}`);
  }
}

export function runPeer(debianPackage, program, args = [], { stdin, ...options } = {}) {
  return finish(spawnPeer(debianPackage, program, args, options), stdin);
}
