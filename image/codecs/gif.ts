/**
 * The first frame of a GIF, without the empty screen that may surround it. No package is used:
 * omggif, gifuct-js and modern-gif make up the rest of a picture whose data ends early, and
 * take 4 to 18 times as long on a page. TIFF needs the LZW code anyway.
 */

import {
  allocateBytes,
  checkSize,
  damaged,
  type DecodeContext,
  Fields,
  type LazyPage,
} from "./codec.ts";
import { ByteBuffer } from "./encoder.ts";
import { decodeLzw } from "./lzw.ts";
import { applyPalette, type Colour, greyRamp, readColours } from "./palette.ts";

const EXTENSION = 0x21, FRAME = 0x2c, GRAPHIC_CONTROL = 0xf9;
const HAS_PALETTE = 0x80, IS_INTERLACED = 0x40;

function deinterlace(stored: Uint8Array, width: number): Uint8Array {
  const rows = allocateBytes(stored.length);
  let from = 0;
  for (const [top, step] of [[0, 8], [4, 8], [2, 4], [1, 2]]) {
    for (let to = top * width; to < rows.length; to += step * width) {
      rows.set(stored.subarray(from, from += width), to);
    }
  }
  return rows;
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const file = new Fields(bytes, true);
  let at = 13, clearIndex = -1;
  const take = (length: number): Uint8Array => file.slice((at += length) - length, length);
  const takePalette = (flags: number): Colour[] | undefined =>
    flags & HAS_PALETTE ? readColours(take(6 << (flags & 7))) : undefined;
  function takeBlocks(): Uint8Array {
    const joined = new ByteBuffer();
    for (let length; (length = file.u8(at++)) > 0;) joined.append(take(length));
    return joined.take();
  }

  const globalPalette = takePalette(file.u8(10));
  while (file.u8(at) === EXTENSION) {
    const [, label] = take(2), content = takeBlocks();
    if (label === GRAPHIC_CONTROL) clearIndex = content[0] & 1 ? content[3] : -1;
  }
  if (file.u8(at) !== FRAME) throw damaged("it has no picture");
  const frame = new Fields(take(10), true), flags = frame.u8(9);
  const width = frame.u16(5), height = frame.u16(7);
  checkSize(width, height, context);
  const palette = [...takePalette(flags) ?? globalPalette ?? greyRamp(8)];
  if (clearIndex >= 0) palette[clearIndex] = [255, 255, 255, 0];
  const [symbolBits] = take(1), codes = takeBlocks();
  if (symbolBits < 1 || symbolBits > 11) throw damaged("its LZW code size is invalid");

  yield () => {
    const stored = allocateBytes(width * height);
    decodeLzw(codes, stored, { symbolBits, isTiff: false });
    const data = flags & IS_INTERLACED ? deinterlace(stored, width) : stored;
    return applyPalette({ width, height, bits: 8, data }, palette, context);
  };
}
