/** Cutting, turning and mirroring. No pixel changes its value, and every depth is kept. */

import { bytesPerRow, createRaster, type Raster } from "./raster.ts";

export interface Region {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** A copy of a region, which must be in whole pixels and lie inside the raster. */
export function crop(raster: Raster, { x, y, width, height }: Region): Raster {
  if (Math.min(x, y, width, height) < 0 || x + width > raster.width || y + height > raster.height) {
    throw new RangeError(`${width} x ${height} at ${x},${y} lies outside the raster`);
  }
  const result = createRaster({ ...raster, width, height }), { data } = result;
  const fromLength = bytesPerRow(raster), length = bytesPerRow(result);
  const firstBit = x * raster.channels * raster.depth, shift = firstBit & 7;
  for (let row = 0; row < height; row++) {
    const from = (y + row) * fromLength + (firstBit >> 3), to = row * length;
    if (shift === 0) data.set(raster.data.subarray(from, from + length), to);
    else {
      for (let i = 0; i < length; i++) {
        data[to + i] = raster.data[from + i] << shift | raster.data[from + i + 1] >> (8 - shift);
      }
    }
    if (raster.depth === 1) data[to + length - 1] &= 0xff << (-width & 7);
  }
  return result;
}

/** By EXIF orientation: how the stored picture is read so that it comes out upright. */
const ORIENTATIONS: Record<number, { transpose?: true; fromRight?: true; fromBottom?: true }> = {
  2: { fromRight: true },
  3: { fromRight: true, fromBottom: true },
  4: { fromBottom: true },
  5: { transpose: true },
  6: { transpose: true, fromBottom: true },
  7: { transpose: true, fromRight: true, fromBottom: true },
  8: { transpose: true, fromRight: true },
};

/** Columns copied at a time, so that the source rows of a transposition stay in the cache. */
const BAND = 128;

/** Undoes an EXIF or TIFF orientation (1 to 8). Any other value leaves the raster as it is. */
export function orient(raster: Raster, orientation: number): Raster {
  if (!(orientation in ORIENTATIONS)) return raster;
  const { transpose, fromRight, fromBottom } = ORIENTATIONS[orientation];
  const { resolution, depth, data: source } = raster;
  const result = createRaster({
    ...raster,
    ...(transpose && { width: raster.height, height: raster.width }),
    ...(transpose && resolution && { resolution: { x: resolution.y, y: resolution.x } }),
  });

  // Positions in the source count bits at depth 1, and otherwise bytes.
  const pixel = depth === 1 ? 1 : raster.channels * depth / 8;
  const row = bytesPerRow(raster) * (depth === 1 ? 8 : 1);
  const origin = (fromRight ? (raster.width - 1) * pixel : 0) +
    (fromBottom ? (raster.height - 1) * row : 0);
  const across = fromRight ? -pixel : pixel, down = fromBottom ? -row : row;
  const stepX = transpose ? down : across, stepY = transpose ? across : down;
  const { width, height, data } = result, length = bytesPerRow(result);

  function copyRun(from: number, to: number, count: number): void {
    if (depth === 1) {
      for (let x = 0; x < count; x++, from += stepX) {
        data[to + (x >> 3)] |= (source[from >>> 3] >> (~from & 7) & 1) << (~x & 7);
      }
    } else if (pixel === 1) {
      for (let x = 0; x < count; x++, from += stepX) data[to + x] = source[from];
    } else {
      for (let x = 0; x < count; x++, from += stepX) {
        for (let i = 0; i < pixel; i++) data[to++] = source[from + i];
      }
    }
  }
  for (let left = 0; left < width; left += BAND) {
    const count = Math.min(BAND, width - left), offset = depth === 1 ? left >> 3 : left * pixel;
    for (let y = 0; y < height; y++) {
      copyRun(origin + y * stepY + left * stepX, y * length + offset, count);
    }
  }
  return result;
}

/** Turns clockwise by a number of right angles, which may be negative. */
export function rotate(raster: Raster, quarterTurns: number): Raster {
  return orient(raster, [1, 6, 3, 8][quarterTurns & 3]);
}

/** Swaps left and right (`"x"`) or top and bottom (`"y"`). */
export function flip(raster: Raster, axis: "x" | "y"): Raster {
  return orient(raster, axis === "x" ? 2 : 4);
}
