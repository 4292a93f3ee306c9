/**
 * Asks Linux to back a WebAssembly memory with 2 MB pages. In a virtual machine, the first touch of
 * each 4 KB page costs more than thresholding it does. It is only a hint, so nothing here may fail.
 */

const MADV_HUGEPAGE = 14;
const SYMBOLS = { madvise: { parameters: ["pointer", "usize", "i32"], result: "i32" } } as const;

/** `bytes` may reach past the memory's present size, up to its maximum, which is already reserved. */
export function preferHugePages(memory: WebAssembly.Memory, bytes: number): void {
  // A program that imports the library must not be asked for a permission on this account.
  if (
    Deno.build.os !== "linux" || Deno.permissions.querySync({ name: "ffi" }).state !== "granted"
  ) return;
  try {
    const libc = Deno.dlopen("libc.so.6", SYMBOLS);
    libc.symbols.madvise(
      Deno.UnsafePointer.of(new Uint8Array(memory.buffer)),
      BigInt(bytes),
      MADV_HUGEPAGE,
    );
    libc.close();
  } catch {
    // Another C library, or none.
  }
}
