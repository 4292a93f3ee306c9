/** Compiles AssemblyScript. Lines `// asc: OPTIONS` give a module options of its own. */

import asc from "assemblyscript/asc";
import { existsSync } from "node:fs";
import { resolve } from "node:path";

const OPTIONS = ["-O3", "--noAssert", "--runtime", "stub", "--use", "abort="];

/**
 * The relaxed instructions that kernels may use, each in plain SIMD. Only those belong here that
 * give the same result on every processor for the values that we pass, so no fused multiply-add.
 *
 * The dot product takes each pair of bytes of `b` as one number, even + 256 * odd, and makes up for
 * that in the odd weights. This is a sixth faster than masking, and needs weights from -127 to 127,
 * which is what training/model_file.py writes.
 */
const PLAIN_FORMS = `
@inline function i16x8_relaxed_laneselect(a: v128, b: v128, mask: v128): v128 {
  return v128.bitselect(a, b, mask);
}
@inline function i32x4_relaxed_dot_i8x16_i7x16_add_s(a: v128, b: v128, sum: v128): v128 {
  const raised = i16x8.shl(a, 8);
  const even = i32x4.dot_i16x8_s(i16x8.shr_s(raised, 8), b);
  const odd = i32x4.dot_i16x8_s(i16x8.sub(i16x8.shr_s(a, 8), raised), i16x8.shr_u(b, 8));
  return i32x4.add(sum, i32x4.add(even, odd));
}
`;

/** `deno fmt` deletes a decorator from a function, so the sources have it in a comment. */
const INLINE = /^\/\/ (@inline)$/gm;
const RELAXED_CALL = /\b(\w+)\.(relaxed_\w+)\(/g;

/** With `plain`, the result runs where there is no relaxed SIMD, as in Node 20 and Safari. */
export async function compile(source: string, { plain = false } = {}): Promise<Uint8Array> {
  let binary: Uint8Array = new Uint8Array();
  const ownOptions = [...Deno.readTextFileSync(source).matchAll(/^\/\/ asc: (.*)/gm)]
    .flatMap(([, options]) => options.split(" "));
  const features = ["--enable", plain ? "simd" : "simd,relaxed-simd"];
  const args = [source, ...OPTIONS, ...features, "--outFile", "module.wasm", ...ownOptions];
  const { error, stderr } = await asc.main(args, {
    readFile(name: string, folder: string): string | null {
      const path = resolve(folder, name);
      if (!existsSync(path)) return null;
      const text = Deno.readTextFileSync(path).replace(INLINE, "$1");
      if (!plain || text.search(RELAXED_CALL) < 0) return text;
      return text.replace(RELAXED_CALL, "$1_$2(") + PLAIN_FORMS;
    },
    writeFile(_name: string, contents: Uint8Array | string): void {
      if (contents instanceof Uint8Array) binary = contents;
    },
  });
  if (error) throw new Error(`${source}: ${stderr.toString()}`);
  return binary;
}
