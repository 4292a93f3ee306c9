/** Questions about paths and links, and making folders. */

import { causeOf, OutputError } from "./errors.ts";

/** As many as Linux follows. */
const MAX_LINKS = 40;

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

/** Whether it names an open descriptor. The file behind one must be written, never replaced. */
export function isDescriptor(path: string): boolean {
  return /^\/(dev\/std(out|err)|(dev|proc\/[^/]+)\/fd\/\d+)$/.test(path);
}

/** Where a chain of links ends, which may be a name that is still free. */
export function followLinks(path: string): { target: string; existing?: Deno.FileInfo } {
  for (let links = 0; links <= MAX_LINKS; links++) {
    if (isDescriptor(path)) return { target: path, existing: Deno.statSync(path) };
    try {
      const existing = Deno.lstatSync(path);
      if (!existing.isSymlink) return { target: path, existing };
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return { target: path };
      throw error;
    }
    const next = Deno.readLinkSync(path);
    path = /^(\/|[A-Z]:\\)/i.test(next) ? next : folderOf(path) + next;
  }
  throw new Error("Too many levels of symbolic links");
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
