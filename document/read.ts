/** From the bytes of a file to sheets that are ready for a writer. */

import { InputError } from "../base/errors.ts";
import { isWhole, release } from "../base/memory.ts";
import { type DecodeOptions, decodePages, type PageRange, unpacked } from "../image/decode.ts";
import { formatNameOf } from "../image/formats.ts";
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
  /**
   * What becomes of a PDF's own text in a PDF. By default it stays, and what it lacks is added.
   * `skip` adds nothing to a page that has any, `redo` replaces invisible text, and `force` replaces
   * all, and for other formats too takes none of it on trust.
   */
  readonly existingText?: "skip" | "redo" | "force";
  /** Sets the pages of a PDF upright in a PDF. Otherwise only `orientation` turns them. */
  readonly rotatePages?: boolean;
  /** Only the PDF is wanted, so pages that `existingText` skips need not be read at all. */
  readonly layerOnly?: boolean;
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

/** Gives an error of the engine the name of the file. */
function named(source: string, error: unknown): unknown {
  const isNameless = error instanceof InputError && !error.message.startsWith(source);
  return isNameless ? new InputError(`${source}: ${error.message}`) : error;
}

/** Adds to a page that has been read what the options ask for besides. */
async function completed(
  engine: Engine | undefined,
  raster: Raster | undefined,
  page: Page,
  options: SheetOptions,
): Promise<Pick<Sheet, "page" | "strays">> {
  const { format, doubt, dpi } = options;
  if (dpi) page = { ...page, resolution: { x: dpi, y: dpi } };
  if (options.barcodes && raster) {
    page = await (await import("./barcodes.ts")).withBarcodes(page, raster, options);
  }
  if (doubt) page = withPlaceholders(page, doubt);
  const hasStrays = format === "xml" && engine && raster;
  return { page, strays: hasStrays ? await straysOf(engine, raster, page, options) : undefined };
}

/** Reads one raster. Without an engine the sheet has no text. */
export async function sheetOf(
  engine: Engine | undefined,
  raster: Raster,
  { source, number, file }: Origin,
  options: SheetOptions = {},
): Promise<Sheet> {
  const { format, dpi, lossless, orientation = 0 } = options;
  if (dpi) raster = { ...raster, resolution: { x: dpi, y: dpi } };
  const { width, height, resolution } = raster;
  const read = await engine?.recognise(raster, options).catch((error) => {
    throw named(source, error);
  }) ?? { width, height, resolution, orientation, skew: 0, blocks: [] };
  const { page, strays } = await completed(engine, raster, read, options);
  if (format !== "pdf") return { source, number, page, strays };
  const { pictureOf } = await import("./pdf/picture.ts");
  return { source, number, page, picture: await pictureOf(raster, { file, lossless }) };
}

/** Frees pixels that no caller has seen. */
function discard({ data }: Raster, { onRaster }: ReadOptions): void {
  if (!onRaster && isWhole(data)) release(data);
}

async function* pdfSheets(
  engine: Engine | undefined,
  bytes: Uint8Array,
  original: Uint8Array,
  options: ReadOptions,
): AsyncGenerator<Sheet> {
  const { readPdf } = await import("./pdf/reading/read_pdf.ts"),
    { name: source = "image" } = options;
  try {
    for await (const { raster, ...sheet } of readPdf(engine, bytes, options)) {
      const whole = await completed(engine, raster, sheet.page, options);
      yield { source, ...sheet, ...whole, ...sheet.amendment && { original } };
      if (raster) discard(raster, options);
    }
  } catch (error) {
    throw named(source, error);
  }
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
 * A sheet of a PDF has all that its page shows, typed or scanned; docs/pdf.md says how.
 */
export async function* readSheets(
  engine: Engine | undefined,
  file: Uint8Array,
  options: ReadOptions = {},
): AsyncGenerator<Sheet> {
  const bytes = await unpacked(file, options);
  if (formatNameOf(bytes) === "PDF") return yield* pdfSheets(engine, bytes, file, options);
  const { name: source = "image", format, onRaster } = options,
    numbers = pageNumbers(options.pages);
  // A JPEG goes into a PDF as it is, so its colours need not be decoded even then.
  const grey = format !== "pdf" || isEmbeddable(bytes);
  for await (const raster of decodePages(bytes, { ...options, grey, keepHues: true })) {
    const number = numbers.next().value;
    onRaster?.(raster);
    const sheet = await sheetOf(engine, raster, { source, number, file: bytes }, options);
    discard(raster, options);
    yield sheet;
  }
}

function isEmbeddable(bytes: Uint8Array): boolean {
  return bytes[0] === 0xff && bytes[1] === 0xd8;
}
