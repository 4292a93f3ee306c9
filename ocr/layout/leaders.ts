/**
 * Finds leaders: the rows of dots or dashes that lead the eye from a title to its page number.
 * Like rules, they are no part of the text. A leader is a level row of small shapes at an even
 * pitch, with no letter among them, and longer than any ellipsis.
 */

import { enclosing, fromLeft, grown, heightOf, middleOf, type Rect, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import type { Glyph } from "./glyphs.ts";

/** In letter heights: the size of a dot or a hyphen. */
const MAX_HEIGHT = 0.42, MAX_WIDTH = 0.9;
/** In letter heights: typists put a space between the dots. */
const MAX_PITCH = 2.4;
/** In letter heights: how far a dot may lie off the level of the one before. */
const MAX_STRAY = 0.15;
/** As a part of the pitch: the dots of one leader are set evenly. */
const PITCH_TOLERANCE = 0.2;
/** In pixels: how far the grid alone moves a dot. */
const JITTER = 1.5;
/** The Chinese ellipsis has six dots. */
const MIN_DOTS = 7;
/** In letter heights: a shorter row is an ellipsis, however many dots it has. */
const MIN_LENGTH = 3.5;
/** In letter heights: dots with a letter this close above or below are part of the writing. */
const CLEARANCE = 0.45;

function isEven(row: readonly Glyph[], next: Glyph): boolean {
  if (row.length < 2) return true;
  const last = row[row.length - 1], pitch = (last.left - row[0].left) / (row.length - 1);
  return Math.abs(next.left - last.left - pitch) <= PITCH_TOLERANCE * pitch + JITTER;
}

/** Sweeps from the left, remembering for each level the row that last passed through it. */
function evenRows(dots: readonly Glyph[], letterHeight: number): Glyph[][] {
  const step = Math.max(JITTER, MAX_STRAY * letterHeight);
  const latest = new Map<number, Glyph[]>(), rows: Glyph[][] = [];
  for (const dot of fromLeft(dots)) {
    const { y } = middleOf(dot), level = Math.round(y / step);
    let row: Glyph[] | undefined;
    for (let near = level - 1; near <= level + 1 && !row; near++) {
      const last = latest.get(near)?.at(-1);
      const follows = last && last.dark === dot.dark && last.right <= dot.left &&
        dot.left - last.left < MAX_PITCH * letterHeight && Math.abs(middleOf(last).y - y) <= step;
      if (follows) row = latest.get(near);
    }
    if (row && isEven(row, dot)) row.push(dot);
    // The dot before may have been the first of this row, and not the last of its own.
    else row = row?.length === 2 ? [row[1], dot] : [dot];
    if (row.length === MIN_DOTS) rows.push(row);
    latest.set(level, row);
  }
  return rows;
}

/** The leaders, and the glyphs without their dots. The glyphs must be level. */
export function findLeaders(
  glyphs: readonly Glyph[],
  letterHeight: number,
): { leaders: Rect[]; rest: readonly Glyph[] } {
  const isDot = (glyph: Glyph): boolean =>
    heightOf(glyph) < MAX_HEIGHT * letterHeight && widthOf(glyph) < MAX_WIDTH * letterHeight;
  const rows = evenRows(glyphs.filter(isDot), letterHeight);
  if (rows.length === 0) return { leaders: [], rest: glyphs };
  const letters = new RectIndex(glyphs.filter((glyph) => !isDot(glyph)), letterHeight);
  const leaders = rows.filter((row) => {
    const inner = enclosing(row.slice(1, -1));
    return widthOf(enclosing(row)) > MIN_LENGTH * letterHeight &&
      letters.within(grown(inner, 0, CLEARANCE * letterHeight)).length < row.length / MIN_DOTS;
  });
  const taken = new Set(leaders.flat());
  return { leaders: leaders.map(enclosing), rest: glyphs.filter((glyph) => !taken.has(glyph)) };
}
