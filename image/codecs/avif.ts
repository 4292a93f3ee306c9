/** AVIF through libavif, which leaves cropping and turning to its caller. Of a sequence, the first frame. */

import wrap from "@jsquash/avif/codec/dec/avif_dec.js";
import binary from "@jsquash/avif/codec/dec/avif_dec.wasm" with { type: "bytes" };
import type { Raster } from "../raster.ts";
import { crop, flip, rotate } from "../transform.ts";
import { type Box, boxesIn, checkComplete, findBox } from "./boxes.ts";
import { checkSize, damaged, type DecodeContext, Fields, type LazyPage } from "./codec.ts";
import { type Decoder, decodeWith } from "./squoosh.ts";

const DECODER: Decoder = { binary, wrap, bytesPerPixel: 48 };
/** Some boxes start with a byte of version and three of flags. */
const FULL_HEADER = 4;
const BIT_DEPTH = 8;

/** The properties of the main picture, in the order in which they apply. */
function propertiesOf(file: Fields): Box[] {
  const meta = findBox(file, "meta"), primary = findBox(meta, "pitm", FULL_HEADER);
  const properties = findBox(meta, "iprp", FULL_HEADER);
  const list = findBox(properties, "ipco"), links = findBox(properties, "ipma");
  if (!primary || !list || !links) throw damaged("it has no picture");
  const wanted = primary.u8(0) === 0 ? primary.u16(FULL_HEADER) : primary.u32(FULL_HEADER);
  const all = [...boxesIn(list)],
    idSize = links.u8(0) === 0 ? 2 : 4,
    linkSize = 1 + (links.u8(3) & 1);
  for (let left = links.u32(FULL_HEADER), at = FULL_HEADER + 4; left > 0; left--) {
    const item = idSize === 2 ? links.u16(at) : links.u32(at), count = links.u8(at + idSize);
    const first = at + idSize + 1;
    at = first + count * linkSize;
    if (item !== wanted) continue;
    // The top bit marks a property as essential, and the rest counts from 1.
    const place = (i: number): number =>
      linkSize === 1 ? links.u8(first + i) & 0x7f : links.u16(first + 2 * i) & 0x7fff;
    return Array.from({ length: count }, (_, i) => all[place(i) - 1]).filter(Boolean);
  }
  throw damaged("it has no picture");
}

/** Four fractions: a size, and how far its centre is from the picture's. One that does not fit is ignored. */
function cropped(raster: Raster, aperture: Fields): Raster {
  const [across, down, right, below] = [0, 8, 16, 24].map((at) =>
    aperture.i32(at) / aperture.u32(at + 4)
  );
  const width = Math.round(across), height = Math.round(down);
  const x = Math.floor(right + (raster.width - width) / 2),
    y = Math.floor(below + (raster.height - height) / 2);
  const fits = x >= 0 && y >= 0 && width > 0 && height > 0 &&
    x + width <= raster.width && y + height <= raster.height;
  return fits ? crop(raster, { x, y, width, height }) : raster;
}

function transformed(raster: Raster, { type, body }: Box): Raster {
  if (type === "clap") return cropped(raster, body);
  // The file counts quarter turns against the clock.
  if (type === "irot") return rotate(raster, -body.u8(0) & 3);
  return type === "imir" ? flip(raster, body.u8(0) & 1 ? "x" : "y") : raster;
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const file = new Fields(bytes);
  checkComplete(file);
  const properties = propertiesOf(file),
    size = properties.find(({ type }) => type === "ispe")?.body;
  if (!size) throw damaged("it states no size");
  const width = size.u32(FULL_HEADER), height = size.u32(FULL_HEADER + 4);
  checkSize(width, height, context);
  yield async () =>
    properties.reduce(
      transformed,
      await decodeWith(DECODER, bytes, { width, height }, context, BIT_DEPTH),
    );
}
