/** JPEG XL through libjxl, which turns it upright and converts it to sRGB. */

import wrap from "@jsquash/jxl/codec/dec/jxl_dec.js";
import binary from "@jsquash/jxl/codec/dec/jxl_dec.wasm" with { type: "bytes" };
import { boxesIn } from "./boxes.ts";
import { checkSize, type DecodeContext, Fields, type LazyPage, truncated } from "./codec.ts";
import { type Decoder, decodeWith } from "./squoosh.ts";

const DECODER: Decoder = { binary, wrap, bytesPerPixel: 128 };

const SIGNATURE_BITS = 16;
/** The widths that a side may be stored in, chosen by two bits. */
const SIDE_BITS = [9, 13, 18, 30];
/** Width to height, where the header states no width. */
const RATIOS = [[1, 1], [12, 10], [4, 3], [3, 2], [16, 9], [5, 4], [2, 1]];
/** The signature and the longest statement of a size fit in these. */
const HEAD_LENGTH = 12;

/** The first bytes of the codestream, which a container holds whole or in numbered parts. */
function headOf(bytes: Uint8Array): Fields {
  if (bytes[0] === 0xff) return new Fields(bytes);
  const head: number[] = [];
  for (const { type, body } of boxesIn(new Fields(bytes))) {
    const start = type === "jxlp" ? 4 : 0;
    if (type === "jxlc" || start) head.push(...body.bytes.subarray(start, start + HEAD_LENGTH));
    if (head.length >= HEAD_LENGTH) return new Fields(Uint8Array.from(head));
  }
  throw truncated();
}

function sizeOf(head: Fields): { width: number; height: number } {
  let at = SIGNATURE_BITS;
  const bits = (count: number): number => {
    let value = 0;
    for (let i = 0; i < count; i++, at++) value |= (head.u8(at >> 3) >> (at & 7) & 1) << i;
    return value;
  };
  const isSmall = bits(1) === 1;
  const side = (): number => isSmall ? 8 * (bits(5) + 1) : bits(SIDE_BITS[bits(2)]) + 1;
  const height = side(), ratio = RATIOS[bits(3) - 1];
  return { width: ratio ? Math.floor(height * ratio[0] / ratio[1]) : side(), height };
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const size = sizeOf(headOf(bytes));
  checkSize(size.width, size.height, context);
  yield () => decodeWith(DECODER, bytes, size, context);
}
