/** A page that is open in PDFium, drawn with its annotations and on white. No script is ever run. */

import { bytesPerRow, type Raster, type RasterFormat } from "../raster.ts";
import { allocateRaster, checkSize, damaged, type DecodeContext } from "./codec.ts";
import type { Address } from "./machine.ts";
import { completeLooks, drawFields } from "./pdf_annotations.ts";
import { chooseGrid, type Grid } from "./pdf_grid.ts";
import {
  type Matrix,
  mayHaveColour,
  multiply,
  objectsOf,
  type PageObject,
  viewMatrix,
} from "./pdf_objects.ts";
import type { PdfDocument } from "./pdfium.ts";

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

/** Eight-bit pixels in PDFium's own memory. */
export class Drawing implements Disposable {
  readonly address: Address;

  constructor(private readonly pdf: PdfDocument, private readonly format: RasterFormat) {
    this.address = pdf.allocate(bytesPerRow(format) * format.height);
  }

  /** Valid until the next call into PDFium. */
  get view(): Raster {
    const { format } = this;
    return { ...format, data: this.pdf.bytes(this.address, bytesPerRow(format) * format.height) };
  }

  toRaster(): Raster {
    return compact(this.view);
  }

  [Symbol.dispose](): void {
    this.pdf.free(this.address);
  }
}

export class PdfPage implements Disposable {
  readonly handle: Address;
  readonly objects: readonly PageObject[];
  readonly grid: Grid;
  /** From the page's own coordinates to the grid. */
  readonly toPixels: Matrix;

  constructor(readonly pdf: PdfDocument, readonly index: number, context: DecodeContext) {
    const { api } = pdf, handle = this.handle = api.FPDF_LoadPage(pdf.handle, index);
    if (!handle) throw damaged("the page cannot be found");
    const view = viewMatrix(pdf, handle);
    this.objects = objectsOf(pdf, handle, view);
    this.grid = chooseGrid(pdf, handle, this.objects, context);
    checkSize(this.grid.width, this.grid.height, context);
    this.toPixels = multiply(view, this.grid.fromPoints);
    completeLooks(pdf, handle);
  }

  /** Whether drawing in grey could lose ink that differs from its paper in hue alone. */
  get hasColourPictures(): boolean {
    return this.objects.some(({ kind, handle }) =>
      kind === "picture" && mayHaveColour(this.pdf, this.handle, handle)
    );
  }

  /** PDFium draws nothing for a picture that it cannot decode, and says nothing. To ask takes as long as drawing. */
  get hasBrokenPicture(): boolean {
    const { api } = this.pdf;
    return this.objects.filter(({ kind }) => kind === "picture").some(({ handle }) => {
      const bitmap = api.FPDFImageObj_GetBitmap(handle);
      if (bitmap) api.FPDFBitmap_Destroy(bitmap);
      return !bitmap;
    });
  }

  draw(grey: boolean): Drawing {
    const { pdf, pdf: { api }, grid: { fromPoints, ...size } } = this, { width, height } = size;
    const channels = grey ? 1 : 3, drawing = new Drawing(pdf, { ...size, channels, depth: 8 });
    drawing.view.data.fill(0xff);
    const format = grey ? GREY_BITMAP : COLOUR_BITMAP;
    const bitmap = api.FPDFBitmap_CreateEx(
      width,
      height,
      format,
      drawing.address,
      width * channels,
    );
    if (!bitmap) throw damaged("it cannot be drawn");
    const matrix = pdf.floats([...fromPoints, 0, 0, width, height]), clip = matrix + 4 * 6;
    const flags = WITH_ANNOTATIONS | (grey ? 0 : RED_FIRST);
    api.FPDF_RenderPageBitmapWithMatrix(bitmap, this.handle, matrix, clip, flags);
    drawFields(pdf, this.handle, bitmap, fromPoints, flags);
    api.FPDFBitmap_Destroy(bitmap);
    return drawing;
  }

  [Symbol.dispose](): void {
    this.pdf.api.FPDF_ClosePage(this.handle);
  }
}
