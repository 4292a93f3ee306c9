import assert from "node:assert/strict";
import { ROOT } from "../../support/platen.ts";
import { runPeer } from "../../support/process.ts";

/** Runs a file of tests where they can reach no other machine. */
export async function runInNamespace(file) {
  const args = ["-rn", Deno.execPath(), "test", "-A", "--no-check", file];
  const { status, stdout, stderr } = await runPeer("util-linux", "unshare", args, { cwd: ROOT });
  assert.equal(status, 0, stdout + stderr);
}
