/** The ways in which a TIFF's strips and tiles are compressed. Each is loaded when it is met. */

import { damaged, type DecodeContext, truncated, unsupported } from "./codec.ts";
import type { FaxCoding } from "./fax.ts";
import type { Directory } from "./tiff_directory.ts";
import { COMPRESSION, PHOTOMETRIC, TAG } from "./tiff_tags.ts";

/** Fills `output` with the rows of a strip or tile that is `width` pixels wide. */
export type Decompressor = (data: Uint8Array, output: Uint8Array, width: number) => void;

const UNSUPPORTED: Record<number, string> = {
  34661: "JBIG",
  34712: "JPEG 2000",
  34925: "LZMA",
  50000: "Zstandard",
  50001: "WebP",
};

function copy(data: Uint8Array, output: Uint8Array): void {
  if (data.length < output.length) throw truncated();
  output.set(data.subarray(0, output.length));
}

function unpackBits(data: Uint8Array, output: Uint8Array): void {
  for (let from = 0, to = 0; to < output.length;) {
    const code = data[from++];
    if (from + (code < 128 ? code : 0) >= data.length) throw damaged("a strip is incomplete");
    if (code < 128) { for (let i = 0; i <= code; i++) output[to++] = data[from++]; }
    else if (code > 128) output.fill(data[from++], to, to += 257 - code);
  }
}

async function fax(coding: FaxCoding, pixelBits: number): Promise<Decompressor> {
  if (pixelBits !== 1) throw damaged("it has fax data but is not bilevel");
  const { decodeFax } = await import("./fax.ts");
  return (data, output, width) => decodeFax(data, output, width, coding);
}

async function jpeg(
  directory: Directory,
  pixelBits: number,
  context: DecodeContext,
): Promise<Decompressor> {
  const { decodeComponents } = await import("./jpeg.ts");
  const tables = directory.bytes(TAG.jpegTables);
  const isYCbCr = directory.number(TAG.photometric, 0) === PHOTOMETRIC.yCbCr;
  return (data, output, width) => {
    const part = decodeComponents(data, { tables, isYCbCr }, { ...context, grey: false });
    const length = width * part.channels, stride = part.width * part.channels;
    if (
      part.channels * 8 !== pixelBits || stride < length || part.height * length < output.length
    ) {
      throw damaged("its JPEG data does not match its TIFF tags");
    }
    for (let y = 0; y * length < output.length; y++) {
      output.set(part.data.subarray(y * stride, y * stride + length), y * length);
    }
  };
}

export async function loadDecompressor(
  directory: Directory,
  pixelBits: number,
  context: DecodeContext,
): Promise<Decompressor> {
  const compression = directory.number(TAG.compression, COMPRESSION.none);
  switch (compression) {
    case COMPRESSION.none:
      return copy;
    case COMPRESSION.packBits:
      return unpackBits;
    case COMPRESSION.modifiedHuffman:
      return fax("runs", pixelBits);
    case COMPRESSION.group3:
      return fax(directory.number(TAG.t4Options, 0) & 1 ? "group3-2d" : "group3", pixelBits);
    case COMPRESSION.group4:
      return fax("group4", pixelBits);
    case COMPRESSION.jpeg:
      return jpeg(directory, pixelBits, context);
    case COMPRESSION.deflate:
    case COMPRESSION.oldDeflate:
      return (await import("./inflate.ts")).inflateInto;
    case COMPRESSION.lzw: {
      const { decodeLzw } = await import("./lzw.ts");
      // Before TIFF 6, codes were packed as in GIF. The opening clear code tells which.
      return (data, output) =>
        decodeLzw(data, output, { symbolBits: 8, isTiff: !(data[0] === 0 && data[1] & 1) });
    }
    default:
      throw unsupported(`TIFF compression ${UNSUPPORTED[compression] ?? compression}`);
  }
}
