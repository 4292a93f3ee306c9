/** Strings glyphs of one colour into chains: words, or runs of closely set words. */

import { extend, grown, heightOf, overlapX, type Rect, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { quantile } from "../statistics.ts";
import type { Glyph } from "./glyphs.ts";

/** The rows that a chain's letters occupy at one of its ends. */
export interface Band {
  top: number;
  bottom: number;
}

export interface Chain extends Rect {
  readonly dark: boolean;
  /** From left to right, without the dots, commas and accents that only widen the chain. */
  glyphs: Glyph[];
  /** The height of its taller letters. */
  size: number;
  start: Band;
  end: Band;
}

/** A capital with a descender beside small letters is about twice their height. */
const MAX_HEIGHT_RATIO = 2.25;

/** In text heights: punctuation that is set without a space is no further from its word. */
const CLOSE = 0.7;

/** The rows that two bands share, as a part of the lower band. */
export function bandOverlap(a: Band, b: Band): number {
  const shared = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
  return shared / Math.min(a.bottom - a.top, b.bottom - b.top);
}

/** How well a glyph carries a chain on: 0 for not at all. */
function fit(chain: Chain, glyph: Glyph): number {
  const band = chain.end.bottom - chain.end.top, height = glyph.bottom - glyph.top;
  const taller = Math.max(band, height), shorter = Math.min(band, height);
  const gap = glyph.left - chain.right;
  if (taller > MAX_HEIGHT_RATIO * shorter || gap > Math.min(taller, 1.3 * band)) return 0;
  const overlap = bandOverlap(chain.end, glyph);
  return overlap < 0.55 ? 0 : overlap * shorter / taller + Math.min(chain.glyphs.length, 4) / 4;
}

/** Sweeps from the left, remembering for each row the chain that last passed through it. */
function sweep(glyphs: readonly Glyph[], rowHeight: number): Chain[] {
  const chains: Chain[] = [];
  let highest = 0, lowest = 0;
  for (const { top, bottom } of glyphs) {
    highest = Math.min(highest, top);
    lowest = Math.max(lowest, bottom);
  }
  const lastInRow = new Int32Array((lowest - highest) / rowHeight + 1 | 0).fill(-1);
  for (const glyph of glyphs.toSorted((a, b) => a.left - b.left)) {
    const { left, top, right, bottom, dark } = glyph;
    const first = (top - highest) / rowHeight | 0, last = (bottom - highest) / rowHeight | 0;
    let best = chains.length, bestFit = 0;
    for (let row = first, tried = -1; row <= last; row++) {
      if (lastInRow[row] < 0 || lastInRow[row] === tried) continue;
      const score = fit(chains[tried = lastInRow[row]], glyph);
      if (score > bestFit) {
        best = tried;
        bestFit = score;
      }
    }
    lastInRow.fill(best, first, last + 1);
    if (bestFit === 0) {
      const start = { top, bottom }, end = { top, bottom };
      chains.push({ left, top, right, bottom, dark, glyphs: [glyph], size: 0, start, end });
      continue;
    }
    const chain = chains[best], count = chain.glyphs.push(glyph), pull = Math.max(0.3, 1 / count);
    extend(chain, glyph);
    chain.end.top += (top - chain.end.top) * pull;
    chain.end.bottom += (bottom - chain.end.bottom) * pull;
    if (count <= 4) Object.assign(chain.start, chain.end);
  }
  for (const chain of chains) {
    chain.size = chain.glyphs.length === 1
      ? heightOf(chain)
      : quantile(chain.glyphs.map(heightOf), 0.8);
  }
  return chains;
}

/** Where the chain's letters lie at `x`. */
function bandAt({ left, right, start, end }: Chain, x: number): Band {
  const along = Math.min(Math.max((x - left) / (right - left), 0), 1);
  return {
    top: start.top + (end.top - start.top) * along,
    bottom: start.bottom + (end.bottom - start.bottom) * along,
  };
}

/** Whether `mark` is punctuation, an accent or a fragment in or beside the line of `chain`. */
function belongsTo(mark: Chain, chain: Chain): boolean {
  const { size } = chain, { top, bottom } = bandAt(chain, (mark.left + mark.right) / 2);
  const middle = (mark.top + mark.bottom) / 2, inside = overlapX(mark, chain);
  if (mark.size < 0.62 * size || (mark.size < size && inside > 0.7 * widthOf(mark))) {
    return middle > bottom - 1.35 * size && middle < bottom + 0.3 * size;
  }
  // Letters of two lines that have run together belong to both.
  return mark.size > 1.5 * size && mark.size < 3.2 * size && mark.glyphs.length <= 2 &&
    chain.glyphs.length > 2 && bandOverlap(mark, { top, bottom }) > 0.8 &&
    (inside > 0 || (widthOf(mark) < 0.55 * mark.size && inside > -0.3 * size));
}

/**
 * Widens chains by the marks within `reach` text heights that belong to them, and returns the chains
 * that are not marks.
 */
export function absorbMarks(
  chains: readonly Chain[],
  letterHeight: number,
  reach: number,
): Chain[] {
  const index = new RectIndex(chains, 3 * letterHeight), marks = new Set<Chain>();
  const weight = (chain: Chain): number => widthOf(chain) * chain.size;
  const hosts = chains.filter(({ size }) => size >= 0.3 * letterHeight || size > 6);
  for (const host of hosts.sort((a, b) => weight(b) - weight(a))) {
    // A large shape on its own is more likely part of a picture than a letter with marks.
    if (marks.has(host) || (host.glyphs.length < 3 && host.size > 2.5 * letterHeight)) continue;
    for (let width = 0; width < widthOf(host);) {
      width = widthOf(host);
      for (const mark of index.within(grown(host, reach * host.size, 0.4 * host.size))) {
        if (mark === host || mark.dark !== host.dark || !belongsTo(mark, host)) continue;
        const isSpeck = Math.max(widthOf(mark), mark.size) < 0.22 * host.size;
        const isApart = overlapX(mark, host) < -CLOSE * host.size;
        if (isApart && (isSpeck || mark.glyphs.length > 3 || host.glyphs.length < 2)) continue;
        // A word of ordinary size is read on its own: its host may well be no text.
        const isWord = mark.glyphs.length >= 3 && mark.size > 0.45 * letterHeight;
        if (isWord && mark.size < 0.62 * host.size) continue;
        marks.add(mark);
        host.left = Math.min(host.left, mark.left);
        host.right = Math.max(host.right, mark.right);
      }
    }
  }
  return chains.filter((chain) => !marks.has(chain));
}

export function findChains(glyphs: readonly Glyph[], letterHeight: number): Chain[] {
  const chains = [true, false].flatMap((colour) =>
    sweep(glyphs.filter(({ dark }) => dark === colour), Math.max(2, letterHeight / 5))
  );
  return absorbMarks(chains, letterHeight, CLOSE);
}
