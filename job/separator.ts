/** Separator sheets: those that bear a barcode which begins with an agreed text. */

import { UsageError } from "../base/errors.ts";
import type { Barcode } from "../ocr/page.ts";

export function isSeparator(barcodes: readonly Barcode[], start: string): boolean {
  return barcodes.some(({ text }) => text.startsWith(start));
}

/** An empty text is nearly always an unset variable, and would drop every page that has a code. */
export function checkSeparator(start: string | undefined): void {
  if (start === "") {
    throw new UsageError("--split-on-barcode needs the text that the code begins with");
  }
}
