/**
 * The temporary files in which outputs grow. Each is locked while its writer lives, which is how a
 * later run tells those of killed runs from those of runs that are still going.
 */

import { hashOf } from "./hash.ts";
import { isStillAt } from "./lock.ts";

const NAME = /^\.platen-(?:([0-9a-f]{1,6})-)?[0-9a-f-]{36}\.part$/;
/** Some network shares keep locks to each machine, so another's files must also be this old. */
const FOREIGN_AGE_MS = 24 * 60 * 60 * 1000;
/** Listing a folder for each file written would make a large batch quadratic. */
const swept = new Set<string>();
const MAX_SWEPT = 1024;

function thisMachine(): string {
  try {
    return hashOf(Deno.hostname()).toString(16);
  } catch {
    // A program that uses the library may not have allowed it.
    return "0";
  }
}

function removeIfAbandoned(path: string, isOurs: boolean): void {
  try {
    const { isFile, mtime } = Deno.lstatSync(path);
    if (!isFile || !(isOurs || Date.now() - Number(mtime) > FOREIGN_AGE_MS)) return;
    using file = Deno.openSync(path);
    if (file.tryLockSync(false)) Deno.removeSync(path);
  } catch {
    // It is gone already, or another user's, or the file system has no locks.
  }
}

/** Removes what killed runs left in a folder, which is empty or ends in a slash. Once is enough. */
export function clearTemporaries(folder: string): void {
  if (swept.has(folder)) return;
  if (swept.size >= MAX_SWEPT) swept.clear();
  swept.add(folder);
  try {
    for (const { name } of Deno.readDirSync(folder || ".")) {
      const match = NAME.exec(name);
      if (match) removeIfAbandoned(folder + name, match[1] === thisMachine());
    }
  } catch {
    // A folder may take files without showing them.
  }
}

/** False if another run's sweep got to the new file first. */
function claim(file: Deno.FsFile, path: string): boolean {
  try {
    if (!file.tryLockSync(true)) return false;
  } catch {
    // Where there are no locks, there is no sweeping either.
    return true;
  }
  return isStillAt(file, path);
}

/** Some file systems give a file no steady number, so that it never seems to be still in place. */
const MAX_CLAIMS = 3;

/** A new file in the folder. It is safe from other runs until it is closed. */
export function openTemporary(folder: string, mode?: number): { path: string; file: Deno.FsFile } {
  clearTemporaries(folder);
  for (let claims = 1;; claims++) {
    const path = `${folder}.platen-${thisMachine()}-${crypto.randomUUID()}.part`;
    const file = Deno.openSync(path, { write: true, createNew: true, mode });
    if (claim(file, path) || claims === MAX_CLAIMS) return { path, file };
    file.close();
    removeIfAbandoned(path, true);
  }
}
