/** Runs platen from source, or the executable that PLATEN_EXECUTABLE names. */

import { join, resolve } from "node:path";
import { finish, spawn } from "./process.ts";
import { scratchFolder } from "./scratch.ts";

export const ROOT = resolve(import.meta.dirname, "../..");

const named = Deno.env.get("PLATEN_EXECUTABLE");
const EXECUTABLE = named ? resolve(named) : undefined;

let shared;

/** Holds the links, and a SANE configuration that keeps discovery off the network. */
function sharedFolder() {
  if (!shared) {
    shared = scratchFolder();
    shared.write("sane.d/dll.conf", "test\n");
    addEventListener("unload", () => shared[Symbol.dispose]());
  }
  return shared;
}

function linkCalled(alias) {
  const folder = sharedFolder();
  if (!folder.list().includes(alias)) Deno.symlinkSync(EXECUTABLE, folder.join(alias));
  return folder.join(alias);
}

/** Starts platen with piped streams. `alias` is the name that it is called by. */
export function spawnPlaten(args, { alias, env, ...options } = {}) {
  env = { SANE_CONFIG_DIR: sharedFolder().join("sane.d"), NO_COLOR: "1", ...env };
  if (EXECUTABLE) return spawn(alias ? linkCalled(alias) : EXECUTABLE, args, { ...options, env });
  const source = ["run", "-A", "--quiet", "-c", join(ROOT, "deno.json"), join(ROOT, "main.ts")];
  env.PLATEN_ARGV0 = alias ?? "platen";
  return spawn(Deno.execPath(), [...source, ...args], { ...options, env });
}

/** Runs platen to its end: `{ status, signal, stdout, stderr, bytes }`. */
export function runPlaten(args, { stdin, ...options } = {}) {
  return finish(spawnPlaten(args, options), stdin);
}
