/** A page's pixels in a form that PDF can hold, with as little work and loss as may be. */

import { encodeImage } from "../../image/encode.ts";
import { convertRaster, hasAlpha } from "../../image/pixels.ts";
import type { Raster } from "../../image/raster.ts";
import { jpegPicture, pngPicture } from "./embedding.ts";
import { deflate } from "./file.ts";

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Grey, RGB or CMYK. */
  readonly colours: number;
  readonly depth: number;
  /** The entries of an image dictionary that say how to decode `data`. */
  readonly filter: string;
  readonly data: Uint8Array;
  /** How the stored rows are to be turned, as an EXIF orientation. */
  readonly orientation?: number;
}

export interface PictureOptions {
  /** The file that the raster was decoded from. A JPEG is embedded as it is. */
  readonly file?: Uint8Array;
  /** Keeps every pixel of a grey or colour scan, at several times the size of JPEG. */
  readonly lossless?: boolean;
}

/** Screenshots and rendered pages repeat more pixels than this; paper is never so even. */
const FLAT_SHARE = 0.75;

/** About what Ghostscript and OCRmyPDF use. */
const JPEG_QUALITY = 45;
const MAX_JPEG_SIDE = 65500;
const MIN_SCAN_DPI = 150, MIN_SCAN_WIDTH = 1500;
/** A flat scan gives up its exact pixels only if JPEG takes less than this share of their size. */
const WORTHWHILE_SHARE = 0.9;

/** The standard Huffman codes spend six bits on each blank block, which Flate wins back. */
async function asJpeg(raster: Raster): Promise<Picture> {
  const file = await encodeImage(raster, "jpeg", { quality: JPEG_QUALITY });
  return {
    ...jpegPicture(file)!,
    filter: "/Filter[/FlateDecode/DCTDecode]",
    data: await deflate(file),
  };
}

/** Of a flat picture: whether it is no sheet of paper, so that JPEG would spoil its sharp edges. */
function isScreenshot({ width, height, resolution }: Raster): boolean {
  return (resolution?.x ?? 0) < MIN_SCAN_DPI && (width < MIN_SCAN_WIDTH || width > height);
}

function isFlat({ data, channels }: Raster): boolean {
  const step = Math.ceil(data.length / 20_000) | 1;
  let repeats = 0, count = 0;
  for (let at = channels; at < data.length; at += step, count++) {
    if (data[at] === data[at - channels]) repeats++;
  }
  return repeats >= FLAT_SHARE * count;
}

function isBlackAndWhite({ data, channels }: Raster): boolean {
  for (let at = 0; at < data.length; at++) {
    if ((data[at] + 1 & 255) > 1 || data[at] !== data[at - at % channels]) return false;
  }
  return true;
}

/** G4 for black and white, Flate for screenshots, JPEG for the rest. Alpha is laid over white. */
export async function pictureOf(
  raster: Raster,
  { file, lossless }: PictureOptions = {},
): Promise<Picture> {
  const jpeg = file && jpegPicture(file, raster);
  if (jpeg) return jpeg;
  const { width, height } = raster, channels = raster.channels > 2 ? 3 : 1;
  const plain = raster.depth === 1 ? raster : convertRaster(raster, { channels, depth: 8 });
  if (plain.depth === 1 || isBlackAndWhite(plain)) {
    const { encodeGroup4 } = await import("../../image/codecs/fax_encoder.ts");
    const filter = `/Filter/CCITTFaxDecode/DecodeParms<</K -1/Columns ${width}/Rows ${height}>>`;
    const data = encodeGroup4(convertRaster(plain, { depth: 1 }));
    return { width, height, colours: 1, depth: 1, filter, data };
  }
  const exact = async (): Promise<Picture> =>
    (file && !hasAlpha(raster) && pngPicture(file)) || pngPicture(await encodeImage(plain, "png"))!;
  if (lossless || Math.max(width, height) > MAX_JPEG_SIDE) return exact();
  if (!isFlat(plain)) return asJpeg(plain);
  if (isScreenshot(raster)) return exact();
  const [flate, dct] = await Promise.all([exact(), asJpeg(plain)]);
  return dct.data.length < WORTHWHILE_SHARE * flate.data.length ? dct : flate;
}
