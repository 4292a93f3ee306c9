/** What each input's result is called in the output folder. */

import { hashOf } from "../../base/hash.ts";
import { identity, withoutExtension } from "../../base/paths.ts";
import type { Input } from "../files/inputs.ts";

/**
 * For each input a path in `outDir`, without its ending. Inputs that would share a result, or whose
 * result would replace an input, keep their own extension; if that is not enough they also get a
 * digest of their path. `endings` are those of all the files that are written for an input.
 */
export function outputStems(
  inputs: readonly Input[],
  outDir: string,
  endings: readonly string[],
): string[] {
  const folder = outDir.replace(/\/+$/, ""), realFolder = identity(outDir);
  // Some file systems do not tell case apart.
  const key = (path: string): string => path.normalize().toLowerCase();
  const originals = new Set(inputs.map(({ path }) => key(identity(path))));
  const stems = inputs.map(({ relative }) => withoutExtension(relative));
  const fallbacks = [
    ({ relative }: Input): string => relative,
    ({ relative, path }: Input): string => `${relative}.${hashOf(path).toString(16)}`,
    (_: Input, index: number): string => `${stems[index]}.${index}`,
  ];
  for (const fallback of fallbacks) {
    const uses = Map.groupBy(stems, key);
    inputs.forEach((input, index) => {
      const stem = stems[index];
      const replaces = endings.some((ending) =>
        originals.has(key(`${realFolder}/${stem}${ending}`))
      );
      if (replaces || uses.get(key(stem))!.length > 1) stems[index] = fallback(input, index);
    });
  }
  return stems.map((stem) => `${folder}/${stem}`);
}
