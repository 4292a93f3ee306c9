/** Locks between processes. The system lets go of them when their holder ends, however it ends. */

import { causeOf, OutputError, PlatenError } from "./errors.ts";

/** Another run is using the same device, output or folder. Exit status 75, EX_TEMPFAIL. */
export class BusyError extends PlatenError {
  constructor(message: string) {
    super(message, 75);
  }
}

/** Locks a file, which is made if need be, without waiting. `subject` is what the lock stands for. */
export function lockFile(path: string, subject: string): Disposable {
  for (;;) {
    let file: Deno.FsFile;
    try {
      file = openOrCreate(path);
    } catch (cause) {
      throw new OutputError(`${path}: ${causeOf(cause)}`, { cause });
    }
    if (!file.tryLockSync(true)) {
      file.close();
      throw new BusyError(`${subject} is in use by another run of platen`);
    }
    if (isStillAt(file, path)) return file;
    // The last holder removed the file between our opening and locking it.
    file.close();
  }
}

/** Reading is enough for a lock, and is all that another user's file allows. */
function openOrCreate(path: string): Deno.FsFile {
  try {
    return Deno.openSync(path, { write: true, createNew: true });
  } catch (error) {
    if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
    return Deno.openSync(path);
  }
}

/** Whether the path still leads to the open file. */
export function isStillAt(file: Deno.FsFile, path: string): boolean {
  try {
    return Deno.statSync(path).ino === file.statSync().ino;
  } catch {
    return false;
  }
}
