/**
 * Barcodes, read by zxing-cpp from the WebAssembly that is embedded here. Load this with `import()`.
 * Square codes are found at any angle. Those of bars are scanned along rows and columns, so they may
 * be tilted only so far that one row or column still crosses all their bars.
 */

import { prepareZXingModule, readBarcodes as decode } from "zxing-wasm/reader";
import binary from "zxing-wasm/reader/zxing_reader.wasm" with { type: "bytes" };
import { causeOf, InputError } from "../base/errors.ts";
import { toGrey } from "../image/pixels.ts";
import type { Raster } from "../image/raster.ts";
import { crop } from "../image/transform.ts";
import { boxWithin } from "../ocr/assemble.ts";
import type { Barcode, Box, Page } from "../ocr/page.ts";

/**
 * UPC-A is read as the EAN-13 that it is, with a leading 0. Code 39 is given as it is printed:
 * nothing in it tells whether `/B` is itself or, in the full-ASCII variant, a quote.
 */
const FORMATS = ["QRCode", "DataMatrix", "Code128", "Code39Std", "EAN13", "EAN8"] as const;

/** By zxing's name for the symbology, or for the format where those of one differ in kind. */
const KINDS: Readonly<Record<string, Barcode["kind"]>> = {
  QRCode: "qr",
  DataMatrix: "data-matrix",
  Code128: "code-128",
  Code39: "code-39",
  EANUPC: "ean-13",
  EAN8: "ean-8",
};

/** The part of some unread print that a code must cover to be it. Boxes of bars fall a little short. */
const MIN_COVER = 0.7;

// Left to itself, the package downloads its WebAssembly.
prepareZXingModule({
  overrides: {
    instantiateWasm(imports: WebAssembly.Imports, done: (made: WebAssembly.Instance) => void) {
      const instance = new WebAssembly.Instance(new WebAssembly.Module(binary), imports);
      done(instance);
      return instance.exports;
    },
  },
});

/** The package takes pixels only as RGBA, at four times the size of this file. */
function asPgm(raster: Raster): Uint8Array {
  const { width, height, data } = toGrey(raster);
  const header = new TextEncoder().encode(`P5 ${width} ${height} 255\n`);
  const file = new Uint8Array(header.length + width * height);
  file.set(header);
  file.set(data.subarray(0, width * height), header.length);
  return file;
}

export interface BarcodeOptions {
  /** The only part of the image to search. Positions still count from the corner of the whole. */
  readonly region?: Box;
}

/** The barcodes in an image, from the top down. */
export async function readBarcodes(
  raster: Raster,
  { region }: BarcodeOptions = {},
): Promise<Barcode[]> {
  const { x = 0, y = 0 } = region ?? {};
  const width = Math.min(region?.width ?? Infinity, raster.width - x);
  const height = Math.min(region?.height ?? Infinity, raster.height - y);
  if (width < 1 || height < 1) return [];
  const file = asPgm(region ? crop(raster, { x, y, width, height }) : raster);
  const results = await decode(file, {
    formats: [...FORMATS],
    textMode: "Plain",
  }).catch((cause) => {
    throw new InputError(`the search for barcodes failed: ${causeOf(cause)}`, { cause });
  });
  return results.map(({ error, format, symbology, text, position }): Barcode => {
    // Damaged codes are not returned, so this is a failure of the whole search.
    if (error) throw new InputError(`the search for barcodes failed: ${error}`);
    const corners = Object.values(position);
    const xs = corners.map((corner) => x + corner.x), ys = corners.map((corner) => y + corner.y);
    const [left, right] = [Math.min(...xs), Math.max(...xs) + 1];
    const [top, bottom] = [Math.min(...ys), Math.max(...ys) + 1];
    const kind = KINDS[format] ?? KINDS[symbology];
    return { kind, text, box: boxWithin({ left, top, right, bottom }, raster) };
  }).sort((a, b) => a.box.y - b.box.y || a.box.x - b.box.x);
}

/** The page with its barcodes, which then no longer count as unread print. */
export async function withBarcodes(
  page: Page,
  raster: Raster,
  options?: BarcodeOptions,
): Promise<Page> {
  const barcodes = await readBarcodes(raster, options);
  const isCode = (print: Box): boolean =>
    barcodes.some(({ box }) => sharedArea(box, print) >= MIN_COVER * print.width * print.height);
  return { ...page, unread: page.unread?.filter((print) => !isCode(print)), barcodes };
}

function sharedArea(a: Box, b: Box): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.max(width, 0) * Math.max(height, 0);
}
