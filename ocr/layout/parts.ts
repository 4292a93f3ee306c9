/**
 * Puts together the characters whose parts lie one above the other, as in Hangul and Han. Their rows
 * of upper and lower parts would otherwise be taken for lines. A wide part takes what is close over
 * and under it, if together they are about square and a glyph nearby is as tall.
 * Letters of two Latin lines have no such neighbour.
 */

import { enclosing, grown, heightOf, overlapX, overlapY, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { clusters } from "../statistics.ts";
import type { Glyph } from "./glyphs.ts";

/** A wide part: its width to its height, and its height in letter heights, which an m exceeds. */
const MIN_WIDE = 1.3, MAX_LOW = 0.8;
/** In letter heights: the longer side of a part that is no dot, and of a whole character. */
const MIN_PART = 0.45, MAX_WHOLE = 2.6;
/** In widths of the wide part: the parts of one character lie closer than two lines do. */
const MAX_GAP = 0.3;
/** The part of the narrower one's width that two parts share. */
const MIN_OVERLAP = 0.4;
/** The height of a whole character: to its width, and to its tallest part. */
const MIN_ASPECT = 0.7, MAX_ASPECT = 1.5, MIN_GROWTH = 1.15;
/** The part of its height that a neighbour shares, and how many heights away that may be. */
const AS_TALL = 0.8, ROW_REACH = 5;

export function withPartsJoined(glyphs: readonly Glyph[], letterHeight: number): readonly Glyph[] {
  const parts = glyphs.filter((glyph) => {
    const extent = Math.max(widthOf(glyph), heightOf(glyph)) / letterHeight;
    return extent > MIN_PART && extent < MAX_WHOLE && !glyph.faint;
  });
  const wide = parts.filter((part) =>
    widthOf(part) > MIN_WIDE * heightOf(part) && heightOf(part) < MAX_LOW * letterHeight
  );
  const reaches = new RectIndex(
    wide.map((part) => ({ ...grown(part, 0, MAX_GAP * widthOf(part)), part })),
    letterHeight,
  );
  const links = new Map<Glyph, Glyph[]>();
  for (const a of wide.length > 0 ? parts : []) {
    for (const { part: b } of reaches.within(a)) {
      if (a === b || a.dark !== b.dark) continue;
      if (overlapX(a, b) < MIN_OVERLAP * Math.min(widthOf(a), widthOf(b))) continue;
      links.set(a, [...links.get(a) ?? [], b]).set(b, [...links.get(b) ?? [], a]);
    }
  }
  const squares = clusters(links.keys(), (part) => links.get(part) ?? []).filter((group) => {
    const whole = enclosing(group), height = heightOf(whole), aspect = height / widthOf(whole);
    return aspect > MIN_ASPECT && aspect < MAX_ASPECT && height < MAX_WHOLE * letterHeight &&
      group.every((part) => height > MIN_GROWTH * heightOf(part));
  });
  if (squares.length === 0) return glyphs;
  const lowest = squares.reduce(
    (least, group) => Math.min(least, heightOf(enclosing(group))),
    Infinity,
  );
  const tall = new RectIndex(
    parts.filter((part) => heightOf(part) > AS_TALL * lowest),
    letterHeight,
  );
  const characters = squares.filter((group) => {
    const whole = enclosing(group), height = heightOf(whole);
    return tall.within(grown(whole, ROW_REACH * height, 0)).some((other) =>
      overlapY(other, whole) > AS_TALL * Math.max(height, heightOf(other)) && !group.includes(other)
    );
  });
  const taken = new Set(characters.flat());
  return glyphs.filter((glyph) => !taken.has(glyph))
    .concat(characters.map((group) => ({ ...group[0], ...enclosing(group), stacked: true })));
}
