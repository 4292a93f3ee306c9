/**
 * Strings glyphs of one colour into chains: words, or runs of closely set words. A sweep from the
 * left adds each glyph to the chain whose end it fits best, so a chain may bend or lean a little.
 * Then stops, accents and the parts of characters are given to the chains that they belong to.
 */

import {
  enclosing,
  extend,
  fromLeft,
  grown,
  heightOf,
  overlapX,
  ratioOf,
  type Rect,
  widthOf,
} from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { quantile } from "../statistics.ts";
import { MIN_LETTER_PIXELS } from "./contents.ts";
import type { Glyph, Print } from "./glyphs.ts";
import { canPart, isRuledOff, type Rule } from "./rules.ts";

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
/** In heights of the chain's end: a wider gap ends it. */
const MAX_GAP = 1.3;
/** The part of the lower one's height that a glyph and the chain's end must share. */
const MIN_OVERLAP = 0.55;
/** A chain of this many glyphs has found its band, and is preferred to shorter ones. */
const SETTLED_GLYPHS = 4;
/** How far each glyph draws the band at the end of a settled chain towards its own. */
const PULL = 0.3;
/** The quantile of its glyphs' heights that is a chain's size. */
const TALL_LETTERS = 0.8;
/** In letter heights: the rows of the sweep. */
const ROW_HEIGHT = 0.2;

/** In text heights: punctuation that is set without a space is no further from its word. */
const CLOSE = 0.7;
/** In text heights: punctuation and accents are smaller than one, and specks than the other. */
const MAX_MARK = 0.62, MAX_SPECK = 0.22;
/** In text heights: how far the middle of a mark may lie over and under the baseline. */
const MAX_MARK_RISE = 1.35, MAX_MARK_DROP = 0.3;
/** The part of its width by which a fragment, which may be larger than a mark, lies in its chain. */
const MIN_INSIDE = 0.7;
/** Letters of two lines that have run together: their text heights, width, and share of the band. */
const BRIDGE = { minSize: 1.5, maxSize: 3.2, maxWidth: 0.55, maxGap: 0.3, minOverlap: 0.8 };
/** A chain has marks only if it is this many letter heights tall, or this many pixels. */
const MIN_HOST = 0.3, MIN_HOST_PIXELS = 7;
/** In letter heights: a larger shape may well be part of a picture. */
const MAX_PLAIN_SIZE = 2.5;
/** In letter heights: smaller chains are dust, dots and the grain of pictures, unless they are long. */
export const MIN_WORD_SIZE = 0.45;
/** In letter heights: an ordinary letter, which is no mark of a shape so many times its size. */
const MIN_LETTER = 0.9, MAX_LETTER = 1.5, MIN_OUTSIZE = 1.7;
/** This many glyphs in a row are seldom there by chance. */
export const WORD_GLYPHS = 3;
/** This many are a word however small they are, or however close over a line. */
const SURE_WORD_GLYPHS = 5;

/** The rows that two bands share, as a part of the lower band. */
export function bandOverlap(a: Band, b: Band): number {
  const shared = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
  return shared / Math.min(a.bottom - a.top, b.bottom - b.top);
}

export function isFaint({ glyphs }: Chain): boolean {
  return glyphs.every(({ faint }) => faint);
}

/** How well a glyph carries a chain on: 0 for not at all. */
function fit(chain: Chain, glyph: Glyph): number {
  const band = chain.end.bottom - chain.end.top, height = glyph.bottom - glyph.top;
  const ratio = ratioOf(band, height), gap = glyph.left - chain.right;
  if (ratio > MAX_HEIGHT_RATIO || gap > Math.min(Math.max(band, height), MAX_GAP * band)) return 0;
  const overlap = bandOverlap(chain.end, glyph);
  if (overlap < MIN_OVERLAP) return 0;
  return overlap / ratio + Math.min(chain.glyphs.length / SETTLED_GLYPHS, 1);
}

function add(chain: Chain, glyph: Glyph): void {
  const { start, end } = chain, count = chain.glyphs.push(glyph), pull = Math.max(PULL, 1 / count);
  extend(chain, glyph);
  end.top += (glyph.top - end.top) * pull;
  end.bottom += (glyph.bottom - end.bottom) * pull;
  if (count > SETTLED_GLYPHS) return;
  start.top = end.top;
  start.bottom = end.bottom;
}

/** Sweeps from the left, remembering for each row the chain that last passed through it. */
function sweep(glyphs: readonly Glyph[], rules: readonly Rule[], rowHeight: number): Chain[] {
  if (glyphs.length === 0) return [];
  const chains: Chain[] = [], all = enclosing(glyphs), highest = Math.min(all.top, 0);
  const rowAt = (y: number): number => Math.max((y - highest) / rowHeight | 0, 0);
  const lastInRow = new Int32Array(rowAt(all.bottom) + 1).fill(-1);
  for (let i = 0, passed = 0; i < glyphs.length; i++) {
    const glyph = glyphs[i], { left, top, right, bottom, dark } = glyph;
    const first = rowAt(top), last = rowAt(bottom);
    for (; passed < rules.length && rules[passed].right <= left; passed++) {
      const rule = rules[passed];
      for (let row = rowAt(rule.top); row <= rowAt(rule.bottom); row++) {
        const chain = lastInRow[row] >= 0 && chains[lastInRow[row]];
        if (chain && chain.right <= rule.left && canPart(rule, chain.end.bottom - chain.end.top)) {
          lastInRow[row] = -1;
        }
      }
    }
    let best = chains.length, bestFit = 0;
    for (let row = first, tried = -1; row <= last; row++) {
      if (lastInRow[row] < 0 || lastInRow[row] === tried) continue;
      const score = fit(chains[tried = lastInRow[row]], glyph);
      if (score > bestFit) {
        best = tried;
        bestFit = score;
      }
    }
    for (let row = first; row <= last; row++) lastInRow[row] = best;
    if (bestFit > 0) add(chains[best], glyph);
    else {
      const start = { top, bottom }, end = { top, bottom }, size = bottom - top;
      chains.push({ left, top, right, bottom, dark, glyphs: [glyph], size, start, end });
    }
  }
  for (const chain of chains) {
    if (chain.glyphs.length > 1) chain.size = quantile(chain.glyphs.map(heightOf), TALL_LETTERS);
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
  const band = bandAt(chain, (mark.left + mark.right) / 2), scale = mark.size / chain.size;
  const inside = overlapX(mark, chain);
  if (scale < MAX_MARK || (scale < 1 && inside > MIN_INSIDE * widthOf(mark))) {
    const rise = (band.bottom - (mark.top + mark.bottom) / 2) / chain.size;
    return rise < MAX_MARK_RISE && rise > -MAX_MARK_DROP;
  }
  const isBeside = widthOf(mark) < BRIDGE.maxWidth * mark.size &&
    inside > -BRIDGE.maxGap * chain.size;
  return scale > BRIDGE.minSize && scale < BRIDGE.maxSize && mark.glyphs.length < WORD_GLYPHS &&
    chain.glyphs.length >= WORD_GLYPHS && bandOverlap(mark, band) > BRIDGE.minOverlap &&
    (inside > 0 || isBeside);
}

/** Whether a mark that is in the line of `host` had better stay on its own. */
function staysApart(mark: Chain, host: Chain, { letterHeight, drawn }: Print): boolean {
  if (overlapX(mark, host) < -CLOSE * host.size) {
    const isSpeck = !drawn && Math.max(widthOf(mark), mark.size) < MAX_SPECK * host.size;
    if (isSpeck || mark.glyphs.length > WORD_GLYPHS || host.glyphs.length < 2) return true;
  }
  // A word of ordinary size is read on its own: its host may well be no text.
  const isWord = mark.glyphs.length >= WORD_GLYPHS || widthOf(mark) > WORD_GLYPHS * mark.size;
  const isLetter = mark.size > MIN_LETTER * letterHeight && mark.size < MAX_LETTER * letterHeight;
  if (isLetter && host.size > MIN_OUTSIZE * mark.size) return true;
  const isLong = mark.glyphs.length >= SURE_WORD_GLYPHS && mark.size > MIN_LETTER_PIXELS;
  if (isLong && bandOverlap(mark, bandAt(host, mark.left)) < MIN_OVERLAP) return true;
  return isWord && (isLong || mark.size > MIN_WORD_SIZE * letterHeight) &&
    mark.size < MAX_MARK * host.size;
}

/**
 * Widens chains by the marks within `reach` text heights that belong to them, and returns the chains
 * that are not marks.
 */
export function absorbMarks(
  chains: readonly Chain[],
  rules: RectIndex<Rule>,
  print: Print,
  reach: number,
): Chain[] {
  const { letterHeight } = print;
  const index = new RectIndex(chains, letterHeight), marks = new Set<Chain>();
  const weight = (chain: Chain): number => widthOf(chain) * chain.size;
  const hosts = chains.filter(({ size, glyphs }) =>
    size >= Math.min(MIN_HOST * letterHeight, MIN_HOST_PIXELS) &&
    (glyphs.length >= WORD_GLYPHS || size <= MAX_PLAIN_SIZE * letterHeight)
  );
  for (const host of hosts.sort((a, b) => weight(b) - weight(a))) {
    if (marks.has(host)) continue;
    const { size } = host, areas = [grown(host, reach * size, (MAX_MARK_RISE - 1) * size)];
    // Each mark at an end brings the next within reach.
    for (const area of areas) {
      const { left, right } = host, { top, bottom } = area;
      for (const mark of index.within(area)) {
        if (mark === host || mark.dark !== host.dark || !belongsTo(mark, host)) continue;
        if (staysApart(mark, host, print)) continue;
        if (isRuledOff(rules, host, mark, size) || isRuledOff(rules, mark, host, size)) continue;
        marks.add(mark);
        // Grain would lead a chain on and on, and over a gutter.
        if (isFaint(mark) && !isFaint(host)) continue;
        host.left = Math.min(host.left, mark.left);
        host.right = Math.max(host.right, mark.right);
      }
      if (host.left < left) {
        areas.push({ left: host.left - reach * size, top, right: left, bottom });
      }
      if (host.right > right) {
        areas.push({ left: right, top, right: host.right + reach * size, bottom });
      }
    }
  }
  return chains.filter((chain) => !marks.has(chain));
}

export function findChains(
  print: Print,
  ruleIndex: RectIndex<Rule>,
): Chain[] {
  const { glyphs, rules, letterHeight } = print;
  const rowHeight = Math.max(2, ROW_HEIGHT * letterHeight);
  const inOrder = rules.toSorted((a, b) => a.right - b.right);
  const chains = [true, false].flatMap((colour) =>
    sweep(fromLeft(glyphs.filter(({ dark }) => dark === colour)), inOrder, rowHeight)
  );
  return absorbMarks(chains, ruleIndex, print, CLOSE);
}
