import { UsageError } from "../../base/errors.ts";

/** Stands for whatever reaches the operating system. */
export function unavailable(): never {
  throw new UsageError(
    "a browser gives platen no files, scanners or programs; pass a Blob, bytes or ImageData",
  );
}
