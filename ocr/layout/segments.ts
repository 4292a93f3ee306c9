/** Makes segments: the stretches of a line that the recogniser reads in one go. */

import { enclosing, grown, type Rect, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { median } from "../statistics.ts";
import { measure, type Metrics } from "./baseline.ts";
import { absorbMarks, type Band, bandOverlap, type Chain, findChains } from "./chains.ts";
import { MIN_LETTER_PIXELS, type Print } from "./glyphs.ts";
import { joinRows } from "./rows.ts";

export interface Segment extends Rect {
  readonly dark: boolean;
  /** The height of capitals and ascenders. */
  readonly size: number;
  /** The baseline's y at even steps from left to right. */
  readonly baseline: readonly number[];
  readonly glyphCount: number;
}

type Measured = Chain & Metrics;

/** In text heights: how far typists set a stop or dash from its word. */
const LOOSE_PUNCTUATION = 1.7;
/** In text heights: wider gaps than this are left for later, when the text is known. */
const MAX_GAP = 3;
/** In text heights: the recogniser's buffers hold no more. */
const MAX_LENGTH = 150;

function continues(a: Chain, b: Chain): boolean {
  const ratio = Math.max(a.size / b.size, b.size / a.size);
  const isShort = Math.min(a.glyphs.length, b.glyphs.length) <= 3;
  return a.dark === b.dark && ratio < (isShort ? 2.1 : 1.75) && bandOverlap(a.end, b.start) > 0.6;
}

function merged(row: readonly Chain[]): Chain {
  if (row.length === 1) return row[0];
  const glyphs = row.flatMap((chain) => chain.glyphs).sort((a, b) => a.left - b.left);
  const size = median(row.flatMap((chain) => chain.glyphs.map(() => chain.size)));
  const { left, top, right, bottom } = enclosing(row), { dark, start } = row[0];
  return { left, top, right, bottom, dark, glyphs, size, start, end: row[row.length - 1].end };
}

/** Cuts an overlong chain at the widest gap near its middle. */
function shortened(chain: Chain): Chain[] {
  const { glyphs } = chain;
  if (widthOf(chain) <= MAX_LENGTH * chain.size || glyphs.length < 6) return [chain];
  const gapAt = (i: number): number => glyphs[i].left - glyphs[i - 1].right;
  let cut = glyphs.length >> 1;
  for (let i = Math.ceil(glyphs.length / 3); i < glyphs.length * 2 / 3; i++) {
    if (gapAt(i) > gapAt(cut)) cut = i;
  }
  const { left, top, right, bottom, dark, size, start, end } = chain;
  const whole = { left, top, right, bottom, dark, size, start, end };
  return [
    { ...whole, right: glyphs[cut - 1].right, glyphs: glyphs.slice(0, cut) },
    { ...whole, left: glyphs[cut].left, glyphs: glyphs.slice(cut) },
  ].flatMap(shortened);
}

/** Dust, dots and the grain of pictures make small chains; small print makes long ones. */
function isSubstantial({ size, glyphs }: Chain, letterHeight: number): boolean {
  return size >= MIN_LETTER_PIXELS && (size > 0.45 * letterHeight || glyphs.length >= 4);
}

/** A short word whose letters are all alike takes its height from text of that x-height near it. */
function borrowedHeight(chain: Measured, index: RectIndex<Measured>): number {
  const { height } = chain;
  if (chain.xHeight !== undefined || chain.glyphs.length >= 9) return height;
  const near = index.within(grown(chain, 12 * height, 4 * height));
  const isClose = (other = 0): boolean => Math.abs(other - height) < 0.1 * height;
  const lenders = near.filter(({ xHeight }) => isClose(xHeight));
  const equals = near.filter((other) => other.xHeight !== undefined && isClose(other.height));
  return lenders.length > equals.length ? median(lenders.map((other) => other.height)) : height;
}

function joined(chains: readonly Chain[], letterHeight: number): Chain[] {
  const { rows } = joinRows(chains, letterHeight, {
    minPieceWidth: 0,
    maxIndent: 1,
    maxVoid: 4,
    maxGap: ({ size }) => MAX_GAP * size,
    continues,
  });
  return rows.map(merged);
}

/** The chain with its metrics, and with the bands at its ends set right by them. */
function measured(chain: Chain | Measured): Measured {
  if ("baseline" in chain) return chain;
  const metrics = measure(chain), { baseline, height } = metrics;
  const bandOver = (bottom: number): Band => ({ top: bottom - 0.8 * height, bottom });
  const start = bandOver(baseline[0]), end = bandOver(baseline[baseline.length - 1]);
  return { ...chain, ...metrics, start, end };
}

/** The glyphs must be level to within a degree or so. */
export function findSegments({ glyphs, letterHeight }: Print): Segment[] {
  const words = findChains(glyphs, letterHeight);
  const isLegible = ({ size }: Chain): boolean => size >= MIN_LETTER_PIXELS - 1;
  const dashes = words.filter((chain) => !isLegible(chain));
  const phrases = joined(words.filter(isLegible), letterHeight);
  // Spaced punctuation and truer bands let a second round join what the first could not.
  const pieces = absorbMarks([...phrases, ...dashes], letterHeight, LOOSE_PUNCTUATION)
    .filter((chain) => isSubstantial(chain, letterHeight))
    .map(measured);
  const chains = joined(pieces, letterHeight).flatMap(shortened).map(measured);
  const index = new RectIndex(chains, 3 * letterHeight);
  return chains.map((chain) => {
    const { left, right, dark, baseline, glyphs } = chain, size = borrowedHeight(chain, index);
    const top = Math.min(...baseline) - size, bottom = Math.max(...baseline);
    return { left, top, right, bottom, dark, size, baseline, glyphCount: glyphs.length };
  });
}
