/**
 * Fills a folder with all that the container image holds: the bundle, Deno, the libraries that Deno
 * is linked to, and a shell for the script that starts it. It runs on Debian.
 */

import { stop } from "esbuild";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { bundle, ROOT } from "./build/bundle.ts";
import { startScript } from "./build/start_script.ts";

const HOME = "/opt/platen", SHELL = "/bin/sh";

const COMMAND = `#!${SHELL}
platen_dir=${HOME}
export PLATEN_ARGV0="$0"
. ${HOME}/start
`;

function librariesOf(program: string): string[] {
  const { success, stdout } = new Deno.Command("ldd", { args: [program] }).outputSync();
  if (!success) throw new Error(`ldd ${program} failed`);
  return new TextDecoder().decode(stdout).match(/\/\S+(?= \(0x)/g) ?? [];
}

const [root] = Deno.args;
if (!root) throw new Error("name the folder to fill");
const copy = (from: string, to = from): void => cpSync(Deno.realPathSync(from), join(root, to));
const script = (path: string, text: string): void =>
  Deno.writeTextFileSync(join(root, path), text, { mode: 0o755 });

await bundle(join(root, HOME, "app")).finally(stop);
copy(Deno.execPath(), `${HOME}/deno`);
copy(join(ROOT, "NOTICES.txt"), `${HOME}/NOTICES.txt`);
for (const path of [SHELL, ...[SHELL, Deno.execPath()].flatMap(librariesOf)]) copy(path);
// The terms of what is copied from Debian.
for (const name of ["libc6", "libgcc-s1", "dash"]) copy(`/usr/share/doc/${name}/copyright`);
script(`${HOME}/start`, startScript(`platen_deno=${HOME}/deno platen_cache=/tmp/platen-cache\n`));
script("/bin/platen", COMMAND);
for (const folder of ["tmp", "work"]) {
  Deno.mkdirSync(join(root, folder));
  Deno.chmodSync(join(root, folder), 0o1777);
}
