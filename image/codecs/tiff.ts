/** TIFF and BigTIFF: from the planes of each page to its colours. Thumbnails are not pages. */

import { hasAlpha, invert } from "../pixels.ts";
import type { Raster, RasterFormat } from "../raster.ts";
import { orient } from "../transform.ts";
import { cmykToRgb } from "./cmyk.ts";
import {
  allocateBytes,
  allocateRaster,
  checkSize,
  damaged,
  type DecodeContext,
  type LazyPage,
  unsupported,
} from "./codec.ts";
import { applyPalette, type Colour } from "./palette.ts";
import { type Directory, readDirectories } from "./tiff_directory.ts";
import { type Layout, readPlanes } from "./tiff_planes.ts";
import { ALPHA, COMPRESSION, PHOTOMETRIC, TAG } from "./tiff_tags.ts";

const MAX_SAMPLES = 8;
const REDUCED_OR_MASK = 0b101;
const SIGNED = 2, FLOAT = 3;

const COLOUR_COUNTS: Record<number, number> = {
  [PHOTOMETRIC.whiteIsZero]: 1,
  [PHOTOMETRIC.blackIsZero]: 1,
  [PHOTOMETRIC.palette]: 1,
  [PHOTOMETRIC.rgb]: 3,
  [PHOTOMETRIC.yCbCr]: 3,
  [PHOTOMETRIC.cmyk]: 4,
};

function readLayout(directory: Directory, context: DecodeContext): Layout {
  const width = directory.number(TAG.width, 0), height = directory.number(TAG.height, 0);
  checkSize(width, height, context);
  const count = directory.number(TAG.samplesPerPixel, 1);
  const [bits = 1, ...others] = directory.numbers(TAG.bitsPerSample, Math.min(count, MAX_SAMPLES));
  const within = (value: number, max: number): boolean =>
    Number.isInteger(value) && value >= 1 && value <= max;
  if (!within(count, MAX_SAMPLES)) throw unsupported(`TIFF with ${count} samples in a pixel`);
  const isFloat = directory.number(TAG.sampleFormat, 1) === FLOAT;
  if (!within(bits, 32) || others.some((other) => other !== bits) || (isFloat && bits !== 32)) {
    throw unsupported(`TIFF with samples of ${[bits, ...others].join(", ")} bits`);
  }
  const planeCount = directory.number(TAG.planarConfiguration, 1) === 2 ? count : 1;
  return { width, height, bits, planeCount, samples: count / planeCount };
}

/** A plane with samples of any size and kind, as unsigned ones of 8 bits or (if larger) 16. */
function widen(plane: Uint8Array, layout: Layout, sampleFormat: number): Uint8Array {
  const { width, height, bits, samples } = layout, count = width * samples;
  if ((bits === 8 || bits === 16) && sampleFormat !== SIGNED) return plane;
  const size = bits > 8 ? 2 : 1, result = allocateBytes(count * height * size);
  const kept = Math.min(bits, 16), scale = (256 ** size - 1) / (2 ** kept - 1);
  const signBit = sampleFormat === SIGNED ? 1 << kept - 1 : 0, view = new DataView(plane.buffer);
  for (let y = 0, row = 0, to = 0; y < height; y++, row += Math.ceil(count * bits / 8)) {
    for (let bit = 0; bit < count * bits; bit += bits) {
      const at = row + (bit >> 3),
        window = plane[at] << 24 | plane[at + 1] << 16 | plane[at + 2] << 8;
      const value = sampleFormat === FLOAT
        ? Math.round(Math.max(0, Math.min(1, view.getFloat32(at))) * 0xffff)
        : Math.round((window << (bit & 7) >>> 32 - kept ^ signBit) * scale);
      if (size === 2) result[to++] = value >> 8;
      result[to++] = value;
    }
  }
  return result;
}

/** The first samples of each pixel, side by side. */
function interleave(planes: Uint8Array[], { samples }: Layout, format: RasterFormat): Raster {
  if (samples === format.channels) return { ...format, data: planes[0] };
  const raster = allocateRaster(format), { data } = raster;
  const size = format.depth / 8, pixel = format.channels * size;
  for (let byte = 0; byte < pixel; byte++) {
    const plane = planes[Math.floor(byte / (samples * size))], step = samples * size;
    for (let to = byte, from = byte % step; to < data.length; to += pixel, from += step) {
      data[to] = plane[from];
    }
  }
  return raster;
}

/** Maps each colour sample in place, given its pixel's alpha and the largest value. */
function mapColours(
  raster: Raster,
  map: (value: number, alpha: number, max: number) => number,
): void {
  const { channels, depth, data } = raster, size = depth / 8, max = 2 ** depth - 1;
  const read = (at: number): number => size === 1 ? data[at] : data[at] << 8 | data[at + 1];
  for (let pixel = 0; pixel < data.length; pixel += channels * size) {
    const alphaAt = pixel + (channels - 1) * size, alpha = read(alphaAt);
    for (let at = pixel; at < alphaAt; at += size) {
      const value = Math.min(max, Math.round(map(read(at), alpha, max)));
      data[at] = value >> depth - 8;
      data[at + size - 1] = value;
    }
  }
}

function readColourMap(directory: Directory, bits: number): Colour[] {
  const count = 1 << bits, map = directory.numbers(TAG.colourMap, 3 * count);
  if (map.length < 3 * count) throw damaged("its palette is incomplete");
  // Some programs write 8-bit values where 16 are due.
  const shift = map.some((value) => value > 255) ? 8 : 0;
  return Array.from(
    { length: count },
    (_, i) => [map[i] >> shift, map[count + i] >> shift, map[2 * count + i] >> shift, 255],
  );
}

/** The JPEG of TIFF 6.0, long withdrawn, where it is an ordinary stream that is split in two. */
async function decodeOldJpeg(directory: Directory, context: DecodeContext): Promise<Raster> {
  const { file } = directory, strips = directory.numbers(TAG.stripOffsets, 2);
  const start = directory.number(TAG.jpegInterchange, 0) || (strips[0] ?? 0);
  const length = directory.number(TAG.jpegInterchangeLength, 0);
  if (file.u8(start) !== 0xff || file.u8(start + 1) !== 0xd8) {
    throw unsupported("old-style JPEG in TIFF, without a JPEG header,");
  }
  let stream = file.bytes.subarray(start);
  if (strips.length === 1 && length > 0 && strips[0] > start + length) {
    const strip = file.slice(strips[0], directory.number(TAG.stripByteCounts, 0));
    stream = allocateBytes(file.slice(start, length).length + strip.length);
    stream.set(file.slice(start, length));
    stream.set(strip, length);
  }
  return (await import("./jpeg.ts")).decodeJpeg(stream, context);
}

async function decodePixels(directory: Directory, context: DecodeContext): Promise<Raster> {
  const layout = readLayout(directory, context), { width, height, bits, planeCount } = layout;
  if (directory.number(TAG.compression, 1) === COMPRESSION.oldJpeg) {
    return decodeOldJpeg(directory, context);
  }
  const sampleCount = layout.samples * planeCount;
  const { whiteIsZero, blackIsZero, rgb, palette, cmyk, yCbCr } = PHOTOMETRIC;
  const usual = sampleCount >= 3 ? rgb : bits === 1 ? whiteIsZero : blackIsZero;
  const photometric = directory.number(TAG.photometric, usual);
  const colourCount = photometric === yCbCr && sampleCount === 1 ? 1 : COLOUR_COUNTS[photometric];
  if (!(colourCount <= sampleCount) || (photometric === yCbCr && planeCount > 1)) {
    throw unsupported(`TIFF colour space ${photometric} with ${sampleCount} samples`);
  }
  if (photometric === palette && (8 % bits !== 0 || layout.samples > 1)) {
    throw unsupported(`a TIFF palette with ${sampleCount} samples of ${bits} bits`);
  }

  const planes = await readPlanes(directory, layout, context), [data] = planes;
  if (photometric === palette) {
    return applyPalette({ width, height, bits, data }, readColourMap(directory, bits), context);
  }
  if (bits === 1 && sampleCount === 1) {
    const raster: Raster = { width, height, channels: 1, depth: 1, data };
    return photometric === whiteIsZero ? raster : invert(raster);
  }

  const alpha = directory.number(TAG.extraSamples, ALPHA.straight);
  const addsAlpha = sampleCount > colourCount && alpha !== 0 && photometric !== cmyk;
  const channels = colourCount + Number(addsAlpha) as RasterFormat["channels"];
  const sampleFormat = directory.number(TAG.sampleFormat, 1);
  const raster = interleave(
    planes.map((plane) => widen(plane, layout, sampleFormat)),
    layout,
    { width, height, channels, depth: bits > 8 ? 16 : 8 },
  );
  if (photometric === cmyk) return cmykToRgb(raster, 0xff, 0xff);
  if (!hasAlpha(raster)) return photometric === whiteIsZero ? invert(raster) : raster;
  if (photometric === whiteIsZero) mapColours(raster, (value, _, max) => max - value);
  if (alpha === ALPHA.premultiplied) {
    mapColours(raster, (value, opacity, max) => opacity && value * max / opacity);
  }
  return raster;
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const lazyPage = (directory: Directory): LazyPage => async () => {
    const raster = { ...await decodePixels(directory, context), ...directory.resolution() };
    return orient(raster, directory.number(TAG.orientation, 1));
  };
  let thumbnail: Directory | undefined, hasPages = false;
  for (const directory of readDirectories(bytes)) {
    if (directory.number(TAG.subfileType, 0) & REDUCED_OR_MASK) thumbnail ??= directory;
    else {
      hasPages = true;
      yield lazyPage(directory);
    }
  }
  if (!hasPages && thumbnail) yield lazyPage(thumbnail);
}
