/** Image files to rasters. The format is recognised by content, and only its codec is loaded. */

import { InputError } from "../base/errors.ts";
import { BadImage, type DecodeContext, type LazyPage } from "./codecs/codec.ts";
import { formatNameOf, recogniseFormat } from "./formats.ts";
import type { Raster } from "./raster.ts";

export const DEFAULT_MAX_PIXELS = 250_000_000;

/** Pages `first` to `last`, counted from 1. `last` may be `Infinity`. */
export interface PageRange {
  readonly first: number;
  readonly last: number;
}

export interface DecodeOptions {
  /** What error messages call the file. */
  readonly name?: string;
  /** A page with more pixels is refused before memory is allocated for it. */
  readonly maxPixels?: number;
  /** A hint that only luminance is wanted. Codecs that save work by it return one channel. */
  readonly grey?: boolean;
  /** With `grey`, colour is still returned where detail may lie in the hues alone, as OCR needs. */
  readonly keepHues?: boolean;
  /** The pages to read, which come in the file's order. All of them by default. */
  readonly pages?: readonly PageRange[];
  /** Opens a PDF that needs a password: the user's or the owner's. */
  readonly password?: string;
}

async function* lazyPages(bytes: Uint8Array, context: DecodeContext): AsyncGenerator<LazyPage> {
  const codec = await recogniseFormat(bytes).load();
  // Codecs count on `slice` making a copy, which that of Node's Buffer does not.
  yield* codec.pages(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), context);
}

/** Runs the wanted ones of a file's pages, and gives a failure the name of the file and the page. */
export async function* chosenPages<Result>(
  open: (context: DecodeContext) => AsyncIterable<() => Result | Promise<Result>>,
  { name = "image", maxPixels = DEFAULT_MAX_PIXELS, grey = false, pages, ...options }:
    DecodeOptions,
): AsyncGenerator<Result> {
  const { keepHues, password } = options;
  const ranges = pages?.length ? pages : [{ first: 1, last: Infinity }];
  const lastWanted = Math.max(...ranges.map(({ last }) => last));
  const lastRequired = Math.max(...ranges.map(({ first }) => first));
  let number = 1;
  try {
    for await (const decode of open({ maxPixels, grey, keepHues, password })) {
      if (ranges.some(({ first, last }) => first <= number && number <= last)) yield await decode();
      if (++number > lastWanted) return;
    }
  } catch (error) {
    // PDFium and libwebp trap on some bad input, and when their memory runs out.
    const isTrap = error instanceof WebAssembly.RuntimeError;
    if (!isTrap && !(error instanceof BadImage)) throw error;
    const cause = isTrap ? "the file is damaged, or too large to decode" : error.message;
    const where = number > 1 ? `${name}, page ${number}` : name;
    throw new InputError(`${where}: ${cause}`, { cause: error });
  }
  if (number <= lastRequired) {
    throw new InputError(`${name}: there is no page ${lastRequired}; the file has ${number - 1}`);
  }
}

/**
 * Every page of a file, upright as its orientation tag says. Each is decoded when it is asked for.
 * Throws an `InputError` if the file is damaged, truncated, too large or of an unknown kind.
 */
export function decodePages(
  bytes: Uint8Array,
  options: DecodeOptions = {},
): AsyncGenerator<Raster> {
  return chosenPages((context) => lazyPages(bytes, context), options);
}

/** What is inside a gzip or bzip2 file, and otherwise the file. One that is packed twice stays so, to be refused. */
export async function unpacked(
  bytes: Uint8Array,
  { name = "image", maxPixels = DEFAULT_MAX_PIXELS }: DecodeOptions,
): Promise<Uint8Array> {
  const isPacked = (file: Uint8Array): boolean => /^[gb]zip/.test(formatNameOf(file) ?? "");
  if (!isPacked(bytes)) return bytes;
  const [{ unpack }, { unpackedLimit }] = await Promise.all([
    formatNameOf(bytes) === "gzip" ? import("./codecs/gzip.ts") : import("./codecs/bzip2.ts"),
    import("./codecs/packed.ts"),
  ]);
  try {
    const inside = unpack(bytes, unpackedLimit({ maxPixels }));
    return isPacked(inside) ? bytes : inside;
  } catch (cause) {
    throw cause instanceof BadImage
      ? new InputError(`${name}: ${cause.message}`, { cause })
      : cause;
  }
}

/** The first page of a file, or the first of `options.pages`. Fails as `decodePages` does. */
export async function decodeImage(bytes: Uint8Array, options: DecodeOptions = {}): Promise<Raster> {
  for await (const page of decodePages(bytes, options)) return page;
  throw new InputError(`${options.name ?? "image"}: no page is selected`);
}
