/** The text that form fields, notes and stamps show on a page. */

import type { Address } from "../../../image/codecs/machine.ts";
import {
  annotationsOf,
  completeLooks,
  HIDDEN,
  isField,
} from "../../../image/codecs/pdf_annotations.ts";
import { objectsOf, within } from "../../../image/codecs/pdf_objects.ts";
import type { PdfPage } from "../../../image/codecs/pdf_page.ts";
import type { Rect } from "../../../ocr/geometry.ts";
import { type Canvas, type TypedWord, typedWords } from "./typed_text.ts";

const FOR_DISPLAY = 0;
const IDENTITY = [1, 0, 0, 1, 0, 0];

/** An annotation that draws text. */
export interface Note {
  readonly index: number;
  readonly rect: Rect;
  readonly flags: number;
}

function drawsText({ pdf }: PdfPage, annotation: Address): boolean {
  const { api } = pdf;
  return Array.from(
    { length: api.FPDFAnnot_GetObjectCount(annotation) },
    (_, i) => api.FPDFAnnot_GetObject(annotation, i),
  ).some((object) => [...within(pdf, object, IDENTITY)].some(({ kind }) => kind === "text"));
}

/** The annotations that draw text. Fields whose stored looks are out of date get new ones first. */
export async function notesOf(
  page: PdfPage,
  { toPixels }: Canvas,
  fieldsAreStale: () => Promise<boolean>,
): Promise<Note[]> {
  const { pdf, handle } = page, { api } = pdf;
  const hasFields = annotationsOf(pdf, handle).some((one) => isField(pdf, one));
  if (hasFields && await fieldsAreStale()) completeLooks(pdf, handle, true);
  return annotationsOf(pdf, handle).flatMap((one, index) => {
    if (!drawsText(page, one)) return [];
    const [x, y, u, v] = pdf.results(Float32Array, 4, (to) => api.FPDFAnnot_GetRect(one, to));
    const own = {
      left: Math.min(x, u),
      top: Math.min(y, v),
      right: Math.max(x, u),
      bottom: Math.max(y, v),
    };
    return [{ index, flags: api.FPDFAnnot_GetFlags(one), rect: toPixels.bounds(own) }];
  }).toArray();
}

/**
 * PDFium gives the characters of a page's own content only, so the annotations are made part of it.
 * That is done to a copy, since it loses whatever the page inherits.
 */
export function wordsOfNotes({ pdf, index }: PdfPage, canvas: Canvas): TypedWord[] {
  const { api } = pdf, scratch = api.FPDF_CreateNewDocument();
  api.FPDF_ImportPages(scratch, pdf.handle, String(index + 1), 0);
  const plain = api.FPDF_LoadPage(scratch, 0), ownCount = api.FPDFPage_CountObjects(plain);
  api.FPDFPage_Flatten(plain, FOR_DISPLAY);
  api.FPDF_ClosePage(plain);
  const flat = api.FPDF_LoadPage(scratch, 0);
  const words = typedWords(pdf, flat, objectsOf(pdf, flat, IDENTITY, ownCount), canvas);
  api.FPDF_ClosePage(flat);
  api.FPDF_CloseDocument(scratch);
  return words.map((word) => ({ ...word, objects: [] }));
}

/** Of the notes, later drawings have only `drawn`, as far as the file shows them at all. */
export function drawOnly(
  { pdf: { api }, handle }: PdfPage,
  notes: readonly Note[],
  drawn: readonly Note[],
): void {
  for (const note of notes) {
    const annotation = api.FPDFPage_GetAnnot(handle, note.index);
    api.FPDFAnnot_SetFlags(annotation, drawn.includes(note) ? note.flags : HIDDEN);
    api.FPDFPage_CloseAnnot(annotation);
  }
}
