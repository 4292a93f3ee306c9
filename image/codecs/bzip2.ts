/** An image of any format inside a bzip2 file, which may be several streams in a row. */

// @ts-types="./bzip2.d.ts"
import bunzip from "@openpgp/seek-bzip";
import { BadImage, damaged, type DecodeContext, type LazyPage, truncated } from "./codec.ts";
import { ByteBuffer } from "./encoder.ts";
import { overLimit, pagesInside, unpackedLimit } from "./packed.ts";

/** The package gets its bytes one by one: given an array, it takes a cut-off file for a whole one. */
export function unpack(bytes: Uint8Array, limit: number): Uint8Array {
  const output = new ByteBuffer();
  let at = 0;
  const source = Object.assign(new bunzip.Stream(), {
    readByte(): number {
      if (at === bytes.length) throw truncated();
      return bytes[at++];
    },
  });
  const sink = {
    writeByte(byte: number): void {
      if (output.length === limit) throw overLimit(limit);
      output.u8(byte);
    },
  };
  try {
    while (String.fromCharCode(...bytes.subarray(at, at + 3)) === "BZh") {
      bunzip.decode(source, sink);
    }
  } catch (error) {
    throw error instanceof BadImage ? error : damaged("bad bzip2 data");
  }
  return output.take();
}

export function pages(bytes: Uint8Array, context: DecodeContext): AsyncGenerator<LazyPage> {
  return pagesInside(unpack(bytes, unpackedLimit(context)), context);
}
