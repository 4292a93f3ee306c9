/**
 * Lists what looks like writing and was not read: the strips that the network takes for writing,
 * where no view found text. They are gathered into paragraphs. A stray word is not listed, because
 * stamps, signatures and the edges of pictures would then raise a warning on most pages.
 */

import { Cover } from "./cover.ts";
import { mapBetween } from "./findings.ts";
import { contains, enclosing, grown, middleOf, type Rect, widthOf } from "./geometry.ts";
import type { ReadStrip, View } from "./read_layout.ts";
import { RectIndex } from "./rect_index.ts";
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

/**
 * In the levelled coordinates of the first view, which holds all its strips, text or not. What is
 * `withheld` is known to be writing, and is listed however short it is.
 */
export function findUnread(
  { layout, strips }: View,
  level: readonly ReadStrip[],
  turned: readonly View[],
  withheld: readonly ReadStrip[] = [],
): Rect[] {
  const kept = new Set(level.map(({ found }) => found));
  const suspects = strips.filter(({ print, found, size }) =>
    print >= PRINT && !kept.has(found) && widthOf(found) >= MIN_STRIP_LENGTH * size &&
    size >= Math.max(MIN_PIXELS, MIN_SIZE * layout.letterHeight)
  );
  if (suspects.length + withheld.length === 0) return [];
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
  const certain = new Set(withheld.map(({ found }) => found));
  const unread = [...suspects.filter((strip) => !isRead(strip)), ...withheld];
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
      return share >= MIN_PURITY || paragraph.some(({ isCertain }) => isCertain);
    });
  if (!paragraphs.some((paragraph) => lengthOf(paragraph) >= MIN_LENGTH)) return [];
  return paragraphs
    .map((paragraph) => enclosing(paragraph.map(({ ink }) => ink)))
    .sort((a, b) => a.top - b.top);
}
