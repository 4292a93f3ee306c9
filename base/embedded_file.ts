/**
 * A model that is imported `with { type: "bytes" }`. The executable leaves it on the disk, to be read
 * straight to where it is used: megabytes that pass through fresh memory cost more than a screenshot.
 */

export interface StoredFile {
  readonly length: number;
  /** Fills `target` with the bytes from `start` on. */
  readInto(target: Uint8Array, start: number): void;
}

export type EmbeddedFile = Uint8Array | StoredFile;

/** Fills `target` with the file's bytes from `start` on, and returns it. */
export function readPart(file: EmbeddedFile, start: number, target: Uint8Array): Uint8Array {
  if ("readInto" in file) file.readInto(target, start);
  else target.set(file.subarray(start, start + target.length));
  return target;
}
