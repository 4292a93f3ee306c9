/** Questions about paths, for which a failure is simply "no"; and making folders. */

import { causeOf, OutputError } from "./errors.ts";

/** A link counts, even one that leads nowhere. */
export function exists(path: string): boolean {
  try {
    return Deno.lstatSync(path) !== undefined;
  } catch {
    return false;
  }
}

/** What a path leads to, if anything. "-" is standard input or output, and leads nowhere. */
export function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return path === "-" ? undefined : Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/** Deno lists a name that is not UTF-8 with U+FFFD in it, and has no way to open the file. */
export function hasBadName(path: string): boolean {
  return path.includes("\ufffd") && !exists(path);
}

export const BAD_NAME =
  "the name is not UTF-8, so platen cannot open it; rename it, as convmv does";

export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory ?? false;
}

/** The same for each way of spelling a path that exists. */
export function identity(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return path;
  }
}

/** With its last slash, or empty for a name in the working folder. */
export function folderOf(path: string): string {
  return path.replace(Deno.build.os === "windows" ? /[^/\\]*$/ : /[^/]*$/, "");
}

/** A compressed file loses both extensions. */
export function withoutExtension(name: string): string {
  return name.replace(/(?<=[^/])\.[^./]+(\.gz|\.bz2)?$/i, "");
}

/** Makes a folder and those above it. Fails with an `OutputError`. */
export function makeFolder(path: string): void {
  try {
    Deno.mkdirSync(path || ".", { recursive: true });
  } catch (cause) {
    throw new OutputError(`${path}: ${causeOf(cause)}`, { cause });
  }
}
