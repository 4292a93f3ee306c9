/**
 * Cuts strips anew where a line that was read has ink in it or beside it that was not. Signs and broken
 * letters say little of their own height and baseline, so they are given those of their line.
 */

import { enclosing, grown, heightOf, middleOf, ratioOf, type Rect, widthOf } from "./geometry.ts";
import type { Layout } from "./layout/analyse.ts";
import type { Glyph } from "./layout/glyphs.ts";
import { arrange } from "./layout/reading_order.ts";
import type { Strip } from "./layout/strips.ts";
import { bandAt, type ReadStrip, WORD_MARKS } from "./read_layout.ts";
import { RectIndex } from "./rect_index.ts";
import { sum } from "./statistics.ts";

/** In text heights: a space in type of fixed width, with the side bearings of two narrow signs. */
const MAX_SPACE = 2.2;
/** In text heights: a bracket or a bar is no taller, and reaches no further over or under the line. */
const MAX_GLYPH = 1.9, MAX_OVERHANG = 0.55;
/** In text heights: no character fits into a narrower gap between two others. */
const MIN_HOLE = 0.7;
/** In text heights: the widest hole that is bridged between two strips of a line. */
const MAX_HOLE = 3;
/** In text heights: the longer side of a hyphen. A smaller speck is not worth reading a line again. */
const MIN_SIGN = 0.35;
/** In letter heights: a longer strip has glyphs enough to be measured by, broken or not. */
const MAX_CELL = 6;
/** In text heights: how far along its row a cell looks for a word. */
const ROW_REACH = 40;
/** In text heights, and as a ratio: the network takes a baseline and a height this far off in its stride. */
const MAX_STRAY = 0.15, MAX_SIZE_RATIO = 1.2;

/** One strip for each line that was read in several. */
export function joinedUp(text: readonly ReadStrip[]): Strip[] {
  return arrange(text).flat().flatMap((line) => {
    const runs: ReadStrip[][] = [];
    for (const strip of line) {
      const last = runs.at(-1)?.at(-1);
      if (last && strip.left - last.right < MAX_HOLE * strip.size) runs.at(-1)?.push(strip);
      else runs.push([strip]);
    }
    return runs.filter((run) => run.length > 1).map((run) => {
      const whole = enclosing(run), longest = run.reduce((a, b) => widthOf(a) > widthOf(b) ? a : b);
      const baseline = [run[0].baseline[0], run[run.length - 1].baseline[1]];
      return { ...longest, ...whole, baseline, glyphCount: sum(run, ({ marks }) => marks.length) };
    });
  });
}

/** By text heights at either end. */
export function lengthened(strip: ReadStrip, before: number, after: number): Strip {
  const { left, right, size, marks, baseline: [start, end] } = strip;
  const drop = (end - start) / (right - left) * size;
  return {
    ...strip,
    left: left - before * size,
    right: right + after * size,
    baseline: [start - before * drop, end + after * drop],
    glyphCount: marks.length + before + after,
  };
}

function isInLine(ink: Rect & Pick<Glyph, "dark">, line: ReadStrip): boolean {
  const band = bandAt(line, ink.left), overhang = MAX_OVERHANG * line.size;
  return ink.dark === line.dark && heightOf(ink) < MAX_GLYPH * line.size &&
    ink.top > band.top - overhang && ink.bottom < band.bottom + overhang;
}

function isSizeable(ink: Rect, { size }: ReadStrip): boolean {
  return Math.max(widthOf(ink), heightOf(ink)) >= MIN_SIGN * size;
}

function linesIn(text: readonly ReadStrip[]): ReadStrip[] {
  return text.filter(({ marks }) => marks.length >= WORD_MARKS);
}

/** The lines that have `unread` glyphs beside them, carried on over these as far as a rule or other text. */
export function carriedOn(
  { letterHeight, barriers }: Layout,
  text: readonly ReadStrip[],
  unread: readonly Glyph[],
): Strip[] {
  if (unread.length === 0) return [];
  const index = new RectIndex(unread, letterHeight), taken = new Set<Glyph>();
  const others = new RectIndex(text, letterHeight);
  return linesIn(text).flatMap((line) => {
    const { size } = line, ink: Rect[] = [line];
    for (const last of ink) {
      for (const glyph of index.within(grown(last, MAX_SPACE * size, MAX_OVERHANG * size))) {
        if (taken.has(glyph) || !isInLine(glyph, line)) continue;
        const { left, right } = enclosing([last, glyph]),
          { y } = middleOf(bandAt(line, glyph.left));
        const way = { left, top: y, right, bottom: y };
        if (barriers.within(way).length > 0) continue;
        if (others.within(way).some((other) => other !== line)) continue;
        taken.add(glyph);
        ink.push(glyph);
      }
    }
    const { left, right } = enclosing(ink);
    if (
      !ink.some((part) =>
        (part.left < line.left || part.right > line.right) && isSizeable(part, line)
      )
    ) return [];
    return lengthened(line, (line.left - left) / size, (right - line.right) / size);
  });
}

/** The glyphs that lie in a line, between two of its characters, and were read as nothing. */
export function skippedIn(
  { glyphs, letterHeight, levelToPlane }: Layout,
  text: readonly ReadStrip[],
): { line: ReadStrip; skipped: Glyph[] }[] {
  const toLevel = levelToPlane.inverse();
  let index: RectIndex<Glyph> | undefined;
  return linesIn(text).flatMap((line) => {
    const { marks, size } = line, skipped: Glyph[] = [];
    for (let i = 1; i < marks.length; i++) {
      if (marks[i].left - marks[i - 1].right < MIN_HOLE * size) continue;
      const left = toLevel.bounds(marks[i - 1]).right, right = toLevel.bounds(marks[i]).left;
      index ??= new RectIndex(glyphs, letterHeight);
      for (const glyph of index.within(grown({ ...line, left, right }, 0, MAX_OVERHANG * size))) {
        const isBetween = glyph.left > left && glyph.right < right;
        if (isBetween && isInLine(glyph, line) && isSizeable(glyph, line)) skipped.push(glyph);
      }
    }
    return skipped.length > 0 ? { line, skipped } : [];
  });
}

/** The short `strips` that were cut unlike the nearest word of their row, cut as that word is. */
export function onTheirRows(
  { letterHeight }: Layout,
  text: readonly ReadStrip[],
  strips: readonly ReadStrip[],
): Strip[] {
  const cells = strips.filter(({ found, doubtful }) =>
    !doubtful && widthOf(found) < MAX_CELL * letterHeight
  );
  if (cells.length === 0) return [];
  const index = new RectIndex(text, letterHeight);
  return cells.flatMap((cell) => {
    const { found, dark } = cell, { x } = middleOf(found);
    const distance = ({ left, right }: Rect): number => Math.max(left - x, x - right);
    const row = index.within(grown(found, ROW_REACH * letterHeight, 0))
      .filter((line) => line.found !== found && isInLine({ ...found, dark }, line))
      .sort((a, b) => distance(a) - distance(b));
    const word = linesIn(row)[0] ?? row.find(({ legibility }) => legibility > cell.legibility);
    if (!word || distance(word) < 0) return [];
    const { size } = word, { top, bottom } = bandAt(word, x), { left, right } = found;
    const isAlike = Math.abs(bottom - cell.bottom) < MAX_STRAY * size &&
      ratioOf(size, cell.size) < MAX_SIZE_RATIO;
    if (isAlike) return [];
    return { left, top, right, bottom, dark, size, baseline: [bottom, bottom], glyphCount: 1 };
  });
}
