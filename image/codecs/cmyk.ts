/** Inks to light, without a colour profile. */

import type { Raster } from "../raster.ts";
import { allocateRaster } from "./codec.ts";

/**
 * Takes a raster whose four channels are really C, M, Y and K, and returns 8-bit RGB. Each sample
 * is XORed with its mask to give the light that the ink leaves, as formats differ in their sense.
 */
export function cmykToRgb(inks: Raster, colourMask: number, blackMask: number): Raster {
  const result = allocateRaster({ ...inks, channels: 3, depth: 8 });
  const { data } = result, source = inks.data, size = inks.depth / 8;
  for (let from = 0, to = 0; to < data.length; from += 4 * size) {
    const light = (source[from + 3 * size] ^ blackMask) * 257;
    for (let i = 0; i < 3; i++) {
      data[to++] = (source[from + i * size] ^ colourMask) * light + 0x8080 >> 16;
    }
  }
  return result;
}
