/** An image of any format inside a bzip2 file, which may be several streams in a row. */

import { type BadImage, damaged, type DecodeContext, type LazyPage, truncated } from "./codec.ts";
import { ByteBuffer } from "./encoder.ts";
import { overLimit, pagesInside, unpackedLimit } from "./packed.ts";

const STREAM_MAGIC = 0x425a68, BLOCK_MAGIC = 0x314159265359, END_MAGIC = 0x177245385090;
const MAX_BLOCK = 900_000, MAX_CODE_LENGTH = 20, GROUP_SIZE = 50;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc << 1 ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

function bad(): BadImage {
  return damaged("bad bzip2 data");
}

class Bits {
  position = 0;

  constructor(readonly bytes: Uint8Array) {}

  one(): number {
    const byte = this.bytes[this.position >>> 3];
    if (byte === undefined) throw truncated();
    return byte >> (~this.position++ & 7) & 1;
  }

  many(count: number): number {
    let value = 0;
    while (count-- > 0) value = 2 * value + this.one();
    return value;
  }
}

function moveToFront(list: Uint8Array, index: number): number {
  const value = list[index];
  for (; index > 0; index--) list[index] = list[index - 1];
  return list[0] = value;
}

/** Reads a Huffman table, and returns a function that reads one of its symbols. */
function readCode(bits: Bits, symbolCount: number): () => number {
  const byLength = Array.from({ length: MAX_CODE_LENGTH + 1 }, (): number[] => []);
  for (let symbol = 0, length = bits.many(5); symbol < symbolCount; symbol++) {
    while (bits.one()) length += bits.one() ? -1 : 1;
    if (length < 1 || length > MAX_CODE_LENGTH) throw bad();
    byLength[length].push(symbol);
  }
  return () => {
    for (let length = 1, rank = 0; length <= MAX_CODE_LENGTH; length++) {
      rank = 2 * rank + bits.one();
      if (rank < byLength[length].length) return byLength[length][rank];
      rank -= byLength[length].length;
    }
    throw bad();
  };
}

/** Reads the last column of a block's sorted rotations into `column`, and returns its length. */
function readColumn(bits: Bits, column: Int32Array): number {
  const used: number[] = [], ranges = bits.many(16);
  for (let byte = 0; byte < 256; byte++) {
    if (ranges & 0x8000 >> (byte >> 4) && bits.one()) used.push(byte);
  }
  const codeCount = bits.many(3), order = Uint8Array.of(0, 1, 2, 3, 4, 5, 6);
  const selectors = Array.from({ length: bits.many(15) }, () => {
    let index = 0;
    while (index < codeCount && bits.one()) index++;
    if (index === codeCount) throw bad();
    return moveToFront(order, index);
  });
  const codes = Array.from({ length: codeCount }, () => readCode(bits, used.length + 2));

  const recent = Uint8Array.from(used);
  for (let count = 0, length = 0, weight = 1; count < GROUP_SIZE * selectors.length; count++) {
    const symbol = codes[selectors[Math.floor(count / GROUP_SIZE)]]();
    if (symbol === used.length + 1) return length;
    // Symbols 0 and 1 are the digits, worth 1 and 2, of a run of the most recent byte.
    const run = symbol < 2 ? weight << symbol : 1;
    if (length + run > MAX_BLOCK) break;
    if (symbol < 2) column.fill(recent[0], length, length + run);
    else column[length] = moveToFront(recent, symbol - 1);
    length += run;
    weight = symbol < 2 ? 2 * weight : 1;
  }
  throw bad();
}

/** Undoes the Burrows-Wheeler transform and the runs inside it. Returns the block's CRC. */
function writeBlock(column: Int32Array, origin: number, output: ByteBuffer): number {
  const starts = new Int32Array(257);
  for (let i = 0; i < column.length; i++) starts[column[i] + 1]++;
  for (let byte = 0; byte < 256; byte++) starts[byte + 1] += starts[byte];
  for (let i = 0; i < column.length; i++) column[starts[column[i] & 0xff]++] |= i << 8;

  let crc = -1;
  for (let i = 0, entry = column[origin], last = -1, run = 0; i < column.length; i++) {
    entry = column[entry >> 8];
    const byte = entry & 0xff, isCount = run === 4;
    run = isCount ? 0 : byte === last ? run + 1 : 1;
    if (!isCount) last = byte;
    for (let copies = isCount ? byte : 1; copies > 0; copies--) {
      output.u8(last);
      crc = crc << 8 ^ CRC_TABLE[crc >>> 24 ^ last];
    }
  }
  return ~crc >>> 0;
}

function unpack(bytes: Uint8Array, limit: number): Uint8Array {
  const bits = new Bits(bytes), output = new ByteBuffer(), column = new Int32Array(MAX_BLOCK);
  while (bits.position + 32 <= 8 * bytes.length && bits.many(32) >>> 8 === STREAM_MAGIC) {
    for (let magic; (magic = bits.many(48)) !== END_MAGIC;) {
      const crc = bits.many(32), isRandomised = bits.one(), origin = bits.many(24);
      if (magic !== BLOCK_MAGIC || isRandomised) throw bad();
      const length = readColumn(bits, column);
      if (origin >= length || writeBlock(column.subarray(0, length), origin, output) !== crc) {
        throw bad();
      }
      if (output.length > limit) throw overLimit(limit);
    }
    // The stream's checksum only combines those of its blocks.
    bits.many(32 + (-bits.position & 7));
  }
  return output.take();
}

export function pages(bytes: Uint8Array, context: DecodeContext): AsyncGenerator<LazyPage> {
  return pagesInside(unpack(bytes, unpackedLimit(context)), context);
}
