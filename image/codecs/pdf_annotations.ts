/** Makes PDFium draw the annotations and form fields that a viewer would. */

import type { Address } from "./machine.ts";
import type { Matrix } from "./pdf_objects.ts";
import type { PdfDocument } from "./pdfium.ts";

const FREE_TEXT = 3, WIDGET = 20, NORMAL_APPEARANCE = 0;
/** Flags of an annotation. */
export const HIDDEN = 0x02;
const NOT_ON_SCREEN = 0x20;

/** Each is open until the next is asked for. */
export function* annotationsOf({ api }: PdfDocument, page: Address): Generator<Address> {
  for (let index = 0, count = api.FPDFPage_GetAnnotCount(page); index < count; index++) {
    const annotation = api.FPDFPage_GetAnnot(page, index);
    try {
      yield annotation;
    } finally {
      api.FPDFPage_CloseAnnot(annotation);
    }
  }
}

export function isField({ api }: PdfDocument, annotation: Address): boolean {
  return api.FPDFAnnot_GetSubtype(annotation) === WIDGET;
}

/** Gives a look to notes and fields that leave it to the viewer; with `renewsFields`, to every field. */
export function completeLooks(pdf: PdfDocument, page: Address, renewsFields = false): void {
  const { api } = pdf;
  for (const one of annotationsOf(pdf, page)) {
    const hasLook = api.EPDFAnnot_HasAppearanceStream(one, NORMAL_APPEARANCE);
    // A box to tick has a state, and no text.
    const isTextField = isField(pdf, one) && !api.FPDFAnnot_HasKey(one, "AS");
    if (isTextField && (renewsFields || !hasLook)) api.EPDFAnnot_GenerateFormFieldAP(one);
    if (!hasLook && api.FPDFAnnot_GetSubtype(one) === FREE_TEXT) {
      api.EPDFAnnot_GenerateAppearance(one);
    }
  }
}

/** PDFium leaves fields out of a page, for a form filler to draw. */
export function drawFields(
  pdf: PdfDocument,
  page: Address,
  bitmap: Address,
  fromPoints: Matrix,
  flags: number,
): void {
  const { api } = pdf;
  for (const one of annotationsOf(pdf, page)) {
    if (!isField(pdf, one) || api.FPDFAnnot_GetFlags(one) & (HIDDEN | NOT_ON_SCREEN)) continue;
    api.EPDF_RenderAnnotBitmap(bitmap, page, one, NORMAL_APPEARANCE, pdf.floats(fromPoints), flags);
  }
}
