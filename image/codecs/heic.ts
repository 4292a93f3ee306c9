/** HEIC has no decoder that platen may carry, so the host supplies one. See `ffi/system_codecs.ts`. */

import { suppliedCodecs } from "../supplied_codecs.ts";
import { checkComplete } from "./boxes.ts";
import { BadImage, type DecodeContext, Fields, type LazyPage } from "./codec.ts";

export async function* pages(bytes: Uint8Array, context: DecodeContext): AsyncGenerator<LazyPage> {
  if (!suppliedCodecs.heic) {
    throw new BadImage("HEIC needs libheif, which only Deno can load; convert it to JPEG or PNG");
  }
  checkComplete(new Fields(bytes));
  yield* (await suppliedCodecs.heic()).pages(bytes, context);
}
