/**
 * Asks Linux to back memory with 2 MB pages. In a virtual machine, the first touch of each 4 KB page
 * costs more than thresholding it does. It is only a hint, so nothing here may fail.
 */

/** Only a whole, aligned stretch of this length, all of it accessible and untouched, can be one. */
export const HUGE_PAGE_BYTES = 2 ** 21;

const MADV_HUGEPAGE = 14;
const SYMBOLS = { madvise: { parameters: ["usize", "usize", "i32"], result: "i32" } } as const;

let libc: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;

/** For a WebAssembly memory, `length` may reach up to its maximum, which is already reserved. */
export function preferHugePages(bytes: Uint8Array, length: number = bytes.length): void {
  if (length < HUGE_PAGE_BYTES || Deno.build.os !== "linux") return;
  // A program that imports the library must not be asked for a permission on this account.
  if (!libc && Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return;
  try {
    libc ??= Deno.dlopen("libc.so.6", SYMBOLS);
    const address = Number(Deno.UnsafePointer.value(Deno.UnsafePointer.of(bytes as BufferSource)));
    const start = Math.ceil(address / HUGE_PAGE_BYTES) * HUGE_PAGE_BYTES;
    const end = Math.floor((address + length) / HUGE_PAGE_BYTES) * HUGE_PAGE_BYTES;
    libc.symbols.madvise(BigInt(start), BigInt(end - start), MADV_HUGEPAGE);
  } catch {
    // Another C library, or none.
  }
}
