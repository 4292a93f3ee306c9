/**
 * Tells a batch's own earlier results from its inputs, where the two share a folder. Of the formats
 * that platen writes, only PDF is one that it also reads. A file that is taken for a result may be
 * replaced, so a name alone is not enough where a person could have chosen it.
 */

import { hashOf } from "../../base/hash.ts";
import { identity, statOf, withoutExtension } from "../../base/paths.ts";
import type { Input } from "./inputs.ts";

/** The writer puts the mark less than this before a PDF's last table of objects. */
const NEAR_BYTES = 4096;

/** What a PDF records of the picture that it was made from. It does not give the name away. */
export function sourceMark(path: string): string {
  return hashOf(path.replace(/^.*[/\\]/s, "")).toString(16);
}

function textBefore(file: Deno.FsFile, end: number): string {
  const bytes = new Uint8Array(Math.min(end, NEAR_BYTES));
  file.seekSync(end - bytes.length, Deno.SeekMode.Start);
  return String.fromCharCode(...bytes.subarray(0, file.readSync(bytes) ?? 0));
}

/** A PDF that another program has added to since no longer passes, and so is not replaced. */
function isMadeFrom(pdf: string, source: string): boolean {
  try {
    using file = Deno.openSync(pdf);
    const tail = textBefore(file, file.statSync().size);
    const table = Number(/startxref\s+(\d+)\s+%%EOF\s*$/.exec(tail)?.[1] ?? 0);
    const before = textBefore(file, table).split("%%EOF").at(-1)!;
    return before.includes(`/PlatenSource (${sourceMark(source)})`);
  } catch {
    return false;
  }
}

/** The inputs without those that an earlier run made of the others. */
export function withoutEarlierResults(inputs: readonly Input[], outDir: string): Input[] {
  const results = new Set<string>();
  for (const { path, relative } of inputs) {
    // As outputStems() names them.
    const stems = [
      withoutExtension(relative),
      relative,
      `${relative}.${hashOf(path).toString(16)}`,
    ];
    for (const stem of stems) {
      const name = `${outDir}/${stem}.pdf`;
      if (!statOf(name)?.isFile || identity(name) === identity(path)) continue;
      // A PDF that was added to bears no mark, but nobody names a file a.pdf.pdf.
      const isResult = (stem !== stems[0] && /\.pdf$/i.test(path)) ||
        isMadeFrom(name, path);
      if (isResult) results.add(identity(name));
    }
  }
  return results.size === 0
    ? [...inputs]
    : inputs.filter(({ path }) => !results.has(identity(path)));
}
