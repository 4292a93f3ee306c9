/** JPEG and PNG data taken into a PDF without decoding. Both expect a file that has been decoded. */

import { Fields } from "../../image/codecs/codec.ts";
import { ByteBuffer } from "../../image/codecs/encoder.ts";
import { exifOrientation } from "../../image/codecs/exif.ts";
import type { RasterFormat } from "../../image/raster.ts";
import type { Picture } from "./picture.ts";

const BASELINE = 0xc0, PROGRESSIVE = 0xc2, START_OF_SCAN = 0xda, EXIF = 0xe1, ADOBE = 0xee;

/**
 * Undefined for other files, and for kinds of JPEG that PDF readers do not know. A scanner's header
 * may state more lines than there are, which readers would fill with grey; `decoded` corrects that.
 */
export function jpegPicture(data: Uint8Array, decoded?: RasterFormat): Picture | undefined {
  if (data[0] !== 0xff || data[1] !== 0xd8) return undefined;
  const fields = new Fields(data);
  let frame = 0, orientation: number | undefined, isInverted = false;
  for (let at = 2; data[at] === 0xff && data[at + 1] !== START_OF_SCAN;) {
    const marker = data[at + 1], body = at + 4;
    at += marker === 0xff ? 1 : 2 + fields.u16(at + 2);
    if (marker >= BASELINE && marker <= PROGRESSIVE) frame = body;
    else if (marker === ADOBE) isInverted = true;
    else if (marker === EXIF && fields.text(body, 4) === "Exif") {
      orientation ??= exifOrientation(data.subarray(body + 6, at));
    }
  }
  if (!frame) return undefined;
  const depth = fields.u8(frame), stated = fields.u16(frame + 1), width = fields.u16(frame + 3);
  // The raster is upright, so its sides may have changed places.
  const sides = [decoded?.width, decoded?.height],
    height = sides[1 - sides.indexOf(width)] ?? stated;
  if (height !== stated) {
    new DataView((data = new Uint8Array(data)).buffer).setUint16(frame + 1, height);
  }
  const colours = fields.u8(frame + 5);
  if (depth !== 8 || height === 0 || colours === 2) return undefined;
  const decode = colours === 4 && isInverted ? "/Decode[1 0 1 0 1 0 1 0]" : "";
  return { width, height, colours, depth, filter: `/Filter/DCTDecode${decode}`, data, orientation };
}

const PNG_GREY = 0, PNG_RGB = 2;

/** Undefined unless the file is a PNG of plain, upright 8-bit grey or RGB rows. */
export function pngPicture(file: Uint8Array): Picture | undefined {
  const fields = new Fields(file);
  if (file.length < 33 || fields.text(1, 3) !== "PNG") return undefined;
  const width = fields.u32(16),
    height = fields.u32(20),
    [depth, kind, , , interlace] = file.subarray(24);
  if (depth !== 8 || interlace || (kind !== PNG_GREY && kind !== PNG_RGB)) return undefined;
  const rows = new ByteBuffer();
  for (let at = 8; at + 12 <= file.length; at += 12 + fields.u32(at)) {
    const type = fields.text(at + 4, 4);
    if (type === "IEND") break;
    if (type === "eXIf") return undefined;
    if (type === "IDAT") rows.append(fields.slice(at + 8, fields.u32(at)));
  }
  const colours = kind === PNG_RGB ? 3 : 1;
  const filter =
    `/Filter/FlateDecode/DecodeParms<</Predictor 15/Colors ${colours}/Columns ${width}>>`;
  return { width, height, colours, depth, filter, data: rows.take() };
}
