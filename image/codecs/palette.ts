/** Indexed pictures to the smallest kind of raster that holds their colours. */

import { invert, luminance } from "../pixels.ts";
import type { Raster } from "../raster.ts";
import { allocateRaster, type DecodeContext } from "./codec.ts";

export type Colour = readonly [red: number, green: number, blue: number, alpha: number];

/** Rows of 1, 2, 4 or 8 bits a pixel, each starting on a byte. */
export interface IndexedImage {
  readonly width: number;
  readonly height: number;
  readonly bits: number;
  readonly data: Uint8Array;
}

/** Even steps from black to white, one for each value of so many bits. */
export function greyRamp(bits: number): Colour[] {
  return Array.from({ length: 1 << bits }, (_, i) => {
    const grey = Math.round(i * 255 / ((1 << bits) - 1));
    return [grey, grey, grey, 255];
  });
}

/** Opaque colours from entries of `size` bytes that start with red, green and blue. */
export function readColours(bytes: Uint8Array, size = 3): Colour[] {
  return Array.from(
    { length: Math.floor(bytes.length / size) },
    (_, i) => [bytes[i * size], bytes[i * size + 1], bytes[i * size + 2], 255],
  );
}

function lookUpRow(row: Uint8Array, bits: number, table: Uint8Array, to: Uint8Array): void {
  if (bits === 8) { for (let x = 0; x < to.length; x++) to[x] = table[row[x]]; }
  else {
    for (let x = 0, bit = 0, mask = (1 << bits) - 1; x < to.length; x++, bit += bits) {
      to[x] = table[row[bit >> 3] >> (8 - bits - (bit & 7)) & mask];
    }
  }
}

function spreadRow(indices: Uint8Array, table: Uint8Array, channels: number, to: Uint8Array): void {
  for (let x = 0, at = 0; x < indices.length; x++) {
    for (let i = 0; i < channels; i++) to[at++] = table[indices[x] * 4 + i];
  }
}

/** May reuse the image's data. An index that the palette lacks is black. */
export function applyPalette(
  { width, height, bits, data }: IndexedImage,
  palette: readonly Colour[],
  { grey, keepHues }: DecodeContext,
): Raster {
  const colours = Array.from({ length: 1 << bits }, (_, i): Colour => palette[i] ?? [0, 0, 0, 255]);
  const isOpaque = colours.every(([, , , alpha]) => alpha === 255);
  const isGrey = (grey && !keepHues) ||
    colours.every(([red, green, blue]) => red === green && red === blue);
  const greys = Uint8Array.from(colours, ([red, green, blue]) => luminance(red, green, blue));
  const channels = !isOpaque ? 4 : isGrey ? 1 : 3;
  if (channels === 1 && bits === 1 && Math.abs(greys[0] - greys[1]) === 255) {
    const raster: Raster = { width, height, channels, depth: 1, data };
    return greys[0] === 0 ? invert(raster) : raster;
  }
  const inPlace = channels === 1 && bits === 8;
  const format = { width, height, channels, depth: 8 } as const;
  const raster = inPlace ? { ...format, data } : allocateRaster(format);
  if (inPlace && greys.every((value, i) => value === i)) return raster;

  const fromLength = Math.ceil(width * bits / 8), length = width * channels;
  const identity = greys.map((_, i) => i), table = Uint8Array.from(colours.flat());
  const indices = new Uint8Array(width);
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * fromLength);
    const to = raster.data.subarray(y * length, (y + 1) * length);
    if (channels === 1) lookUpRow(row, bits, greys, to);
    else {
      lookUpRow(row, bits, identity, indices);
      spreadRow(indices, table, channels, to);
    }
  }
  return raster;
}
