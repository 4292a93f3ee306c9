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
import { boxAround } from "../../../ocr/assemble.ts";
import type { Rect } from "../../../ocr/geometry.ts";
import { centreOf } from "./placed_word.ts";
import { type Canvas, type TypedWord, typedWords } from "./typed_text.ts";

const FOR_DISPLAY = 0;
/** In cells of a field: characters that are further apart have an empty one between them. */
const MAX_CELL_STEP = 1.5;
const IDENTITY = [1, 0, 0, 1, 0, 0];

/** An annotation that draws text. */
export interface Note {
  readonly index: number;
  readonly rect: Rect;
  readonly flags: number;
  readonly isField: boolean;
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
    return [{
      index,
      isField: isField(pdf, one),
      flags: api.FPDFAnnot_GetFlags(one),
      rect: toPixels.bounds(own),
    }];
  }).toArray();
}

function followedBy(first: TypedWord, { word: next }: TypedWord): TypedWord {
  const { word } = first, characters = [...word.characters, ...next.characters];
  return {
    ...first,
    word: { ...word, text: word.text + next.text, characters, box: boxAround(characters) },
  };
}

/** A field with a cell for each character sets them far apart. They are words all the same. */
function withCombsJoined(words: readonly TypedWord[], notes: readonly Note[]): TypedWord[] {
  const noteOf = ({ word }: TypedWord): Note | undefined => {
    const { x, y } = centreOf(word.box);
    return notes.findLast(({ rect }) =>
      rect.left <= x && x <= rect.right && rect.top <= y && y <= rect.bottom
    );
  };
  return [...Map.groupBy(words, noteOf)].flatMap(([note, own]) => {
    if (!note?.isField || own.some(({ word }) => word.characters.length > 1)) return own;
    const centres = own.map(({ word }) => centreOf(word.box));
    const steps = centres.slice(1).map(({ x, y }, i) =>
      Math.hypot(x - centres[i].x, y - centres[i].y)
    );
    const joined = [own[0]], cell = steps.reduce((a, b) => Math.min(a, b), Infinity);
    steps.forEach((step, i) => {
      const next = own[i + 1];
      joined.push(step < MAX_CELL_STEP * cell ? followedBy(joined.pop()!, next) : next);
    });
    return joined;
  });
}

/**
 * PDFium gives the characters of a page's own content only, so the annotations are made part of it.
 * That is done to a copy, since it loses whatever the page inherits.
 */
export function wordsOfNotes(
  { pdf, index }: PdfPage,
  notes: readonly Note[],
  canvas: Canvas,
): TypedWord[] {
  const { api } = pdf, scratch = api.FPDF_CreateNewDocument();
  api.FPDF_ImportPages(scratch, pdf.handle, String(index + 1), 0);
  const plain = api.FPDF_LoadPage(scratch, 0), ownCount = api.FPDFPage_CountObjects(plain);
  api.FPDFPage_Flatten(plain, FOR_DISPLAY);
  api.FPDF_ClosePage(plain);
  const flat = api.FPDF_LoadPage(scratch, 0);
  const words = typedWords(pdf, flat, objectsOf(pdf, flat, IDENTITY, ownCount), canvas);
  api.FPDF_ClosePage(flat);
  api.FPDF_CloseDocument(scratch);
  return withCombsJoined(words, notes).map((word) => ({ ...word, objects: [] }));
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
