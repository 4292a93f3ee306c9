/**
 * Reads with a glyph book. A glyph in the book overrides the recogniser where that is unsure, and
 * also where it is sure if the likeness is close. Lines that the book has no say in stay as read.
 */

import type { Raster } from "../../image/raster.ts";
import { enclosing, heightOf, overlapX, overlapY, type Rect, widthOf } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Layout } from "../layout/analyse.ts";
import { type Guess, UNKNOWN } from "../page.ts";
import type { ReadStrip } from "../read_layout.ts";
import type { Mark } from "../reader/marks.ts";
import { median } from "../statistics.ts";
import { type Camera, cameraFor, type Figure, type FigureRow, findFigures } from "./figures.ts";
import type { GlyphBook } from "./glyph_book.ts";

export interface Teaching {
  readonly book: GlyphBook;
  /** Leaves the recogniser out: what is not in the book is `UNKNOWN`. */
  readonly only?: boolean;
  /** Asked about each glyph that is still in doubt. An answer is added to the book. */
  readonly ask?: (glyph: Raster, guess: string) => Promise<string | undefined>;
  /** The confidence under which the recogniser is in doubt. The default is 0.95. */
  readonly certainty?: number;
}

/** A likeness that overrides even a sure reading. */
const CLOSE_LIKENESS = 0.93;
/** A glyph of the book may have been cut into this many figures. */
const MAX_PARTS = 3;
/** In likeness. A part of a glyph, such as one stroke of a quotation mark, often looks like another. */
const WHOLE_ADVANTAGE = 0.03;
/** That of gocr's -a. */
const DEFAULT_CERTAINTY = 0.95;
/** In text heights: lower figures are stops; wider gaps are no letter spacing; no display is narrower. */
const MIN_DIGIT_HEIGHT = 0.7, MAX_LETTER_GAP = 0.26, MIN_CELL = 0.5;
/** A word space exceeds each of these: in text heights, in usual gaps, and in cells of a display. */
const MIN_SPACE = { heights: 0.3, gaps: 1.6, cells: 0.8 };
/** The part of a figure's width from which it is part of a character that was read. */
const COVERED = 0.7;
/** The part of its width and height from which a strip that was read lies in a row. */
const SAME_PLACE = 0.5;

/** The best match of the figure at `first`, alone or with the next ones. */
function lookUp(
  figures: readonly Figure[],
  first: number,
  book: GlyphBook,
  camera: Camera,
): (Guess & { readonly parts: number }) | undefined {
  let best: (Guess & { parts: number }) | undefined;
  for (let parts = 1; parts <= MAX_PARTS && first + parts <= figures.length; parts++) {
    const whole = { ...figures[first], ...enclosing(figures.slice(first, first + parts)) };
    const guess = book.lookUp(camera(whole));
    if (guess && guess.confidence > (best?.confidence ?? 0) - WHOLE_ADVANTAGE) {
      best = { ...guess, parts };
    }
  }
  return best;
}

/** Returns a test of whether a word space lies between two marks of a row. */
function spaceTest({ figures, strip }: FigureRow): (before: Rect, after: Rect) => boolean {
  const digits = figures.filter((figure) =>
    figure.segmented || heightOf(figure) > MIN_DIGIT_HEIGHT * strip.size
  );
  const gaps = figures.slice(1).map((figure, i) => figure.left - figures[i].right);
  const letterGap = Math.min(gaps.length > 2 ? median(gaps) : 0, MAX_LETTER_GAP * strip.size);
  // A displayed 1 stands at the right of an otherwise empty cell.
  const cell = figures.some(({ segmented }) => segmented)
    ? Math.max(MIN_CELL * strip.size, ...digits.map(widthOf))
    : 0;
  return (before, after) =>
    Math.min(after.left, after.right - cell) - before.right >
      Math.max(MIN_SPACE.heights * strip.size, MIN_SPACE.gaps * letterGap, MIN_SPACE.cells * cell);
}

/** Undefined if the book had no say in the row. */
async function readRow(
  row: FigureRow,
  read: readonly Mark[],
  { book, only, ask, certainty = DEFAULT_CERTAINTY }: Teaching,
  camera: Camera,
  toPlane: (rect: Rect) => Rect,
): Promise<Mark[] | undefined> {
  const { figures } = row, isSpace = spaceTest(row), marks: Mark[] = [];
  let hasSay = only ?? false, next = 0;
  /** How many of the recogniser's marks have their middle before the end of `place`. */
  const reach = (place: Rect): number => {
    const beyond = read.findIndex(({ left, right }, i) =>
      i >= next && (left + right) / 2 > place.right + 1
    );
    return beyond < 0 ? read.length : beyond;
  };
  for (let i = 0; i < figures.length; i++) {
    const match = lookUp(figures, i, book, camera);
    const place = toPlane(enclosing(figures.slice(i, i + (match?.parts ?? 1))));
    const own = read.slice(next, reach(place));
    // The recogniser has never seen a segment display, however sure it feels.
    const isSure = !figures[i].segmented && own.length > 0 &&
      own.every(({ confidence }) => confidence >= certainty);
    const isCovered = read.some((mark) => overlapX(mark, place) > COVERED * widthOf(place));
    let guess: Guess | undefined = match && (!isSure || match.confidence >= CLOSE_LIKENESS)
      ? match
      : undefined;
    if (!guess && !isSure && (own.length > 0 || !isCovered) && ask) {
      const picture = camera(figures[i]),
        text = await ask(picture, own.map(({ text }) => text).join(""));
      if (text) book.add(picture, text);
      guess = text ? { text, confidence: 1 } : undefined;
    }
    next += own.length;
    i += (match?.parts ?? 1) - 1;
    hasSay ||= guess !== undefined;
    if (!guess && (own.length > 0 || isCovered)) marks.push(...own);
    else {
      const last = marks.at(-1), { text, confidence } = guess ?? { text: UNKNOWN, confidence: 0 };
      const startsWord = !last || isSpace(last, place);
      marks.push({
        ...place,
        text,
        confidence,
        alternatives: [],
        startsWord,
        bold: 0,
        italic: 0,
      });
    }
  }
  return hasSay && marks.length > 0 ? [...marks, ...read.slice(next)] : undefined;
}

export async function applyTeaching(
  workspace: Workspace,
  layout: Layout,
  strips: readonly ReadStrip[],
  teaching: Teaching,
): Promise<ReadStrip[]> {
  const camera = cameraFor(workspace, layout), result = new Set(strips);
  const toPlane = (rect: Rect): Rect => layout.levelToPlane.bounds(rect);
  for (const row of findFigures(layout, camera)) {
    const { strip } = row;
    const rivals = strips.filter((other) =>
      result.has(other) && overlapX(other, strip) > SAME_PLACE * widthOf(other) &&
      overlapY(other, strip) > SAME_PLACE * other.size
    );
    const read = rivals.flatMap(({ marks }) => marks).sort((a, b) => a.left - b.left);
    const marks = await readRow(row, read, teaching, camera, toPlane);
    if (!marks) continue;
    for (const rival of rivals) result.delete(rival);
    result.add({ ...strip, marks, legibility: 1, print: 1, found: strip });
  }
  return [...result];
}
