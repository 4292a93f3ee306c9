/** What a PDF page is drawn from. Places are in points from the top left of the page as it is shown. */

import type { Address } from "./machine.ts";
import type { PdfDocument } from "./pdfium.ts";

/** As in PDF: x' = a x + c y + e, and y' = b x + d y + f. */
export type Matrix = readonly number[];

export interface PageObject {
  readonly handle: Address;
  readonly kind: "text" | "invisible text" | "picture" | "shape";
  /** From the coordinates of the page or form that holds it to places. */
  readonly outer: Matrix;
}

const TEXT = 1, IMAGE = 3, FORM = 5;
/** The ways to draw text that put no ink on the page. */
const INVISIBLE = 3, CLIP = 7;
/** PDFium's numbers for DeviceGray, CalGray and an ICC profile. */
const GREY_SPACES = [1, 4, 7];

export function multiply([a, b, c, d, e, f]: Matrix, [g, h, i, j, k, l]: Matrix): Matrix {
  return [a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j]
    .concat(e * g + f * i + k, e * h + f * j + l);
}

/** From the page's own coordinates, which may be cropped and rotated, to places. */
export function viewMatrix(pdf: PdfDocument, page: Address): Matrix {
  const { api } = pdf, width = api.FPDF_GetPageWidthF(page), height = api.FPDF_GetPageHeightF(page);
  const [left, top, right, bottom] = pdf
    .results(Float32Array, 4, (to) => api.FPDF_GetPageBoundingBox(page, to));
  return [
    [1, 0, 0, -1, -left, top],
    [0, 1, 1, 0, -bottom, -left],
    [-1, 0, 0, 1, right, -bottom],
    [0, -1, -1, 0, width + bottom, height + left],
  ][api.FPDFPage_GetRotation(page) & 3];
}

export function matrixOf(pdf: PdfDocument, object: Address): Matrix {
  return pdf.results(Float32Array, 6, (to) => pdf.api.FPDFPageObj_GetMatrix(object, to));
}

/** The object itself, or of a form all that is in it. */
export function* within(pdf: PdfDocument, handle: Address, outer: Matrix): Generator<PageObject> {
  const { api } = pdf, type = api.FPDFPageObj_GetType(handle);
  if (type === FORM) {
    const inner = multiply(matrixOf(pdf, handle), outer);
    for (let i = 0; i < api.FPDFFormObj_CountObjects(handle); i++) {
      yield* within(pdf, api.FPDFFormObj_GetObject(handle, i), inner);
    }
  } else if (type === TEXT) {
    const isInkless = [INVISIBLE, CLIP].includes(api.FPDFTextObj_GetTextRenderMode(handle));
    yield { handle, kind: isInkless ? "invisible text" : "text", outer };
  } else yield { handle, kind: type === IMAGE ? "picture" : "shape", outer };
}

/** The page's objects from the `first`, in the order of drawing. */
export function objectsOf(pdf: PdfDocument, page: Address, view: Matrix, first = 0): PageObject[] {
  const { api } = pdf, objects: PageObject[] = [];
  for (let i = first, count = api.FPDFPage_CountObjects(page); i < count; i++) {
    for (const one of within(pdf, api.FPDFPage_GetObject(page, i), view)) objects.push(one);
  }
  return objects;
}

export function mayHaveColour(pdf: PdfDocument, page: Address, picture: Address): boolean {
  const { api } = pdf, last = api.FPDFImageObj_GetImageFilterCount(picture) - 1;
  const filter = pdf.text((to, length) =>
    api.FPDFImageObj_GetImageFilter(picture, last, to, length)
  );
  // To say more of these, PDFium would decode them once more.
  if (/^(CCITTFax|JBIG2|JPX)Decode$/.test(filter)) return filter === "JPXDecode";
  const [, , , , bits, space] = pdf
    .results(Int32Array, 7, (to) => api.FPDFImageObj_GetImageMetadata(picture, page, to));
  return bits > 8 || (bits > 1 && !GREY_SPACES.includes(space));
}
