/** An image of any format inside a gzip file. */

import { gunzipSync } from "node:zlib";
import { damaged, type DecodeContext, type LazyPage } from "./codec.ts";
import { overLimit, pagesInside, unpackedLimit } from "./packed.ts";

export function unpack(bytes: Uint8Array, limit: number): Uint8Array {
  try {
    const unpacked = gunzipSync(bytes, { maxOutputLength: limit, chunkSize: 1 << 20 });
    return new Uint8Array(unpacked.buffer, unpacked.byteOffset, unpacked.length);
  } catch (error) {
    throw error instanceof RangeError ? overLimit(limit) : damaged("bad or incomplete gzip data");
  }
}

export function pages(bytes: Uint8Array, context: DecodeContext): AsyncGenerator<LazyPage> {
  return pagesInside(unpack(bytes, unpackedLimit(context)), context);
}
