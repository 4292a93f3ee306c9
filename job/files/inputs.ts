/** Which files a run reads: those named, those in folders and lists, and its share of them. */

import { causeOf, InputError, UsageError } from "../../base/errors.ts";
import { readInput } from "../../base/files.ts";
import { hashOf } from "../../base/hash.ts";
import { identity, isFolder } from "../../base/paths.ts";
import { decodeText, splitLines } from "../../base/text_file.ts";
import { inNaturalOrder, isPictureName } from "../../image/file_names.ts";

export interface Input {
  readonly path: string;
  /** Its path under the folder that was named, or else its last part. */
  readonly relative: string;
}

export function namesIn(folder: string): Deno.DirEntry[] {
  try {
    return [...Deno.readDirSync(folder)];
  } catch (cause) {
    throw new InputError(`${folder}: ${causeOf(cause)}`, { cause });
  }
}

/** Links to folders are not followed. */
function* filesUnder(folder: string, prefix: string, excluded?: string): Generator<Input> {
  const entries = namesIn(folder);
  for (const { name, isDirectory } of entries.sort((a, b) => inNaturalOrder(a.name, b.name))) {
    const path = `${folder.replace(/\/+$/, "")}/${name}`;
    if (!isDirectory && isPictureName(name)) yield { path, relative: prefix + name };
    if (isDirectory && !name.startsWith(".") && identity(path) !== excluded) {
      yield* filesUnder(path, `${prefix}${name}/`, excluded);
    }
  }
}

/** Each folder gives the pictures in it and under it, apart from those under `outDir`. */
export function expand(paths: readonly string[], outDir?: string): Input[] {
  return paths.flatMap((path) =>
    isFolder(path)
      ? [...filesUnder(path, "", outDir && identity(outDir))]
      : [{ path, relative: path === "-" ? "stdin" : path.replace(/^.*[/\\]/s, "") }]
  );
}

export async function namesInList(list: string): Promise<string[]> {
  const text = decodeText(await readInput(list));
  return (text.includes("\0") ? text.split("\0") : splitLines(text)).filter((name) =>
    name.trim() !== ""
  );
}

/**
 * A file's share depends on its own name alone, not on the list or on where the folder is mounted.
 * Share 0 is share N, so schedulers may count from either 0 or 1.
 */
export function shardTest(shard: string | undefined): (input: Input) => boolean {
  if (shard === undefined) return () => true;
  const [index, count] = /^\d+\/\d+$/.test(shard) ? shard.split("/").map(Number) : [];
  if (!(count >= 1 && index <= count)) {
    throw new UsageError(`--shard takes I/N with I from 1 to N, not "${shard}"`);
  }
  return ({ relative }) => hashOf(relative) % count === index % count;
}
