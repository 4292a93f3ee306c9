/**
 * Tells Chinese, Japanese and Korean that is set in columns from the top down. Its characters stand
 * upright, so they read well straight across, as nonsense. What gives it away is that each is nearer
 * to the one above or below than to those at its sides.
 */

import { contains, enclosing, grown, middleOf } from "./geometry.ts";
import type { ReadStrip } from "./read_layout.ts";
import type { Mark } from "./reader/marks.ts";
import { RectIndex } from "./rect_index.ts";
import { clusters } from "./statistics.ts";

/** Kana, Han and Hangul. */
const SQUARE = /[\u3041-\u30ff\u3400-\u9fff\uac00-\ud7a3]/;
/** In text heights: the side of a character's square. */
const EM = 1.43;
/** In squares: how far the next character of a column is, and how far it may be out of line. */
const MIN_PITCH = 0.6, MAX_PITCH = 1.25, MAX_STRAY = 0.35;
/** Columns are further apart than their characters by at least this factor. */
const MIN_LEADING = 1.15;

export function isSquare({ text }: Mark): boolean {
  return SQUARE.test(text);
}

/** The strips that run across such columns. `all` has them and whatever else was read. */
export function acrossColumns(
  strips: readonly ReadStrip[],
  all: readonly ReadStrip[],
  letterHeight: number,
): ReadStrip[] {
  const mayBe = ({ script }: ReadStrip): boolean => script !== undefined && script !== "latin";
  const squaresOf = ({ marks }: ReadStrip) => marks.filter(isSquare);
  const index = new RectIndex(all.filter(mayBe).flatMap(squaresOf), letterHeight);
  const certain = strips.filter(mayBe).filter((strip) => {
    const squares = squaresOf(strip), em = EM * strip.size;
    const inColumn = squares.filter((mark) => {
      const { x, y } = middleOf(mark);
      let across = Infinity, down = Infinity;
      for (const other of index.within(grown(mark, em, em)).map(middleOf)) {
        const dx = Math.abs(other.x - x) / em, dy = Math.abs(other.y - y) / em;
        if (dy < MAX_STRAY && dx > MIN_PITCH) across = Math.min(across, dx);
        if (dx < MAX_STRAY && dy > MIN_PITCH) down = Math.min(down, dy);
      }
      return down < MAX_PITCH && across > MIN_LEADING * down;
    });
    return inColumn.length > squares.length / 2;
  });
  if (certain.length === 0) return certain;
  // Among them are characters whose neighbours were misread, and signs of no script.
  const reaches = certain.map((strip) => grown(strip, EM * strip.size, EM * strip.size));
  const near = new RectIndex(reaches, letterHeight);
  const areas = new RectIndex(
    clusters(reaches, (one) => near.within(one)).map(enclosing),
    letterHeight,
  );
  return strips.filter((strip) =>
    areas.within(strip).some((area) => contains(area, middleOf(strip)))
  );
}
