/** The forms in which a program may hand over a picture. */

import { InputError, UsageError } from "../base/errors.ts";
import { inputName, MAX_INPUT_BYTES, readInput } from "../base/files.ts";
import { decodePages } from "../image/decode.ts";
import type { Raster } from "../image/raster.ts";

/** Eight-bit RGBA, such as the `ImageData` of a canvas. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
}

/** A file by its path or `file:` URL, the bytes of a file, or pixels. */
export type Source = string | URL | Uint8Array | ArrayBuffer | Blob | Pixels | Raster;

export interface SourceOptions {
  /** Which page of a PDF or TIFF to read, from 1. Without it, a file of several is refused. */
  readonly page?: number;
  /** A picture with more pixels is refused before it is decoded. */
  readonly maxPixels?: number;
}

/** A source as plain data, which can go to another thread. */
export type Loaded = Raster | { readonly name: string; readonly bytes: Uint8Array };

async function pathOf(url: URL): Promise<string> {
  if (url.protocol === "file:") return (await import("node:url")).default.fileURLToPath(url);
  throw new UsageError(`${url}: platen downloads nothing; fetch it, and pass the Blob`);
}

export async function load(source: Source): Promise<Loaded> {
  if (source instanceof URL) return load(await pathOf(source));
  if (typeof source === "string") {
    return { name: inputName(source), bytes: await readInput(source) };
  }
  if (source instanceof Blob) {
    const name = source instanceof File ? source.name : "image";
    if (source.size > MAX_INPUT_BYTES) {
      throw new InputError(`${name}: larger than the limit of ${MAX_INPUT_BYTES} bytes`);
    }
    return { name, bytes: new Uint8Array(await source.arrayBuffer()) };
  }
  // A test runner may have made the value in another realm, where instanceof fails.
  if (ArrayBuffer.isView(source)) return { name: "image", bytes: bytesOf(source) };
  if (!source || typeof source !== "object" || !("byteLength" in source || "data" in source)) {
    throw new UsageError("a picture is a path, bytes, a Blob, ImageData or a Raster");
  }
  if ("byteLength" in source) return load(new Uint8Array(source));
  if ("depth" in source) return source;
  const { width, height, data } = source;
  if (data.byteLength !== 4 * width * height) {
    throw new UsageError(`${data.byteLength} bytes are not ${width} x ${height} pixels of RGBA`);
  }
  return { width, height, channels: 4, depth: 8, data: bytesOf(data) };
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** With `grey`, a codec may leave out the colours. */
export async function rasterOf(
  loaded: Loaded,
  { page, maxPixels, grey }: SourceOptions & { readonly grey?: boolean } = {},
): Promise<Raster> {
  if (page !== undefined && !(Number.isInteger(page) && page >= 1)) {
    throw new UsageError(`page is a whole number from 1, not ${page}`);
  }
  if (!("bytes" in loaded)) return loaded;
  const { name, bytes } = loaded, pages = [{ first: page ?? 1, last: page ?? 2 }];
  const [first, second] = await Array.fromAsync(
    decodePages(bytes, { name, maxPixels, grey, keepHues: true, pages }),
  );
  if (!second) return first;
  throw new InputError(`${name} has several pages; name one with \`page\`, or use readSheets`);
}
