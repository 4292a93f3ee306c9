/** What the decoders have in common: their interface, their failures and checked reading. */

import { bytesPerRow, type Raster, type RasterFormat, type Resolution } from "../raster.ts";

export interface DecodeContext {
  readonly maxPixels: number;
  readonly grey: boolean;
  readonly keepHues?: boolean;
  readonly password?: string;
}

/** Decodes one page. It is called before the next is asked for, or never if the page is skipped. */
export type LazyPage = () => Raster | Promise<Raster>;

export interface Codec {
  pages(bytes: Uint8Array, context: DecodeContext): Iterable<LazyPage> | AsyncIterable<LazyPage>;
}

/** Why a file cannot be read. `decodePages` adds the file's name. */
export class BadImage extends Error {}

export function truncated(): BadImage {
  return new BadImage("the file is truncated");
}

export function damaged(detail: string): BadImage {
  return new BadImage(`the file is damaged: ${detail}`);
}

export function unsupported(feature: string): BadImage {
  return new BadImage(`${feature} is not supported`);
}

/** 22 metres at 1200 dpi. Bounds the work that is done for each row or column. */
const MAX_SIDE = 2 ** 20;

/** Refuses a size that is impossible or over the limit. Call it before allocating. */
export function checkSize(width: number, height: number, { maxPixels }: DecodeContext): void {
  const size = `${width} x ${height} pixels`;
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    throw damaged(`its size is ${size}`);
  }
  if (width * height > maxPixels) {
    throw new BadImage(`${size} is over the limit of ${maxPixels}; raise --max-pixels`);
  }
  if (Math.max(width, height) > MAX_SIDE) {
    throw new BadImage(`${size} is over the limit of ${MAX_SIDE} for one side`);
  }
}

/** Zeroed bytes, in a number that a file asked for. */
export function allocateBytes(length: number): Uint8Array {
  try {
    return new Uint8Array(length);
  } catch (cause) {
    throw new BadImage("there is not enough memory for the image", { cause });
  }
}

/** A zeroed raster, in a format that a file asked for and that has passed `checkSize`. */
export function allocateRaster(format: RasterFormat): Raster {
  return { ...format, data: allocateBytes(bytesPerRow(format) * format.height) };
}

export const CENTIMETRES_PER_INCH = 2.54;
export const METRES_PER_INCH = 0.0254;

/**
 * A stated density in dots per inch, as a property to spread into a raster; none if it is zero.
 * Whole dots per metre cannot say 300 dpi, so what is that close to a whole number becomes it.
 */
export function statedResolution(
  perUnitX: number,
  perUnitY: number,
  unitsPerInch = 1,
): { resolution?: Resolution } {
  const [x, y] = [perUnitX * unitsPerInch, perUnitY * unitsPerInch]
    .map((dpi) => Math.abs(dpi - Math.round(dpi)) < METRES_PER_INCH ? Math.round(dpi) : dpi);
  return x > 0 && y > 0 && Number.isFinite(x + y) ? { resolution: { x, y } } : {};
}

/** Reads fields at given offsets. Reading past the end means that the file is truncated. */
export class Fields {
  readonly #view: DataView;

  constructor(readonly bytes: Uint8Array, readonly littleEndian = false) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  #checked(at: number, length: number): number {
    if (!(at >= 0 && length >= 0 && at + length <= this.bytes.length)) throw truncated();
    return at;
  }

  u8(at: number): number {
    return this.bytes[this.#checked(at, 1)];
  }

  u16(at: number): number {
    return this.#view.getUint16(this.#checked(at, 2), this.littleEndian);
  }

  u32(at: number): number {
    return this.#view.getUint32(this.#checked(at, 4), this.littleEndian);
  }

  i32(at: number): number {
    return this.u32(at) | 0;
  }

  /** Exact up to 2^53, which no real offset reaches. */
  u64(at: number): number {
    return Number(this.#view.getBigUint64(this.#checked(at, 8), this.littleEndian));
  }

  f32(at: number): number {
    return this.#view.getFloat32(this.#checked(at, 4), this.littleEndian);
  }

  slice(at: number, length: number): Uint8Array {
    return this.bytes.subarray(this.#checked(at, length), at + length);
  }

  /** A short tag, with one character for each byte. */
  text(at: number, length: number): string {
    return String.fromCharCode(...this.slice(at, length));
  }
}
