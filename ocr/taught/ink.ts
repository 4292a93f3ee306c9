/** Small bilevel pictures of glyphs. */

import { bytesPerRow, type Raster } from "../../image/raster.ts";
import { crop } from "../../image/transform.ts";

/** 1 for black, 0 for white. */
export function inkAt(bits: Raster, x: number, y: number): number {
  return bits.data[y * bytesPerRow(bits) + (x >> 3)] >> 7 - (x & 7) & 1;
}

/** The picture without its white margins; undefined if it is all white. */
export function trimmed(bits: Raster): Raster | undefined {
  let left = bits.width, top = bits.height, right = 0, bottom = 0;
  for (let y = 0; y < bits.height; y++) {
    for (let x = 0; x < bits.width; x++) {
      if (!inkAt(bits, x, y)) continue;
      left = Math.min(left, x);
      top = Math.min(top, y);
      right = Math.max(right, x + 1);
      bottom = y + 1;
    }
  }
  return right > 0
    ? crop(bits, { x: left, y: top, width: right - left, height: bottom - top })
    : undefined;
}
