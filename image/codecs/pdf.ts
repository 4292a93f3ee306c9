/** PDF pages as PDFium draws them, with annotations and on white. No script is ever run. */

import { bytesPerRow, type Raster } from "../raster.ts";
import { allocateRaster, checkSize, damaged, type DecodeContext, type LazyPage } from "./codec.ts";
import type { Address } from "./machine.ts";
import { chooseGrid, type Grid } from "./pdf_grid.ts";
import { PdfDocument } from "./pdfium.ts";

const GREY_BITMAP = 1, COLOUR_BITMAP = 2;
const WITH_ANNOTATIONS = 0x01, RED_FIRST = 0x10;

function isNeutral(rgb: Uint8Array): boolean {
  for (let at = 0; at < rgb.length; at += 3) {
    if (rgb[at] !== rgb[at + 1] || rgb[at] !== rgb[at + 2]) return false;
  }
  return true;
}

/** Packs a row of grey into bits. False if it has any grey but black and white. */
function packRow(grey: DataView, from: number, width: number, bits: Uint8Array): boolean {
  let x = 0, stray = 0;
  for (; x + 4 <= width; x += 4) {
    const ink = ~grey.getInt32(from + x), lowBits = ink & 0x01010101;
    stray |= ink ^ Math.imul(lowBits, 0xff);
    // The product gathers the four bits, in order, into its top byte.
    bits[x >> 3] |= Math.imul(lowBits, 0x01020408) >>> 24 << (~x & 4);
  }
  for (; x < width; x++) {
    const sample = grey.getUint8(from + x);
    if (sample === 0) bits[x >> 3] |= 0x80 >> (x & 7);
    else stray |= sample ^ 0xff;
  }
  return stray === 0;
}

function asBilevel(grey: Raster): Raster | undefined {
  const result = allocateRaster({ ...grey, depth: 1 }), { width, height, data } = grey;
  const view = new DataView(data.buffer, data.byteOffset), length = bytesPerRow(result);
  for (let y = 0; y < height; y++) {
    if (!packRow(view, y * width, width, result.data.subarray(y * length))) return undefined;
  }
  return result;
}

/** A copy with all the channels, or only the first. */
function copyOf(source: Raster, channels: 1 | 3): Raster {
  const result = allocateRaster({ ...source, channels }), { data } = result;
  if (channels === source.channels) data.set(source.data);
  else for (let at = 0; at < data.length; at++) data[at] = source.data[3 * at];
  return result;
}

/** A copy in the smallest kind of raster that loses nothing. */
function compact(drawn: Raster): Raster {
  if (drawn.channels === 1) return asBilevel(drawn) ?? copyOf(drawn, 1);
  if (!isNeutral(drawn.data)) return copyOf(drawn, 3);
  const grey = copyOf(drawn, 1);
  return asBilevel(grey) ?? grey;
}

function draw(
  pdf: PdfDocument,
  page: Address,
  { fromPoints, ...size }: Grid,
  grey: boolean,
): Raster {
  const { api } = pdf, { width, height } = size, channels = grey ? 1 : 3;
  const length = width * height * channels, pixels = pdf.allocate(length);
  pdf.bytes(pixels, length).fill(0xff);
  const format = grey ? GREY_BITMAP : COLOUR_BITMAP;
  const bitmap = api.FPDFBitmap_CreateEx(width, height, format, pixels, width * channels);
  if (!bitmap) throw damaged("it cannot be drawn");
  const matrix = pdf.floats([...fromPoints, 0, 0, width, height]), clip = matrix + 4 * 6;
  const flags = WITH_ANNOTATIONS | (grey ? 0 : RED_FIRST);
  api.FPDF_RenderPageBitmapWithMatrix(bitmap, page, matrix, clip, flags);
  api.FPDFBitmap_Destroy(bitmap);
  const raster = compact({ ...size, channels, depth: 8, data: pdf.bytes(pixels, length) });
  pdf.free(pixels);
  return raster;
}

function decodePage(pdf: PdfDocument, index: number, context: DecodeContext): Raster {
  const page = pdf.api.FPDF_LoadPage(pdf.handle, index);
  if (!page) throw damaged("the page cannot be found");
  const grid = chooseGrid(pdf, page, context);
  checkSize(grid.width, grid.height, context);
  const raster = draw(pdf, page, grid, context.grey);
  pdf.api.FPDF_ClosePage(page);
  return raster;
}

export async function* pages(bytes: Uint8Array, context: DecodeContext): AsyncGenerator<LazyPage> {
  const pdf = await PdfDocument.open(bytes), count = pdf.api.FPDF_GetPageCount(pdf.handle);
  if (count < 1) throw damaged("it has no pages");
  for (let index = 0; index < count; index++) yield () => decodePage(pdf, index, context);
}
