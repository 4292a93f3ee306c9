/**
 * Lists what looks like writing and was not read: the strips that the network takes for writing,
 * where no view found text. They are gathered into paragraphs. A stray word is not listed, because
 * stamps, signatures and the edges of pictures would then raise a warning on most pages. But on a
 * page that a program drew, so little as a cell of a table or a character in a line is listed.
 */

import { Cover } from "./cover.ts";
import { mapBetween } from "./findings.ts";
import { contains, enclosing, grown, heightOf, middleOf, type Rect, widthOf } from "./geometry.ts";
import { type ReadStrip, type View, WORD_MARKS } from "./read_layout.ts";
import { RectIndex } from "./rect_index.ts";
import { skippedIn } from "./recut.ts";
import { columnOf, rowOf } from "./sift.ts";
import { clusters, sum } from "./statistics.ts";

/** The edges of paper and the grain of pictures look like writing in parts; real writing all along. */
const PRINT = 0.93, BLOT = 0.8;
/** In pixels, and in letter heights: lower strips are dither or hatching. */
const MIN_PIXELS = 7, MIN_SIZE = 0.55;
/** The part of the strips in a paragraph's place, by length, that must be writing. */
const MIN_PURITY = 0.6;
/** In text heights: the shortest strip that counts, and the least that a paragraph has in all. */
const MIN_STRIP_LENGTH = 3, MIN_LENGTH = 14;
/** In text heights: on a page that gets the warning anyway, a long word is listed too. */
const MIN_FURTHER_LENGTH = 6;
/** In text heights: how far apart the strips of a paragraph lie, and how far their ink reaches. */
const REACH = { across: 2, down: 1 }, FRINGE = 0.3;
/** A strip is read if over half of these points along its middle lie in text. */
const PROBES = 8;

/** The legibility of clean text. Beside worse, an unread shape may well be a blot. */
const CLEAN = 0.8;
/** In text heights: what is lower between two characters may be an underline or a blot. */
const MIN_SKIPPED = 0.6;

/** The cells of a table, and the characters in a line, that were not read though all around them was. */
function holesIn(
  { layout, strips }: View,
  level: readonly ReadStrip[],
  isRead: (strip: ReadStrip) => boolean,
): Rect[] {
  const clean = level.filter(({ legibility }) => legibility >= CLEAN);
  const characters = skippedIn(layout, clean).flatMap(({ line, skipped }) =>
    skipped.filter((glyph) => heightOf(glyph) > MIN_SKIPPED * line.size && !glyph.freed)
  );
  const failed = strips.filter((strip) => !strip.doubtful && !isRead(strip));
  if (failed.length === 0) return characters;
  const index = new RectIndex(clean, layout.letterHeight);
  const cells = failed.filter((strip) => {
    const cell = { ...strip, ...strip.found };
    return rowOf(cell, index).length > 0 && columnOf(cell, index).length > 0;
  });
  return [...characters, ...cells.map(({ found, size }) => grown(found, 0, FRINGE * size))];
}

export interface UnreadOptions {
  /** Strips that are known to be writing, and are listed however short they are. */
  readonly withheld?: readonly ReadStrip[];
  /** Whether what is in an area is the edge of a sheet. */
  readonly isEdge?: (area: Rect) => boolean;
}

/** In the levelled coordinates of the first view, which holds all its strips, text or not. */
export function findUnread(
  { layout, strips }: View,
  level: readonly ReadStrip[],
  turned: readonly View[],
  { withheld = [], isEdge }: UnreadOptions = {},
): Rect[] {
  const kept = new Set(level.map(({ found }) => found));
  const dropped = strips.filter(({ print, found, size }) =>
    print >= PRINT && !kept.has(found) &&
    size >= Math.max(MIN_PIXELS, MIN_SIZE * layout.letterHeight)
  );
  const suspects = dropped.filter(({ found, size }) => widthOf(found) >= MIN_STRIP_LENGTH * size);
  const overruled = strips.filter(({ isOverruled, marks }) =>
    isOverruled && marks.length >= WORD_MARKS
  );
  if (suspects.length + overruled.length + withheld.length === 0 && !layout.drawn) return [];
  const { letterHeight } = layout, cover = new Cover(level, letterHeight);
  const aslant = new RectIndex(
    turned.map((view) => mapBetween(view.layout, layout).bounds(enclosing(view.strips))),
    letterHeight,
  );
  const isRead = ({ found }: ReadStrip): boolean => {
    const { y } = middleOf(found), near = aslant.within(found);
    let inside = 0;
    for (let i = 0.5; i < PROBES; i++) {
      const x = found.left + widthOf(found) * i / PROBES;
      if (cover.has(x, y) || near.some((area) => contains(area, { x, y }))) inside++;
    }
    return inside > PROBES / 2;
  };
  const certain = new Set([...withheld, ...overruled].map(({ found }) => found));
  const failed = [...new Set([...suspects, ...overruled])].filter((strip) => !isRead(strip));
  const unread = [...failed, ...withheld];
  const reaches = unread.map(({ found, size }) => ({
    ...grown(found, REACH.across * size, REACH.down * size),
    ink: grown(found, 0, FRINGE * size),
    isCertain: certain.has(found),
    length: certain.has(found) ? MIN_LENGTH : widthOf(found) / size,
  }));
  const index = new RectIndex(reaches, letterHeight);
  const blots = new RectIndex(
    strips.filter(({ print, found }) => print < BLOT && !kept.has(found)).map(({ found }) => found),
    letterHeight,
  );
  const lengthOf = (paragraph: typeof reaches): number => sum(paragraph, ({ length }) => length);
  const paragraphs = clusters(reaches, (reach) => index.within(reach))
    .filter((paragraph) => lengthOf(paragraph) >= MIN_FURTHER_LENGTH)
    .filter((paragraph) => {
      const ink = paragraph.map(({ ink }) => ink);
      const share = sum(ink, widthOf) /
        (sum(ink, widthOf) + sum(blots.within(enclosing(ink)), widthOf));
      return paragraph.some(({ isCertain }) => isCertain) ||
        (share >= MIN_PURITY && !isEdge?.(enclosing(ink)));
    });
  const areas = paragraphs.some((paragraph) => lengthOf(paragraph) >= MIN_LENGTH)
    ? paragraphs.map((paragraph) => enclosing(paragraph.map(({ ink }) => ink)))
    : [];
  const holes = layout.drawn ? holesIn({ layout, strips: dropped }, level, isRead) : [];
  return [
    ...areas,
    ...holes.filter((hole) => !areas.some((area) => contains(area, middleOf(hole)))),
  ]
    .sort((a, b) => a.top - b.top);
}
