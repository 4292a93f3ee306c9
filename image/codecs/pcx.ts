/** ZSoft PCX: packed or planar indices, or 8-bit planes of red, green, blue and alpha. */

import type { Raster } from "../raster.ts";
import {
  allocateBytes,
  allocateRaster,
  checkSize,
  damaged,
  type DecodeContext,
  Fields,
  type LazyPage,
  statedResolution,
  truncated,
  unsupported,
} from "./codec.ts";
import { applyPalette, type Colour, greyRamp, readColours } from "./palette.ts";

const HEADER_SIZE = 128, PALETTE_SIZE = 768, PALETTE_MARK = 12;
const RUN = 0xc0, LONGEST_RUN = 63;
const VERSION_WITHOUT_PALETTE = 3;

/** The sixteen colours of the EGA: blue, green, red and intensity, with brown for dark yellow. */
const EGA_PALETTE = Array.from({ length: 16 }, (_, i): Colour => {
  const level = (bit: number): number => (i & bit ? 170 : 0) + (i & 8 ? 85 : 0);
  return [level(4), i === 6 ? 85 : level(2), level(1), 255];
});

interface Header {
  readonly width: number;
  readonly height: number;
  /** Of one pixel in one plane. */
  readonly bits: number;
  readonly planes: number;
  /** The bytes in one plane of one row. */
  readonly stride: number;
}

/** Returns the rows, and where they end in the file. A run may cross from one row to the next. */
function readRows(file: Fields, length: number): [rows: Uint8Array, end: number] {
  if (file.u8(2) === 0) return [file.slice(HEADER_SIZE, length), HEADER_SIZE + length];
  if (length > LONGEST_RUN * file.bytes.length) throw truncated();
  const rows = allocateBytes(length);
  let at = HEADER_SIZE;
  for (let to = 0; to < length;) {
    const byte = file.u8(at++);
    if (byte < RUN) rows[to++] = byte;
    else rows.fill(file.u8(at++), to, to += byte - RUN);
  }
  return [rows, at];
}

function readPalette(file: Fields, indexBits: number, rowsEnd: number): Colour[] {
  if (indexBits === 8) {
    const at = [file.bytes.length - PALETTE_SIZE - 1, rowsEnd]
      .find((at) => at >= rowsEnd && file.bytes[at] === PALETTE_MARK);
    return at === undefined ? greyRamp(8) : readColours(file.slice(at + 1, PALETTE_SIZE));
  }
  const stated = readColours(file.slice(16, 48)), isStated = file.u8(1) !== VERSION_WITHOUT_PALETTE;
  if (indexBits > 1) return isStated ? stated : EGA_PALETTE;
  return isStated && String(stated[0]) !== String(stated[1]) ? stated : greyRamp(1);
}

function joinColours(rows: Uint8Array, { width, height, planes, stride }: Header): Raster {
  const raster = allocateRaster({ width, height, channels: planes === 4 ? 4 : 3, depth: 8 });
  for (let line = 0; line < height * planes; line++) {
    const from = line * stride, to = (line - line % planes) * width + line % planes;
    for (let x = 0; x < width; x++) raster.data[to + x * planes] = rows[from + x];
  }
  return raster;
}

/** Rows of indices without padding: as they are from one plane, and a byte each from several. */
function joinIndices(
  rows: Uint8Array,
  { width, height, bits, planes, stride }: Header,
): Uint8Array {
  const length = planes === 1 ? Math.ceil(width * bits / 8) : width;
  const indices = allocateBytes(length * height);
  for (let line = 0; line < height * planes; line++) {
    const row = rows.subarray(line * stride), to = Math.floor(line / planes) * length;
    if (planes === 1) indices.set(row.subarray(0, length), to);
    else {
      for (let x = 0; x < width; x++) {
        indices[to + x] |= (row[x >> 3] >> (~x & 7) & 1) << line % planes;
      }
    }
  }
  return indices;
}

function decode(file: Fields, context: DecodeContext): Raster {
  const width = file.u16(8) - file.u16(4) + 1, height = file.u16(10) - file.u16(6) + 1;
  const bits = file.u8(3), planes = file.u8(65), stride = file.u16(66);
  const header: Header = { width, height, bits, planes, stride };
  checkSize(width, height, context);
  const isColour = bits === 8 && (planes === 3 || planes === 4);
  if (!(isColour || planes === 1 || (bits === 1 && planes >= 2 && planes <= 4))) {
    throw unsupported(`PCX with ${planes} planes of ${bits} bits`);
  }
  if (stride < width * bits / 8) throw damaged("its rows are shorter than its width");
  const [rows, end] = readRows(file, stride * planes * height);
  if (isColour) return joinColours(rows, header);
  const image = { width, height, bits: planes === 1 ? bits : 8, data: joinIndices(rows, header) };
  return applyPalette(image, readPalette(file, bits * planes, end), context);
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const file = new Fields(bytes, true);
  yield () => {
    const raster = decode(file, context), x = file.u16(12), y = file.u16(14);
    // Many programs put the size of the picture where its resolution belongs.
    const isSize = x === raster.width && y === raster.height;
    return isSize ? raster : { ...raster, ...statedResolution(x, y) };
  };
}
