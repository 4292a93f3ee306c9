/**
 * Frees the arrays' whole buffers at once, and leaves every view of them empty. The collector would
 * let hundreds of megabytes of pixels pile up first.
 */
export function release(...arrays: readonly (Uint8Array | undefined)[]): void {
  for (const array of arrays) {
    try {
      (array?.buffer as ArrayBuffer | undefined)?.transfer(0);
    } catch {
      // It is free already, or lies in a decoder's own memory.
    }
  }
}

/** Whether it is all of its buffer, and so no part of something else, such as a file. */
export function isWhole({ length, buffer }: Uint8Array): boolean {
  return length === buffer.byteLength;
}
