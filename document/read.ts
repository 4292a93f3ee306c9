/** From the bytes of a file to sheets that are ready for a writer. */

import { InputError } from "../base/errors.ts";
import { type DecodeOptions, decodePages, type PageRange } from "../image/decode.ts";
import type { Raster } from "../image/raster.ts";
import type { Engine } from "../ocr/engine.ts";
import type { RecogniseOptions } from "../ocr/options.ts";
import type { Box, Page } from "../ocr/page.ts";
import { type Doubt, withPlaceholders } from "./unknown.ts";
import type { DocumentFormat, Sheet } from "./writer.ts";

export interface SheetOptions extends RecogniseOptions {
  /** What the sheets are for. PDF needs their pictures, and gocr's XML their stray marks. */
  readonly format?: DocumentFormat;
  /** Keeps every pixel of a grey or colour scan in a PDF, at several times the size of JPEG. */
  readonly lossless?: boolean;
  /** Dots per inch, in place of what the file says. */
  readonly dpi?: number;
  /** Puts a placeholder for unknown and doubtful characters. */
  readonly doubt?: Doubt;
  /** Looks for barcodes too. */
  readonly barcodes?: boolean;
}

export interface ReadOptions extends SheetOptions, Omit<DecodeOptions, "grey"> {
  /** Called with each page's pixels once they are decoded. */
  readonly onRaster?: (raster: Raster) => void;
}

/** Where a raster came from. */
export interface Origin extends Pick<Sheet, "source" | "number"> {
  /** The file, if it holds this raster alone. */
  readonly file?: Uint8Array;
}

async function straysOf(
  engine: Engine,
  raster: Raster,
  page: Page,
  options: SheetOptions,
): Promise<Box[]> {
  const lines = page.blocks.flatMap(({ lines }) => lines);
  const touch = (a: Box, b: Box): boolean =>
    a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const { glyphs } = await engine.survey(raster, options);
  return glyphs.filter(({ box, dark }) => dark && !lines.some((line) => touch(line.box, box)))
    .map(({ box }) => box);
}

async function pageOf(
  engine: Engine | undefined,
  raster: Raster,
  options: SheetOptions,
): Promise<Page> {
  const { width, height, resolution } = raster, { orientation = 0, doubt } = options;
  let page = await engine?.recognise(raster, options) ??
    { width, height, resolution, orientation, skew: 0, blocks: [] };
  if (options.barcodes) {
    page = await (await import("./barcodes.ts")).withBarcodes(page, raster, options);
  }
  return doubt ? withPlaceholders(page, doubt) : page;
}

/** Reads one raster. Without an engine the sheet has no text. */
export async function sheetOf(
  engine: Engine | undefined,
  raster: Raster,
  { source, number, file }: Origin,
  options: SheetOptions = {},
): Promise<Sheet> {
  const { format, dpi, lossless } = options;
  if (dpi) raster = { ...raster, resolution: { x: dpi, y: dpi } };
  const page = await pageOf(engine, raster, options).catch((error) => {
    throw error instanceof InputError ? new InputError(`${source}: ${error.message}`) : error;
  });
  if (format === "pdf") {
    const { pictureOf } = await import("./pdf/picture.ts");
    return { source, number, page, picture: await pictureOf(raster, { file, lossless }) };
  }
  const strays = format === "xml" && engine
    ? await straysOf(engine, raster, page, options)
    : undefined;
  return { source, number, page, strays };
}

/** The numbers of the selected pages, in order and without end. */
function* pageNumbers(pages: readonly PageRange[] = []): Generator<number, never> {
  for (let number = 1;; number++) {
    if (pages.length === 0 || pages.some(({ first, last }) => first <= number && number <= last)) {
      yield number;
    }
  }
}

/**
 * Every page of an image file or PDF, read one at a time. Without an engine the sheets have no text.
 * For PDF output the pages of a PDF are kept as they are, and those that have text are not read.
 */
export async function* readSheets(
  engine: Engine | undefined,
  bytes: Uint8Array,
  options: ReadOptions = {},
): AsyncGenerator<Sheet> {
  const { name: source = "image", format, onRaster } = options,
    numbers = pageNumbers(options.pages);
  const isForPdf = format === "pdf", original = isForPdf && isPdf(bytes) ? bytes : undefined;
  const hasText = original &&
    await (await import("./pdf/existing_text.ts")).textTest(original, source);
  // A JPEG goes into a PDF as it is, so its colours need not be decoded even then.
  const grey = !isForPdf || original !== undefined || isEmbeddable(bytes);
  for await (const raster of decodePages(bytes, { ...options, grey })) {
    const number = numbers.next().value;
    onRaster?.(raster);
    if (hasText) {
      const reader = hasText(number) ? undefined : engine;
      yield {
        ...await sheetOf(reader, raster, { source, number }, { ...options, format: "text" }),
        original,
      };
    } else yield await sheetOf(engine, raster, { source, number, file: bytes }, options);
  }
}

function isPdf(bytes: Uint8Array): boolean {
  return /^[^\0]*%PDF-\d/.test(String.fromCharCode(...bytes.subarray(0, 1024)));
}

function isEmbeddable(bytes: Uint8Array): boolean {
  return bytes[0] === 0xff && bytes[1] === 0xd8;
}
