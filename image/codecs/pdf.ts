/** PDF pages as PDFium draws them, with annotations and on white. No script is ever run. */

import { convertRaster } from "../pixels.ts";
import type { Raster } from "../raster.ts";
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

function isBilevel(samples: Uint8Array): boolean {
  for (let at = 0; at < samples.length; at++) if ((samples[at] + 1 & 0xff) > 1) return false;
  return true;
}

/** A copy in the smallest kind of raster that loses nothing. */
function compact(drawn: Raster): Raster {
  if (drawn.channels === 1 || isNeutral(drawn.data)) {
    if (isBilevel(drawn.data)) return convertRaster(drawn, { depth: 1 });
    if (drawn.channels > 1) return convertRaster(drawn, { channels: 1 });
  }
  const copy = allocateRaster(drawn);
  copy.data.set(drawn.data);
  return copy;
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
