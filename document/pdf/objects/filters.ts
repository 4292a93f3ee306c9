/** Decodes the streams that hold objects, drawing operators and metadata. Pictures stay as they are. */

import { constants, deflateSync, inflateRawSync } from "node:zlib";
import { ByteBuffer } from "../../../image/codecs/encoder.ts";
import { bytesOf } from "../file.ts";
import { fromLooseHex } from "./parser.ts";
import { BadPdf, type Dict, dict, Name, Stream, textOf } from "./values.ts";

/** A filter's numeric parameter, or its default. */
export type Parameters = (key: string, usual: number) => number;

/** Far over any real page's operators, and within what a string can hold. */
const MAX_DECODED_BYTES = 1 << 28;

function checkLength(length: number): void {
  if (length > MAX_DECODED_BYTES) {
    throw new BadPdf(`a stream unpacks to over ${MAX_DECODED_BYTES >> 20} MB`);
  }
}

/** Viewers ask for neither the checksum nor the end mark, so many files lack them. */
function flate(data: Uint8Array): Uint8Array {
  try {
    const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: MAX_DECODED_BYTES };
    const { buffer, byteOffset, length } = inflateRawSync(data.subarray(2), options);
    return new Uint8Array(buffer, byteOffset, length);
  } catch (cause) {
    throw new BadPdf("a compressed stream is damaged or too large", { cause });
  }
}

const LZW_CLEAR = 256, LZW_END = 257, LZW_CODES = 4096;

/** Unlike TIFF's, its length is not known beforehand. */
function lzw(data: Uint8Array, parameters: Parameters): Uint8Array {
  const early = parameters("EarlyChange", 1);
  const table = Array.from({ length: LZW_END + 1 }, (_, code) => String.fromCharCode(code));
  let output = "", last = "", bits = 0, count = 0;
  for (const byte of data) {
    const width = Math.min(12, 32 - Math.clz32(table.length + early));
    bits = bits << 8 | byte;
    if ((count += 8) < width) continue;
    const code = bits >> (count -= width) & (1 << width) - 1;
    if (code === LZW_END) break;
    if (code === LZW_CLEAR) {
      table.length = LZW_END + 1;
      last = "";
      continue;
    }
    const entry = table[code] ?? last + last.charAt(0);
    if (last && table.length < LZW_CODES) table.push(last + entry[0]);
    checkLength((output += last = entry).length);
  }
  return bytesOf(output);
}

function ascii85(data: Uint8Array): Uint8Array {
  const text = textOf(data).replace(/~.*|[^!-uz]/gs, "").replaceAll("z", "!!!!!");
  const padded = text.padEnd(5 * Math.ceil(text.length / 5), "u");
  const output = new DataView(new ArrayBuffer(padded.length / 5 * 4));
  for (let group = 0; 5 * group < padded.length; group++) {
    let sum = 0;
    for (let i = 0; i < 5; i++) sum = 85 * sum + padded.charCodeAt(5 * group + i) - 33;
    output.setUint32(4 * group, sum);
  }
  return new Uint8Array(output.buffer, 0, output.byteLength - (padded.length - text.length));
}

function runLength(data: Uint8Array): Uint8Array {
  const output = new ByteBuffer();
  for (let at = 0; at < data.length && data[at] !== 128;) {
    const count = data[at++];
    if (count < 128) output.append(data.subarray(at, at += count + 1));
    else output.append(new Uint8Array(257 - count).fill(data[at++]));
    checkLength(output.length);
  }
  return output.take();
}

function paeth(left: number, above: number, corner: number): number {
  const [a, b, c] = [left, above, corner].map((one) => Math.abs(left + above - corner - one));
  return a <= b && a <= c ? left : b <= c ? above : corner;
}

const NO_PREDICTOR = 1, TIFF_PREDICTOR = 2, PNG_SUB = 1;

function unpredict(data: Uint8Array, parameters: Parameters): Uint8Array {
  const predictor = parameters("Predictor", NO_PREDICTOR);
  if (predictor === NO_PREDICTOR) return data;
  const bits = parameters("Colors", 1) * parameters("BitsPerComponent", 8);
  const pixel = Math.ceil(bits / 8), length = Math.ceil(parameters("Columns", 1) * bits / 8);
  if (!(length >= 1 && pixel >= 1)) throw new BadPdf("a stream has rows of no length");
  const tag = predictor === TIFF_PREDICTOR ? 0 : 1;
  const output = new Uint8Array(data.length - tag * Math.ceil(data.length / (length + 1)));
  for (let to = 0, from = 0, kind = PNG_SUB; to < output.length; to++) {
    const x = to % length;
    if (x === 0 && tag) kind = data[from++];
    const left = x < pixel ? 0 : output[to - pixel], above = output[to - length] ?? 0;
    const corner = x < pixel ? 0 : output[to - length - pixel] ?? 0;
    output[to] = data[from++] + ([0, left, above, left + above >> 1][kind] ??
      paeth(left, above, corner));
  }
  return output;
}

const FILTERS = new Map<string, (data: Uint8Array, parameters: Parameters) => Uint8Array>([
  ["FlateDecode", (data, parameters) => unpredict(flate(data), parameters)],
  ["LZWDecode", (data, parameters) => unpredict(lzw(data, parameters), parameters)],
  ["ASCII85Decode", ascii85],
  ["ASCIIHexDecode", fromLooseHex],
  ["RunLengthDecode", runLength],
  ["Crypt", (data) => data],
]);

export function applyFilter(name: string, data: Uint8Array, parameters: Parameters): Uint8Array {
  const filter = FILTERS.get(name);
  if (!filter) throw new BadPdf("a stream has a filter that platen does not know");
  return filter(data, parameters);
}

/** A new stream of `data`, with the entries of `base` that do not say how it is stored. */
export function compressed(data: Uint8Array, base?: Dict): Stream {
  const stored = new Uint8Array(deflateSync(data));
  const entries = { Filter: new Name("FlateDecode"), DecodeParms: undefined, DL: undefined };
  return new Stream(dict(entries, base), () => stored);
}
