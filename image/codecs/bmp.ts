/**
 * Windows and OS/2 bitmaps: indexed, run-length coded, or with bit fields. No package is used:
 * the best, bmp-ts, cannot read OS/2 files, and takes 8 times as long to make RGBA of a grey page;
 * fast-bmp and decode-bmp lack runs and 16 bits as well.
 */

import type { Raster } from "../raster.ts";
import {
  allocateBytes,
  allocateRaster,
  checkSize,
  damaged,
  type DecodeContext,
  Fields,
  type LazyPage,
  METRES_PER_INCH,
  statedResolution,
  unsupported,
} from "./codec.ts";
import { applyPalette, type Colour, readColours } from "./palette.ts";

const FILE_HEADER_SIZE = 14, OS2_HEADER_SIZE = 12, MASKS_AT = 54;
const PLAIN = 0, RUNS_8 = 1, RUNS_4 = 2, BIT_FIELDS = 3, ALPHA_BIT_FIELDS = 6;

interface Header {
  readonly size: number;
  readonly width: number;
  readonly height: number;
  readonly isTopDown: boolean;
  readonly bits: number;
  readonly compression: number;
  readonly pixelsAt: number;
}

function readHeader(file: Fields): Header {
  const size = file.u32(FILE_HEADER_SIZE), isOs2 = size === OS2_HEADER_SIZE;
  const height = isOs2 ? file.u16(20) : file.i32(22);
  return {
    size,
    width: isOs2 ? file.u16(18) : file.i32(18),
    height: Math.abs(height),
    isTopDown: height < 0,
    bits: file.u16(isOs2 ? 24 : 28),
    compression: size < 20 ? PLAIN : file.u32(30),
    pixelsAt: file.u32(10),
  };
}

function readPalette(file: Fields, { size, bits, pixelsAt }: Header): Colour[] {
  const at = FILE_HEADER_SIZE + size, entrySize = size === OS2_HEADER_SIZE ? 3 : 4;
  return readColours(file.slice(at, Math.min(entrySize << bits, pixelsAt - at)), entrySize)
    .map(([blue, green, red]) => [red, green, blue, 255]);
}

/** Returns a function that gives the stored rows, counted from the top. */
function storedRows(file: Fields, header: Header): (y: number) => Uint8Array {
  const { width, height, bits, isTopDown, pixelsAt } = header;
  const stride = 4 * Math.ceil(width * bits / 32), length = Math.ceil(width * bits / 8);
  const rows = file.slice(pixelsAt, stride * (height - 1) + length);
  return (y) => rows.subarray(stride * (isTopDown ? y : height - 1 - y)).subarray(0, length);
}

/** One index to a byte. Pixels that the runs skip have index 0. */
function decodeRuns(
  file: Fields,
  { width, height, bits, isTopDown, pixelsAt }: Header,
): Uint8Array {
  const END_OF_ROW = 0, END_OF_PICTURE = 1, JUMP = 2;
  const indices = allocateBytes(width * height);
  let x = 0, y = 0;
  const put = (byte: number, i: number): void => {
    const index = bits === 8 ? byte : i & 1 ? byte & 15 : byte >> 4;
    if (x < width) indices[(isTopDown ? y : height - 1 - y) * width + x++] = index;
  };
  for (let at = pixelsAt; y < height;) {
    const count = file.u8(at++), value = file.u8(at++);
    if (count > 0) { for (let i = 0; i < count; i++) put(value, i); }
    else if (value === END_OF_PICTURE) break;
    else if (value === END_OF_ROW) [x, y] = [0, y + 1];
    else if (value === JUMP) [x, y] = [x + file.u8(at++), y + file.u8(at++)];
    else {
      for (let i = 0; i < value; i++) put(file.u8(at + (i * bits >> 3)), i);
      at += 2 * Math.ceil(value * bits / 16);
    }
  }
  return indices;
}

function decodeIndexed(file: Fields, header: Header, context: DecodeContext): Raster {
  const { width, height, bits, compression } = header, palette = readPalette(file, header);
  if (compression !== PLAIN) {
    return applyPalette(
      { width, height, bits: 8, data: decodeRuns(file, header) },
      palette,
      context,
    );
  }
  const rowAt = storedRows(file, header), length = Math.ceil(width * bits / 8);
  const data = allocateBytes(length * height);
  for (let y = 0; y < height; y++) data.set(rowAt(y), y * length);
  return applyPalette({ width, height, bits, data }, palette, context);
}

/** For red, green, blue and, if there is one, alpha. */
function readMasks(file: Fields, { size, bits, compression }: Header): number[] {
  if (compression === PLAIN) return bits === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff];
  const masks = [0, 4, 8].map((offset) => file.u32(MASKS_AT + offset));
  const alpha = size >= 56 || compression === ALPHA_BIT_FIELDS ? file.u32(MASKS_AT + 12) : 0;
  return alpha ? [...masks, alpha] : masks;
}

function decodeDirect(file: Fields, header: Header): Raster {
  const { width, height, bits } = header, masks = readMasks(file, header);
  const rowAt = storedRows(file, header), size = bits / 8, channels = masks.length === 4 ? 4 : 3;
  const raster = allocateRaster({ width, height, channels, depth: 8 }), { data } = raster;
  for (let y = 0; y < height; y++) {
    const row = rowAt(y);
    masks.forEach((mask, channel) => {
      const scale = mask && 255 / mask, byte = [0xff, 0xff00, 0xff0000, 0xff000000].indexOf(mask);
      let to = y * width * channels + channel;
      for (let at = 0; at < row.length; at += size, to += channels) {
        if (byte >= 0 && byte < size) data[to] = row[at + byte];
        else {
          let pixel = 0;
          for (let i = 0; i < size; i++) pixel |= row[at + i] << 8 * i;
          data[to] = ((pixel & mask) >>> 0) * scale + 0.5;
        }
      }
    });
  }
  return raster;
}

const BITS_BY_COMPRESSION: Record<number, readonly number[]> = {
  [PLAIN]: [1, 2, 4, 8, 16, 24, 32],
  [RUNS_8]: [8],
  [RUNS_4]: [4],
  [BIT_FIELDS]: [16, 32],
  [ALPHA_BIT_FIELDS]: [16, 32],
};

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const file = new Fields(bytes, true), header = readHeader(file), { bits, compression } = header;
  checkSize(header.width, header.height, context);
  if (header.pixelsAt < FILE_HEADER_SIZE + header.size) throw damaged("its BMP header is invalid");
  if (!BITS_BY_COMPRESSION[compression]?.includes(bits)) {
    throw unsupported(`BMP compression ${compression} at ${bits} bits`);
  }
  yield () => ({
    ...(bits <= 8 ? decodeIndexed(file, header, context) : decodeDirect(file, header)),
    ...(header.size >= 40 && statedResolution(file.i32(38), file.i32(42), METRES_PER_INCH)),
  });
}
