/** Which files a run reads: those named, those in folders and lists, and its share of them. */

import { causeOf, InputError, UsageError } from "../../base/errors.ts";
import { readInput } from "../../base/files.ts";
import { hashOf } from "../../base/hash.ts";
import { folderOf, identity, isFolder, statOf } from "../../base/paths.ts";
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

export interface ExpandOptions {
  /** Left out, if it lies under a folder that is named. */
  readonly outDir?: string;
  onWarning(message: string): void;
}

/** Links to folders are not followed. */
function* filesUnder(folder: string, prefix: string, options: ExpandOptions): Generator<Input> {
  const { outDir, onWarning } = options;
  const entries = namesIn(folder).sort((a, b) => inNaturalOrder(a.name, b.name));
  for (const { name, isDirectory, isFile } of entries) {
    const path = `${folder.replace(/\/+$/, "")}/${name}`, relative = prefix + name;
    if (!isDirectory && isPictureName(name)) {
      // Opening a named pipe would wait for a writer, for ever.
      if (isFile || statOf(path)?.isFile !== false) yield { path, relative };
      else onWarning(`${path}: passed over, because it is not a regular file`);
    }
    if (!isDirectory || name.startsWith(".") || identity(path) === outDir) continue;
    try {
      yield* filesUnder(path, `${relative}/`, options);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A folder that cannot be listed fails as an input would, and the rest go on.
      yield { path, relative };
    }
  }
}

/** Each folder gives the pictures in it and under it. */
export function expand(paths: readonly string[], options: ExpandOptions): Input[] {
  const outDir = options.outDir && identity(options.outDir);
  // `scans/*` names `scans/out` too.
  const isAmongInputs = (path: string): boolean =>
    identity(path) === outDir &&
    paths.some((other) => other !== path && folderOf(other) === folderOf(path) && !isFolder(other));
  return paths.flatMap((path) => {
    if (!isFolder(path)) {
      return { path, relative: path === "-" ? "stdin" : path.replace(/^.*[/\\]/s, "") };
    }
    if (!isAmongInputs(path)) return [...filesUnder(path, "", { ...options, outDir })];
    options.onWarning(`${path}: passed over, because the results go there`);
    return [];
  });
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
