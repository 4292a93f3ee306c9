/** The kernels again for runtimes without relaxed SIMD, from the same source. */

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { writeOutput } from "../../base/files.ts";
import { ROOT } from "../build/bundle.ts";

const CACHE = join(ROOT, "node_modules/.cache/platen");

const made = new Map<string, Promise<Uint8Array | undefined>>();

function hasRelaxedCalls(source: string): boolean {
  const text = Deno.readTextFileSync(source);
  return text.includes(".relaxed_") || [...text.matchAll(/ from "(\.[^"]+)"/g)]
    .some(([, name]) => hasRelaxedCalls(join(dirname(source), `${name}.ts`)));
}

async function make(path: string): Promise<Uint8Array | undefined> {
  const source = join(dirname(path), "assembly", `${basename(path, ".wasm")}.ts`);
  if (!path.endsWith(".wasm") || !existsSync(source) || !hasRelaxedCalls(source)) return undefined;
  // The committed module stands for its source; loading the compiler alone takes a second.
  const digest = createHash("sha256").update(Deno.readFileSync(path))
    .update(Deno.readFileSync(join(ROOT, "tools/build/wasm.ts"))).digest("hex");
  const kept = join(CACHE, `plain-${digest.slice(0, 16)}.wasm`);
  if (!existsSync(kept)) {
    const { compile } = await import("../build/wasm.ts");
    Deno.mkdirSync(CACHE, { recursive: true });
    writeOutput(kept, await compile(source, { plain: true }));
  }
  return Deno.readFileSync(kept);
}

/** Undefined unless the file is a module of ours that needs relaxed SIMD. */
export function plainEditionOf(path: string): Promise<Uint8Array | undefined> {
  if (!made.has(path)) made.set(path, make(path));
  return made.get(path)!;
}
