/** Conversions between depths and channel counts. */

import { bytesPerRow, createRaster, type Raster, type RasterFormat } from "./raster.ts";

export type PixelFormat = Pick<RasterFormat, "channels" | "depth">;

export interface ConvertOptions extends Partial<PixelFormat> {
  /** At depth 1, greys below this (of 255) become black. */
  readonly threshold?: number;
}

/** The weights of ITU-R BT.601 in 256ths. Works at either depth. */
export function luminance(red: number, green: number, blue: number): number {
  return (77 * red + 150 * green + 29 * blue + 128) >> 8;
}

export function hasAlpha({ channels }: Pick<RasterFormat, "channels">): boolean {
  return channels % 2 === 0;
}

/** Reads a row's samples as 16-bit numbers. */
function unpackRow(row: Uint8Array, depth: number, samples: Uint16Array): void {
  const count = samples.length;
  if (depth === 8) { for (let i = 0; i < count; i++) samples[i] = row[i] * 257; }
  else if (depth === 16) {
    for (let i = 0; i < count; i++) samples[i] = row[2 * i] << 8 | row[2 * i + 1];
  } else for (let i = 0; i < count; i++) samples[i] = (row[i >> 3] >> (~i & 7) & 1) - 1;
}

function packRow(samples: Uint16Array, depth: number, threshold: number, row: Uint8Array): void {
  for (let i = 0; i < samples.length; i++) {
    const sample = samples[i];
    if (depth === 8) row[i] = sample >> 8;
    else if (depth === 16) {
      row[2 * i] = sample >> 8;
      row[2 * i + 1] = sample;
    } else if (sample >> 8 < threshold) row[i >> 3] |= 0x80 >> (i & 7);
  }
}

function mixChannels(from: Uint16Array, fromCount: number, to: Uint16Array, toCount: number): void {
  const colourStep = fromCount > 2 ? 1 : 0, keepsAlpha = toCount % 2 === 0;
  for (let i = 0, at = 0; i < from.length; i += fromCount) {
    let red = from[i], green = from[i + colourStep], blue = from[i + 2 * colourStep];
    const alpha = fromCount % 2 === 0 ? from[i + fromCount - 1] : 0xffff;
    if (alpha !== 0xffff && !keepsAlpha) {
      const opacity = alpha / 0xffff, paper = 0xffff - alpha + 0.5;
      red = red * opacity + paper | 0;
      green = green * opacity + paper | 0;
      blue = blue * opacity + paper | 0;
    }
    if (toCount > 2) {
      to[at++] = red;
      to[at++] = green;
      to[at++] = blue;
    } else to[at++] = luminance(red, green, blue);
    if (keepsAlpha) to[at++] = alpha;
  }
}

/**
 * The raster at another depth or channel count, or itself if nothing changes. Where alpha is
 * dropped, the picture is laid over white. Depth 1 implies one channel.
 */
export function convertRaster(raster: Raster, options: ConvertOptions): Raster {
  const { width, height } = raster, { threshold = 128 } = options;
  const channels = options.depth === 1 ? 1 : options.channels ?? raster.channels;
  const depth = options.depth ?? (raster.depth === 1 && channels > 1 ? 8 : raster.depth);
  if (channels === raster.channels && depth === raster.depth) return raster;

  const result = createRaster({ ...raster, channels, depth });
  const fromLength = bytesPerRow(raster), toLength = bytesPerRow(result);
  const samples = new Uint16Array(width * raster.channels);
  const mixed = channels === raster.channels ? samples : new Uint16Array(width * channels);
  for (let y = 0; y < height; y++) {
    unpackRow(raster.data.subarray(y * fromLength), raster.depth, samples);
    if (mixed !== samples) mixChannels(samples, raster.channels, mixed, channels);
    packRow(mixed, depth, threshold, result.data.subarray(y * toLength));
  }
  return result;
}

/** The raster as 8-bit grey, laid over white. */
export function toGrey(raster: Raster): Raster {
  return convertRaster(raster, { channels: 1, depth: 8 });
}

/** Flips every bit in place: black for white at any depth. */
export function invertBytes(data: Uint8Array): void {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  let at = 0;
  for (; at + 4 <= data.length; at += 4) view.setInt32(at, ~view.getInt32(at, true), true);
  for (; at < data.length; at++) data[at] ^= 0xff;
}

/** Swaps black and white in place, in a raster without alpha. Bits that pad a row become 0. */
export function invert(raster: Raster): Raster {
  const { width, depth, data } = raster, length = bytesPerRow(raster);
  invertBytes(data);
  if (depth !== 1) return raster;
  for (let last = length - 1; last < data.length; last += length) {
    data[last] &= 0xff << (-width & 7);
  }
  return raster;
}
