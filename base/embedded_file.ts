/**
 * A model that is imported `with { type: "bytes" }`. The executable leaves it on the disk, to be read
 * straight to where it is used: megabytes that pass through fresh memory cost more than a screenshot.
 */

export interface StoredFile {
  readonly length: number;
  /** Fills `target` with the bytes from `start` on. */
  readInto(target: Uint8Array, start: number): void;
  /** The same on another thread. */
  readAside(target: Uint8Array, start: number): Promise<void>;
}

export type EmbeddedFile = Uint8Array | StoredFile;

/** Fills `target` with the file's bytes from `start` on, and returns it. */
export function readPart(file: EmbeddedFile, start: number, target: Uint8Array): Uint8Array {
  if ("readInto" in file) file.readInto(target, start);
  else target.set(file.subarray(start, start + target.length));
  return target;
}

/** As `readPart`, but the caller's thread goes on meanwhile, if the file is on the disk. */
export async function readAside(
  file: EmbeddedFile,
  start: number,
  target: Uint8Array,
): Promise<void> {
  if ("readAside" in file) await file.readAside(target, start);
  else readPart(file, start, target);
}
