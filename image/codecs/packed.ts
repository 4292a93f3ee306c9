/** What gzip and bzip2 have in common: a limit on the unpacked size, and an image inside. */

import { recogniseFormat } from "../formats.ts";
import { BadImage, type DecodeContext, type LazyPage, unsupported } from "./codec.ts";

const MEBIBYTE = 2 ** 20;

/** Room for the largest page allowed at 8 bytes a pixel, but never over 1 GiB. */
export function unpackedLimit({ maxPixels }: Pick<DecodeContext, "maxPixels">): number {
  return Math.min(1024, Math.ceil(8 * maxPixels / MEBIBYTE) + 1) * MEBIBYTE;
}

export function overLimit(limit: number): BadImage {
  return new BadImage(`it unpacks to over ${limit / MEBIBYTE} MiB; unpack it first`);
}

export async function* pagesInside(
  unpacked: Uint8Array,
  context: DecodeContext,
): AsyncGenerator<LazyPage> {
  const { name, load } = recogniseFormat(unpacked);
  // A file can be made to unpack to itself.
  if (name === "gzip" || name === "bzip2") throw unsupported("a file that is compressed twice");
  yield* (await load()).pages(unpacked, context);
}
