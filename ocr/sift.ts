/**
 * Keeps the strips that are text. The network says how legible each is, and that settles it for a
 * word or more. Any blot looks like some character, though, so one or two characters are judged by
 * their company too: in line with a row and a column they are text however they read, and with
 * neither they must stand clear of other shapes.
 */

import {
  clipped,
  grown,
  heightOf,
  middleOf,
  overlapX,
  overlapY,
  ratioOf,
  type Rect,
  widthOf,
} from "./geometry.ts";
import type { Layout } from "./layout/analyse.ts";
import { contentOf } from "./plane.ts";
import { bandAt, isLetter, type ReadStrip, type View, WORD_MARKS, worth } from "./read_layout.ts";
import { RectIndex } from "./rect_index.ts";
import { sum } from "./statistics.ts";
import { isSquare } from "./vertical.ts";

/** The legibility from which a strip is more likely text than not. */
export const LEGIBLE = 0.5;
/** The least legibility of a cell in a table, where 0 and O, or 1 and l, cannot be told apart. */
const LEGIBLE_IN_LINE = 0.03;
/** The network has seen few brackets alone, and one under a line of text is seldom a blot. */
const LEGIBLE_BRACKET = 0.2;

/** The part of a strip that its reading must span. */
const MIN_COVERAGE = 0.2;
/** In text heights for each character: a sparser reading is of specks. */
const MAX_PITCH = 4;
/** How much a row's or a column's strips may differ in size. */
const MAX_SIZE_RATIO = 1.6;
/** In text heights: how far a cell's neighbours may be, and how far out of line. */
const ROW_REACH = 40, COLUMN_REACH = 6, MAX_STRAY = 0.4;
/** In text heights: how far up and down a column is searched for numbers. */
const NUMBERS_REACH = 20;
/** How sure a digit is that was chosen by its company. */
const TWIN_CONFIDENCE = 0.8;
/** In text heights: where the lines before and after a lone bracket are. */
const BLOCK_REACH = { across: 8, down: 3 };
/** In letter heights: the size of a character with no company, such as a page number. */
const MIN_LONE_SIZE = 0.6, MAX_LONE_SIZE = 5;
/** In text heights: a lone character with other shapes as near as this is part of a picture. */
const CLEARANCE = 1.5;
/** In letter heights: the width of such a bar as a paper's edge leaves, and how near the picture's it is. */
const EDGE = { width: 0.4, reach: 1 };
/** On a page without a word, lone characters are text if they are this part of all its strips. */
const MIN_LONE_SHARE = 0.5;
/** With more strips than this for each legible one, a page has text only if one word is as legible as that. */
const MAX_BLOTS = 15, BEYOND_CHANCE = 0.85;
/** In pixels: the worms of dither are lower, and read as words with a legibility of up to 0.6. */
const MIN_PIXELS_AMONG_BLOTS = 10;
/** Two readings are of one place if they share this part of the height, and of the width. */
const RIVAL_OVERLAP = 0.6;

const BRACKETS = /^[()[\]{}<>;,]+$/;
/** Letters that cannot be told from a digit when they stand alone. */
const DIGIT_FOR: Readonly<Record<string, string>> = { O: "0", o: "0", l: "1", I: "1", "|": "1" };
const NUMBER = /^[^A-Za-z]*\d[^A-Za-z]*$/;

function textOf({ marks }: ReadStrip): string {
  return marks.map(({ text }) => text).join("");
}

function isPlausible(strip: ReadStrip): boolean {
  const { marks, size, found } = strip, width = widthOf(strip);
  return marks.length > 0 && width <= MAX_PITCH * size * marks.length &&
    (width >= MIN_COVERAGE * widthOf(found) || widthOf(found) < size);
}

/** The shadow of the paper's edge breaks up into bars, which read as 1, l or I. */
function isPaperEdge(
  { found, marks }: ReadStrip,
  { plane, levelToPlane, letterHeight, drawn }: Layout,
): boolean {
  // A screenshot may be cropped close to a 1.
  if (widthOf(found) > EDGE.width * letterHeight || (drawn && marks.some(isLetter))) return false;
  const bar = levelToPlane.bounds(found), picture = contentOf(plane);
  return Math.min(bar.left - picture.left, picture.right - bar.right) < EDGE.reach * letterHeight;
}

/** Two characters of Han or Hangul are a word. */
function isLong({ marks }: ReadStrip): boolean {
  return marks.length >= WORD_MARKS || (marks.length > 1 && marks.every(isSquare));
}

function isWord(strip: ReadStrip): boolean {
  return isLong(strip) && strip.legibility >= LEGIBLE;
}

/** Of two readings of one place, such as a letter and its counter, the better one stays. */
export function withoutRivals(strips: readonly ReadStrip[], letterHeight: number): ReadStrip[] {
  const index = new RectIndex<ReadStrip>([], letterHeight), kept: ReadStrip[] = [];
  const ranked = strips.map((strip) => ({ strip, worth: worth(strip) }));
  for (const { strip } of ranked.sort((a, b) => b.worth - a.worth)) {
    let covered = 0;
    for (const rival of index.within(strip)) {
      const { x } = middleOf(clipped(strip, rival));
      const shared = overlapY(bandAt(rival, x), bandAt(strip, x));
      if (shared > RIVAL_OVERLAP * Math.min(strip.size, rival.size)) {
        covered += overlapX(rival, strip);
      }
    }
    if (covered >= RIVAL_OVERLAP * widthOf(strip)) continue;
    kept.push(strip);
    index.add(strip);
  }
  return kept;
}

/** The strips of about the same size in an area. */
function matesIn(area: Rect, strip: ReadStrip, index: RectIndex<ReadStrip>): ReadStrip[] {
  return index.within(area).filter((other) =>
    other !== strip && ratioOf(other.size, strip.size) < MAX_SIZE_RATIO
  );
}

export function rowOf(strip: ReadStrip, index: RectIndex<ReadStrip>): ReadStrip[] {
  const { size, left, bottom } = strip;
  return matesIn(grown(strip, ROW_REACH * size, 0), strip, index).filter((other) =>
    Math.abs(other.baseline[other.left < left ? 1 : 0] - bottom) < MAX_STRAY * size
  );
}

export function columnOf(
  strip: ReadStrip,
  index: RectIndex<ReadStrip>,
  reach = COLUMN_REACH,
): ReadStrip[] {
  const { size, left, right } = strip, { x } = middleOf(strip), stray = MAX_STRAY * size;
  return matesIn(grown(strip, 0, reach * size), strip, index).filter((other) =>
    overlapY(other, strip) < 0 &&
    [other.left - left, other.right - right, middleOf(other).x - x]
      .some((offset) => Math.abs(offset) < stray)
  );
}

/**
 * Reads an O or an l as a digit, if its column or else its row holds numbers. The network may be sure
 * of the letter, for old-style figures have just that shape.
 */
function asDigit(strip: ReadStrip, index: RectIndex<ReadStrip>, characters?: string): ReadStrip {
  const [mark] = strip.marks, text = DIGIT_FOR[mark.text];
  if (strip.marks.length > 1 || !text || characters?.includes(text) === false) return strip;
  const votes = (mates: readonly ReadStrip[]): number =>
    sum(mates.map(textOf), (other) => {
      if (NUMBER.test(other)) return 1;
      return other.length < WORD_MARKS && !(other in DIGIT_FOR) ? -1 : 0;
    });
  const column = columnOf(strip, index, NUMBERS_REACH), row = rowOf(strip, index);
  const digit = mark.alternatives.find((one) => one.text === text);
  // A bullet has words beside it, and no numbers above or below.
  const isCell = row.some((other) => other.left < strip.left) && column.length > 0;
  if (!(digit || isCell) || (votes(column) || votes(row)) <= 0) return strip;
  const confidence = Math.max(digit?.confidence ?? 0, TWIN_CONFIDENCE);
  const alternatives = [{ text: mark.text, confidence: 1 - confidence }];
  return { ...strip, marks: [{ ...mark, text, confidence, alternatives }] };
}

export interface SiftOptions {
  /** Whether characters with no company may be text. True by default. */
  readonly lone?: boolean;
  /** The characters that are allowed, if not all. */
  readonly characters?: string;
}

export function keepText(
  { layout, strips }: View,
  { lone = true, characters }: SiftOptions = {},
): ReadStrip[] {
  const { letterHeight } = layout;
  const legible = strips.filter((strip) =>
    isPlausible(strip) &&
    strip.legibility >= (isLong(strip) ? LEGIBLE : LEGIBLE_IN_LINE)
  );
  // Among hundreds of blots, a few short or tiny ones read as text by chance.
  const isSure = ({ legibility }: ReadStrip): boolean => legibility >= LEGIBLE;
  const isClear = (strip: ReadStrip): boolean => isLong(strip) && strip.legibility >= BEYOND_CHANCE;
  const isBlotted = strips.length > MAX_BLOTS * Math.max(legible.filter(isSure).length, 1);
  const candidates = isBlotted
    ? legible.filter((strip) => heightOf(strip.found) >= MIN_PIXELS_AMONG_BLOTS || isClear(strip))
    : legible;
  const words = candidates.filter(isWord);
  if (isBlotted && !words.some(isClear)) return [];
  if (words.length === candidates.length) return withoutRivals(words, letterHeight);
  const index = new RectIndex(candidates, letterHeight), accepted = new Set(candidates);
  const clutter = new RectIndex(
    strips.filter((strip) => !accepted.has(strip) && !strip.doubtful).map(({ found }) => found),
    letterHeight,
  );
  const mayStandAlone = lone &&
    (words.length > 0 || candidates.filter(isSure).length >= MIN_LONE_SHARE * strips.length);

  const isText = (strip: ReadStrip): boolean => {
    if (isWord(strip)) return true;
    if (isPaperEdge(strip, layout)) return false;
    const row = rowOf(strip, index), column = columnOf(strip, index), { size } = strip;
    if (row.some(isSure) && column.some((other) => isSure(other) || !strip.doubtful)) return true;
    if (BRACKETS.test(textOf(strip)) && strip.legibility >= LEGIBLE_BRACKET && !strip.doubtful) {
      const block = grown(strip, BLOCK_REACH.across * size, BLOCK_REACH.down * size);
      return matesIn(block, strip, index).some(isWord);
    }
    if (!isSure(strip)) return false;
    if (!strip.marks.some(isLetter)) return !strip.doubtful && row.some(isWord);
    if (row.some(isWord) || column.some(isWord)) return true;
    const scale = size / letterHeight;
    return mayStandAlone && !strip.doubtful && scale > MIN_LONE_SIZE && scale < MAX_LONE_SIZE &&
      clutter.within(grown(strip, CLEARANCE * size, CLEARANCE * size)).length === 0;
  };
  const text = withoutRivals(candidates.filter(isText), letterHeight);
  const settled = text.map((strip) => asDigit(strip, index, characters));
  if (settled.every((strip, i) => strip === text[i])) return text;
  // Where a row and a column are all zeros, their neighbours must be settled first.
  const digits = new RectIndex(settled, letterHeight);
  return settled.map((strip) => asDigit(strip, digits, characters));
}
