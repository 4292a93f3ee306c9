/** The text that a PDF page holds as characters, in words, on the page's pixels. */

import type { Address } from "../../../image/codecs/machine.ts";
import type { Matrix, PageObject } from "../../../image/codecs/pdf_objects.ts";
import type { PdfDocument } from "../../../image/codecs/pdfium.ts";
import { boxAround, boxWithin } from "../../../ocr/assemble.ts";
import { Affine, extend, heightOf, overlapX, type Rect, widthOf } from "../../../ocr/geometry.ts";
import type { Point } from "../../../ocr/page.ts";
import type { PlacedWord } from "./placed_word.ts";

export interface TypedWord extends PlacedWord {
  /** The objects that draw it. */
  readonly objects: readonly Address[];
  readonly font: Font;
  /** Whether it is drawn in a way that takes ink. It may still be covered, or white. */
  readonly hasInk: boolean;
}

export interface Font {
  readonly name: string;
  readonly isEmbedded: boolean;
}

/** Where a page's own coordinates lie on its pixels. */
export interface Canvas {
  readonly width: number;
  readonly height: number;
  readonly toPixels: Affine;
}

/** What the glyphs of one object share. */
interface Style extends Pick<TypedWord, "font" | "hasInk" | "angle" | "size"> {
  readonly object: Address;
  /** Turns pixels so that the baseline is level. */
  readonly toLevel: Affine;
}

interface Glyph {
  text: string;
  readonly rect: Rect;
  readonly origin: Point;
  readonly style: Style;
}

/** The height of capitals, in ems. */
const CAPITAL_HEIGHT = 0.7;
/** In text heights: a glyph further along or off the baseline starts a word, space or no space. */
const MAX_STEP = 1.5, MAX_RISE = 0.8;
/** Ink of fewer or more text heights shows that a font, as Type 3 may, has a scale of its own. */
const MIN_INK = 0.3, MAX_INK = 2.5;
/** PDFium's stand-in for a hyphen at the end of a line. */
const LINE_END_HYPHEN = 2;
/** TeX and others draw an accent as a glyph of its own. */
const ACCENTS = new Map(
  Object.entries({
    "`": 0x300,
    "´": 0x301,
    "ˆ": 0x302,
    "˜": 0x303,
    "¯": 0x304,
    "˘": 0x306,
    "˙": 0x307,
    "¨": 0x308,
    "˚": 0x30a,
    "˝": 0x30b,
    "ˇ": 0x30c,
    "¸": 0x327,
    "˛": 0x328,
  }),
);

export function affineOf([a, b, c, d, e, f]: Matrix): Affine {
  return new Affine(a, c, b, d, e, f);
}

function styleOf(
  pdf: PdfDocument,
  text: Address,
  index: number,
  { handle, kind }: PageObject,
  { toPixels }: Canvas,
): Style {
  const { api } = pdf, font = api.FPDFTextObj_GetFont(handle);
  const own = pdf.results(Float32Array, 6, (to) => api.FPDFText_GetMatrix(text, index, to));
  const { xx, xy, yx, yy } = Affine.scaling(api.FPDFText_GetFontSize(text, index))
    .followedBy(affineOf(own)).followedBy(toPixels);
  const angle = Math.atan2(yx, xx) * 180 / Math.PI;
  return {
    object: handle,
    font: {
      name: pdf.text((to, length) => api.FPDFFont_GetBaseFontName(font, to, length)),
      isEmbedded: api.FPDFFont_GetIsEmbedded(font) === 1,
    },
    hasInk: kind === "text",
    angle,
    size: CAPITAL_HEIGHT * Math.abs(xx * yy - xy * yx) / Math.hypot(xx, yx) || 1,
    toLevel: Affine.rotation(-angle),
  };
}

/** Of its ink, or for invisible text, whose font may have none, of the room that it takes. */
function rectOf(pdf: PdfDocument, text: Address, index: number, hasInk: boolean): Rect {
  const { api } = pdf;
  if (hasInk) {
    const [left, right, top, bottom] = pdf.results(
      Float64Array,
      4,
      (to) => api.FPDFText_GetCharBox(text, index, to, to + 8, to + 16, to + 24),
    );
    return { left, top, right, bottom };
  }
  const [left, bottom, right, top] = pdf
    .results(Float32Array, 4, (to) => api.FPDFText_GetLooseCharBox(text, index, to));
  return { left, top, right, bottom };
}

function characterOf(code: number): string {
  if (code === LINE_END_HYPHEN) return "-";
  const char = String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  return /[\ufb00-\ufb06]/.test(char) ? char.normalize("NFKC") : char === "\xad" ? "-" : char;
}

/** In PDFium's order, with undefined for each space. */
function* glyphsOf(
  pdf: PdfDocument,
  page: Address,
  objects: readonly PageObject[],
  canvas: Canvas,
): Generator<Glyph | undefined> {
  const { api } = pdf, { toPixels, width, height } = canvas, text = api.FPDFText_LoadPage(page);
  const wanted = new Map(objects.map((object) => [object.handle, object]));
  let style: Style | undefined;
  for (let index = 0, count = api.FPDFText_CountChars(text); index < count; index++) {
    const char = characterOf(api.FPDFText_GetUnicode(text, index));
    const object = wanted.get(api.FPDFText_GetTextObject(text, index));
    if (!object || /\s/.test(char)) {
      yield undefined;
      continue;
    }
    if (style?.object !== object.handle) style = styleOf(pdf, text, index, object, canvas);
    const rect = toPixels.bounds(rectOf(pdf, text, index, style.hasInk));
    const [x, y] = pdf
      .results(Float64Array, 2, (to) => api.FPDFText_GetCharOrigin(text, index, to, to + 8));
    const isOnPage = rect.right > 0 && rect.bottom > 0 && rect.left < width && rect.top < height;
    yield isOnPage ? { text: char, rect, origin: toPixels.point(x, y), style } : undefined;
  }
  api.FPDFText_ClosePage(text);
}

function continues(last: Glyph, next: Glyph): boolean {
  const { toLevel, angle, hasInk } = last.style;
  const [a, b] = [last, next].map(({ rect }) => toLevel.bounds(rect));
  const size = Math.max(last.style.size, next.style.size, heightOf(a), heightOf(b));
  const rise = toLevel.point(next.origin.x - last.origin.x, next.origin.y - last.origin.y).y;
  return hasInk === next.style.hasInk &&
    Math.cos((angle - next.style.angle) * Math.PI / 180) > 0.5 &&
    Math.abs(rise) < MAX_RISE * size && overlapX(a, b) > -MAX_STEP * size;
}

/** Makes `next` part of `last` if they are one character. */
function absorbs(last: Glyph, next: Glyph): boolean {
  const [accent, letter] = ACCENTS.has(last.text) ? [last, next] : [next, last];
  const mark = ACCENTS.get(accent.text), { toLevel } = last.style;
  if (/[\ud800-\udbff]$/.test(last.text)) last.text += next.text;
  else if (mark && /\p{L}/u.test(letter.text)) {
    const [a, b] = [accent, letter].map(({ rect }) => toLevel.bounds(rect));
    if (overlapX(a, b) < Math.min(widthOf(a), widthOf(b)) / 2) return false;
    last.text = (letter.text.replace("ı", "i") + String.fromCharCode(mark)).normalize();
  } else return false;
  extend(last.rect, next.rect);
  return true;
}

function wordOf(glyphs: readonly Glyph[], canvas: Canvas): TypedWord {
  const [{ origin, style: { font, hasInk, angle, size, toLevel } }] = glyphs;
  const characters = glyphs.map(({ text, rect }) => ({
    text: text.toWellFormed(),
    confidence: 1,
    box: boxWithin(rect, canvas),
    alternatives: [],
  }));
  const text = characters.map(({ text }) => text).join("");
  const ink = glyphs.reduce((most, { rect }) => Math.max(most, heightOf(toLevel.bounds(rect))), 1);
  const hasOwnScale = ink > MAX_INK * size || (ink < MIN_INK * size && /[\p{L}\p{N}]/u.test(text));
  return {
    word: {
      text,
      confidence: 1,
      box: boxAround(characters),
      characters,
      bold: /bold|black|heavy/i.test(font.name),
      italic: /italic|oblique/i.test(font.name),
    },
    origin,
    angle,
    size: hasOwnScale ? ink : size,
    objects: [...new Set(glyphs.map(({ style }) => style.object))],
    font,
    hasInk,
  };
}

/** The words that these objects of the page draw, each line's in the order of reading. */
export function typedWords(
  pdf: PdfDocument,
  page: Address,
  objects: readonly PageObject[],
  canvas: Canvas,
): TypedWord[] {
  if (!objects.some(({ kind }) => kind === "text" || kind === "invisible text")) return [];
  const words: Glyph[][] = [];
  let last: Glyph | undefined;
  for (const glyph of glyphsOf(pdf, page, objects, canvas)) {
    if (glyph && last && continues(last, glyph)) {
      if (absorbs(last, glyph)) continue;
      words[words.length - 1].push(glyph);
    } else if (glyph) words.push([glyph]);
    last = glyph;
  }
  return words.map((glyphs) => wordOf(glyphs, canvas));
}
