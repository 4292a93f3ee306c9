/** PNG samples that are in linear light, or near it, look far too dark unless they become sRGB. */

import { hasAlpha } from "../pixels.ts";
import type { Raster } from "../raster.ts";

function toSrgb(light: number): number {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
}

/** Converts in place from samples that are light to the power of `gamma`. */
export function correctGamma(raster: Raster, gamma: number): void {
  const { channels, depth, data } = raster, size = depth / 8, max = 2 ** depth - 1;
  if (depth === 1) return;
  const table = Uint16Array.from(
    { length: max + 1 },
    (_, sample) => max * toSrgb((sample / max) ** (1 / gamma)) + 0.5,
  );
  const colourLength = size * (channels - Number(hasAlpha(raster)));
  for (let pixel = 0; pixel < data.length; pixel += size * channels) {
    for (let at = pixel; at < pixel + colourLength; at += size) {
      const value = table[size === 1 ? data[at] : data[at] << 8 | data[at + 1]];
      data[at] = value >> depth - 8;
      data[at + size - 1] = value;
    }
  }
}
