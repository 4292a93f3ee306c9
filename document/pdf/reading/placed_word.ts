/** Words with where they stand, whether they were typed or read, and how to compare them. */

import { overlapX, overlapY, type Rect } from "../../../ocr/geometry.ts";
import type { Box, Line, Point, Word } from "../../../ocr/page.ts";
import { RectIndex } from "../../../ocr/rect_index.ts";

export interface PlacedWord {
  readonly word: Word;
  /** A point on its baseline. */
  readonly origin: Point;
  /** The direction of the baseline from its left end, in degrees clockwise. */
  readonly angle: number;
  /** The height of capitals, in pixels. */
  readonly size: number;
  /** The line that it was read in. A typed word has none. */
  readonly line?: Line;
}

export function rectOf({ x, y, width, height }: Box): Rect {
  return { left: x, top: y, right: x + width, bottom: y + height };
}

export function centreOf({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

export function areaOf({ left, top, right, bottom }: Rect): number {
  return (right - left) * (bottom - top);
}

export function placedWordsOf(line: Line): PlacedWord[] {
  const [from, to] = line.baseline, radians = Math.atan2(to.y - from.y, to.x - from.x);
  const cos = Math.cos(radians), sin = Math.sin(radians);
  return line.words.map((word) => {
    const { x, y } = centreOf(word.box), along = (x - from.x) * cos + (y - from.y) * sin;
    const origin = { x: from.x + along * cos, y: from.y + along * sin };
    return { word, origin, angle: radians * 180 / Math.PI, size: line.textHeight, line };
  });
}

/** In pixels: about two lines of text at 300 dpi. Only speed depends on it. */
const CELL_HEIGHT = 100;

/** Parts of a page, each perhaps with its text. */
export class Areas extends RectIndex<Rect & { readonly text?: string }> {
  constructor(items: readonly (Rect & { readonly text?: string })[]) {
    super(items, CELL_HEIGHT);
  }

  static of(words: readonly PlacedWord[]): Areas {
    return new Areas(words.map(({ word: { box, text } }) => ({ ...rectOf(box), text })));
  }

  /** The share of a box that they cover. Where they overlap each other it may be over 1. */
  cover(box: Box): number {
    const rect = rectOf(box);
    return this.within(rect)
      .reduce((sum, one) => sum + overlapX(one, rect) * overlapY(one, rect), 0) / areaOf(rect);
  }
}

/** Letters and digits alone, without case or accents. */
export function lettersOf(text: string): string {
  return text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** The share of the pairs of letters in `text` that `other` has too. One letter is its own pair. */
export function likeness(text: string, other: string): number {
  const own = lettersOf(text) || text, theirs = lettersOf(other) || other;
  const count = Math.max(own.length - 1, 1);
  let found = 0;
  for (let at = 0; at < count; at++) if (theirs.includes(own.slice(at, at + 2))) found++;
  return found / count;
}
