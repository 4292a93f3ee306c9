/** Pixels in memory: what codecs and scanners produce, and what the OCR engine reads. */

/** Dots per inch. Faxes and some scanners differ between the axes. */
export interface Resolution {
  readonly x: number;
  readonly y: number;
}

/** Everything about a raster but its pixels. */
export interface RasterFormat {
  readonly width: number;
  readonly height: number;
  /** Grey, grey and alpha, RGB, or RGB and alpha; interleaved, and not premultiplied. */
  readonly channels: 1 | 2 | 3 | 4;
  /** Bits per sample. Depth 1 has one channel. */
  readonly depth: 1 | 8 | 16;
  /** Absent where the source does not state one. */
  readonly resolution?: Resolution;
}

/**
 * An image laid out as in a binary PNM file: rows from the top, each starting on a byte.
 * At depth 1 the leftmost pixel is the highest bit and 1 is black. At depths 8 and 16, 0 is black;
 * 16-bit samples are big-endian.
 */
export interface Raster extends RasterFormat {
  readonly data: Uint8Array;
}

/** The length of one row in bytes. */
export function bytesPerRow({ width, channels, depth }: Omit<RasterFormat, "height">): number {
  return Math.ceil(width * channels * depth / 8);
}

/** A raster of the given format with every byte zero. */
export function createRaster(format: RasterFormat): Raster {
  return { ...format, data: new Uint8Array(bytesPerRow(format) * format.height) };
}
