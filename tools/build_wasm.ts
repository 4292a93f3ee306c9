/**
 * Compiles each AssemblyScript module `DIR/assembly/NAME.ts` to `DIR/NAME.wasm`. Sources whose
 * names start with `_` are parts of other modules. Arguments limit the work to those names; with
 * `--check` nothing is written, and a committed module that differs from its source is a failure.
 */

import { globSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { compile } from "./build/wasm.ts";

const checkOnly = Deno.args.includes("--check");
const names = Deno.args.filter((arg) => arg !== "--check");
for (const source of globSync("{image,ocr,document}/**/assembly/[!_]*.ts")) {
  const name = basename(source, ".ts");
  if (names.length > 0 && !names.includes(name)) continue;
  const target = join(dirname(dirname(source)), `${name}.wasm`);
  const binary = await compile(source);
  if (!checkOnly) Deno.writeFileSync(target, binary);
  else if (Deno.readFileSync(target).toHex() !== binary.toHex()) {
    console.error(`${target} does not match ${source}; run deno task wasm`);
    Deno.exitCode = 1;
  }
}
