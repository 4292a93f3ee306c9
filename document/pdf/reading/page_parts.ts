/**
 * Parts a PDF page into its typed words and the print that is not text yet. The page is drawn twice,
 * the second time without its typed words. What is left is for the engine to read, and a typed word
 * counts as shown only where the two drawings differ: not under a picture, in white or on a layer
 * that is switched off.
 */

import type { Address } from "../../../image/codecs/machine.ts";
import type { PageObject } from "../../../image/codecs/pdf_objects.ts";
import type { Drawing, PdfPage } from "../../../image/codecs/pdf_page.ts";
import type { Raster } from "../../../image/raster.ts";
import { boxWithin } from "../../../ocr/assemble.ts";
import { overlapX, overlapY, type Rect } from "../../../ocr/geometry.ts";
import { drawOnly, type Note, notesOf, wordsOfNotes } from "./annotations.ts";
import { difference, differs, isBlank } from "./compare.ts";
import type { FontJudge } from "./garbled.ts";
import { areaOf, Areas, rectOf } from "./placed_word.ts";
import { affineOf, type Canvas, type TypedWord, typedWords } from "./typed_text.ts";

export interface PageParts {
  /** All that the page shows. */
  readonly shown: Raster;
  /** The page without its typed words. Undefined if nothing else is on it. */
  readonly print?: Raster;
  readonly typed: readonly TypedWord[];
  /** Those of `typed` that are still in `print`, because one object draws them and garbled ones. */
  readonly stillDrawn: readonly TypedWord[];
  readonly hidden: readonly TypedWord[];
  /** Shown as typed words, but with the wrong characters. */
  readonly garbled: readonly TypedWord[];
  /** Where text is drawn that gives no characters at all. */
  readonly mute: readonly Rect[];
  readonly scans: readonly Rect[];
}

export interface PartingOptions {
  readonly judge: FontJudge;
  /** Takes the page's own text for print. Its annotations keep theirs. */
  readonly distrustsText: boolean;
  readonly fieldsAreStale: () => Promise<boolean>;
  /** Called as soon as the page is drawn. */
  readonly onRaster?: (raster: Raster) => void;
}

/** In square points: a square inch. A smaller picture is an icon or a logo. */
const MIN_SCAN_AREA = 72 * 72;
/** PDFium has only Latin fonts of its own. Where it draws nothing for others, a viewer would. */
const NEEDS_SYSTEM_FONT = /[^\0-\u024f\u2000-\u206f]/;

function isSeen(
  { word: { text, characters }, font }: TypedWord,
  whole: Raster,
  rest: Raster,
): boolean {
  if (!font.isEmbedded && NEEDS_SYSTEM_FONT.test(text)) return true;
  return 2 * characters.filter(({ box }) => differs(whole, rest, box)).length >= characters.length;
}

/** In places, which are points on the page as it is shown. */
function boundsOf({ pdf }: PdfPage, { handle, outer }: PageObject): Rect {
  const [left, top, right, bottom] = pdf.results(
    Float32Array,
    4,
    (to) => pdf.api.FPDFPageObj_GetBounds(handle, to, to + 4, to + 8, to + 12),
  );
  return affineOf(outer).bounds({ left, top, right, bottom });
}

function objectsOfWords(words: readonly TypedWord[]): Set<Address> {
  return new Set(words.flatMap(({ objects }) => objects));
}

/**
 * Leaves these words out of later drawings, and returns those that stay all the same: whatever
 * draws one of `others` is drawn whole.
 */
function lift(
  page: PdfPage,
  notes: readonly Note[],
  words: readonly TypedWord[],
  others: readonly TypedWord[],
): TypedWord[] {
  const kept = objectsOfWords(others),
    isOfNote = ({ objects }: TypedWord): boolean => objects.length === 0;
  for (const object of objectsOfWords([...words, ...others])) {
    page.pdf.api.FPDFPageObj_SetIsActive(object, kept.has(object));
  }
  const [going, staying] = [words, others].map((list) => Areas.of(list.filter(isOfNote)));
  const drawn = notes.filter(({ rect }) =>
    staying.within(rect).length > 0 || going.within(rect).length === 0
  );
  drawOnly(page, notes, drawn);
  const isInDrawnNote = ({ word }: TypedWord): boolean => {
    const rect = rectOf(word.box);
    return drawn.some((note) => overlapX(note.rect, rect) > 0 && overlapY(note.rect, rect) > 0);
  };
  return words.filter((one) =>
    isOfNote(one) ? isInDrawnNote(one) : one.objects.some((object) => kept.has(object))
  );
}

function printOf(rest: Drawing): Raster | undefined {
  return isBlank(rest.view) ? undefined : rest.toRaster();
}

/** Changes the open page, which cannot be drawn whole afterwards. */
export async function partsOf(page: PdfPage, options: PartingOptions): Promise<PageParts> {
  const { pdf, handle, objects, grid } = page, { distrustsText } = options;
  const toPixels = affineOf(page.toPixels);
  const canvas: Canvas = { width: grid.width, height: grid.height, toPixels };
  const notes = await notesOf(page, canvas, options.fieldsAreStale), grey = !page.hasColourPictures;
  using whole = page.draw(grey);
  const shown = whole.toRaster();
  options.onRaster?.(shown);

  const own = distrustsText ? [] : typedWords(pdf, handle, objects, canvas);
  const inked = own.concat(notes.length > 0 ? wordsOfNotes(page, notes, canvas) : []).filter((
    { hasInk },
  ) => hasInk);
  let seen: TypedWord[] = [], print: Raster | undefined = shown, garbled = new Set<TypedWord>();
  if (inked.length > 0) {
    lift(page, notes, inked, []);
    using rest = page.draw(grey);
    seen = inked.filter((word) => isSeen(word, whole.view, rest.view));
    print = printOf(rest);
    garbled = await options.judge.garbled(
      seen,
      (part) => difference(whole.view, rest.view, boxWithin(part, canvas)),
    );
  }
  const typed = seen.filter((word) => !garbled.has(word));
  let stillDrawn: TypedWord[] = [];
  if (garbled.size > 0) {
    stillDrawn = lift(page, notes, typed, [...garbled]);
    using rest = page.draw(grey);
    print = printOf(rest);
  }

  const visible = new Set(seen), known = objectsOfWords(own);
  const places = (list: readonly PageObject[]): Rect[] => list.map((one) => boundsOf(page, one));
  const onPixels = (rect: Rect): Rect =>
    rectOf(boxWithin(affineOf(grid.fromPoints).bounds(rect), canvas));
  const mute = objects.filter(({ kind, handle }) => kind === "text" && !known.has(handle));
  const pictures = places(objects.filter(({ kind }) => kind === "picture"));
  return {
    shown,
    print,
    typed,
    stillDrawn,
    hidden: own.filter((word) => !visible.has(word)),
    garbled: [...garbled],
    mute: distrustsText ? [] : places(mute).map(onPixels),
    scans: pictures.filter((rect) => areaOf(rect) >= MIN_SCAN_AREA).map(onPixels),
  };
}
