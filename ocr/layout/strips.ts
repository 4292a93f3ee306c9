/**
 * Makes strips: the stretches of a line that the reader takes in one go. Chains are joined along
 * their rows as far as a gutter, a rule or a wide gap, and measured. A strip of a few glyphs says
 * little of its own height, so it borrows from the text around it.
 */

import { enclosing, grown, heightOf, middleOf, ratioOf, type Rect, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { median } from "../statistics.ts";
import { measure, type Metrics } from "./baseline.ts";
import {
  absorbMarks,
  type Band,
  bandOverlap,
  type Chain,
  findChains,
  isFaint,
  MIN_WORD_SIZE,
  WORD_GLYPHS,
} from "./chains.ts";
import { MIN_LETTER_PIXELS } from "./contents.ts";
import type { Glyph, Print } from "./glyphs.ts";
import { joinRows } from "./rows.ts";
import type { Rule } from "./rules.ts";

/** It reaches from the top of its capitals to its baseline. */
export interface Strip extends Rect {
  readonly dark: boolean;
  /** The height of capitals and ascenders. */
  readonly size: number;
  /** The baseline's y at even steps from left to right. */
  readonly baseline: readonly number[];
  readonly glyphCount: number;
  /** Whether all its glyphs are faint or came out of line art. */
  readonly doubtful?: boolean;
}

type Measured = Chain & Metrics;

/** In text heights: how far typists set a stop or dash from its word. */
const LOOSE_PUNCTUATION = 1.7;
/** In text heights: wider gaps than this are left for later, when the text is known. */
const MAX_GAP = 3;
/** In text heights: a few faint glyphs that are further from print are grain. */
const MAX_FAINT_GAP = 0.8;
/** In text heights: any word may flank a gutter, if it is flush with it, and an empty line does not end one. */
const FLANKING = { minSpanWidth: 0, maxIndent: 1, maxVoid: 4 };
/** In text heights: the recogniser's buffers hold no more. */
const MAX_LENGTH = 150;
/** How much two chains of one line may differ in size. A short one may lack tall letters. */
const MAX_SIZE_RATIO = 1.75, MAX_SHORT_SIZE_RATIO = 2.1;
/** The part of the lower band that two chains of one line share. */
const MIN_OVERLAP = 0.6;
/** In text heights: the band of a measured chain, which is about that of its small letters. */
const BAND_HEIGHT = 0.8;
/** A chain with this many glyphs and no tall ones is in capitals. */
const CAPITALS_GLYPHS = 9;
/** In text heights: where a short chain looks for text to borrow from. */
const LENDER_REACH = { across: 24, down: 4 };
/** Heights that differ by less than this part are equal. */
const SAME_HEIGHT = 0.1;
/** In text heights: a bracket's height, and how much of the excess hangs under the baseline. */
const BRACKET = { minHeight: 1.15, maxHeight: 1.55, hanging: 0.8, maxAspect: 0.5 };
/** In text heights: the length of a dash that stands for a value, and the height of its middle. */
const DASH = { minWidth: 0.25, maxWidth: 1.6, minRise: 0.2, maxRise: 0.6, reach: 30 };

function isGrain(chain: Chain): boolean {
  return chain.glyphs.length <= WORD_GLYPHS && isFaint(chain);
}

function continues(a: Chain, b: Chain): boolean {
  const isShort = Math.min(a.glyphs.length, b.glyphs.length) <= WORD_GLYPHS;
  if (a.dark !== b.dark || bandOverlap(a.end, b.start) <= MIN_OVERLAP) return false;
  if (ratioOf(a.size, b.size) >= (isShort ? MAX_SHORT_SIZE_RATIO : MAX_SIZE_RATIO)) return false;
  return b.left - a.right < MAX_FAINT_GAP * a.size || !(isGrain(a) || isGrain(b));
}

function merged(row: readonly Chain[]): Chain {
  if (row.length === 1) return row[0];
  const glyphs: Glyph[] = [], sizes: number[] = [];
  for (const chain of row) {
    for (const glyph of chain.glyphs) {
      glyphs.push(glyph);
      sizes.push(chain.size);
    }
  }
  glyphs.sort((a, b) => a.left - b.left);
  const size = median(sizes);
  const { left, top, right, bottom } = enclosing(row), { dark, start } = row[0];
  return { left, top, right, bottom, dark, glyphs, size, start, end: row[row.length - 1].end };
}

/** Cuts an overlong chain at the widest gap in its middle third. */
function shortened(chain: Chain): Chain[] {
  const { glyphs } = chain;
  if (widthOf(chain) <= MAX_LENGTH * chain.size || glyphs.length < 2 * WORD_GLYPHS) return [chain];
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
  return size >= MIN_LETTER_PIXELS &&
    (size > MIN_WORD_SIZE * letterHeight || glyphs.length > WORD_GLYPHS);
}

function joined(chains: readonly Chain[], rules: RectIndex<Rule>, letterHeight: number): Chain[] {
  const { rows } = joinRows(chains, rules, letterHeight, {
    ...FLANKING,
    crossesRules: false,
    maxGap: ({ size }) => MAX_GAP * size,
    continues,
  });
  return rows.map(merged);
}

/** The chain with its metrics, and with the bands at its ends set right by them. */
function measured(chain: Chain | Measured, { drawn }: Print): Measured {
  if ("baseline" in chain) return chain;
  const metrics = measure(chain, drawn), { baseline, height } = metrics;
  const bandOver = (bottom: number): Band => ({ top: bottom - BAND_HEIGHT * height, bottom });
  const start = bandOver(baseline[0]), end = bandOver(baseline[baseline.length - 1]);
  return { ...chain, ...metrics, start, end };
}

/** The metrics of a short chain whose glyphs are all alike: small letters, capitals or a bracket. */
function borrowed(chain: Measured, index: RectIndex<Measured>): Metrics {
  const { height, baseline, glyphs } = chain;
  if (chain.xHeight !== undefined || glyphs.length >= CAPITALS_GLYPHS) return chain;
  const near = index.within(grown(chain, LENDER_REACH.across * height, LENDER_REACH.down * height))
    .filter(({ xHeight }) => xHeight !== undefined);
  const isSame = (other = 0): boolean => Math.abs(other - height) < SAME_HEIGHT * height;
  const equals = near.filter((other) => isSame(other.height));
  const taller = near.filter(({ xHeight }) => isSame(xHeight));
  if (taller.length > equals.length) {
    return { baseline, height: median(taller.map((other) => other.height)) };
  }
  const lower = near.map((other) => other.height)
    .filter((other) => height > BRACKET.minHeight * other && height < BRACKET.maxHeight * other);
  const isNarrow = glyphs.every((glyph) => widthOf(glyph) < BRACKET.maxAspect * height);
  if (glyphs.length >= WORD_GLYPHS || !isNarrow || lower.length <= near.length / 2) return chain;
  const size = median(lower);
  return { baseline: baseline.map((y) => y - BRACKET.hanging * (height - size)), height: size };
}

function stripOf(chain: Chain, { baseline, height: size }: Metrics): Strip {
  const { left, right, dark, glyphs } = chain;
  const top = Math.min(...baseline) - size, bottom = Math.max(...baseline);
  const doubtful = glyphs.every(({ faint, freed }) => faint || freed);
  return { left, top, right, bottom, dark, size, baseline, glyphCount: glyphs.length, doubtful };
}

/** A dash alone in the cell of a table, with the metrics of its row. */
function dashStrip(dash: Chain, index: RectIndex<Measured>, letterHeight: number): Strip[] {
  const width = widthOf(dash), { x, y } = middleOf(dash);
  if (dash.glyphs.length > 1 || width < 2 * heightOf(dash) || isFaint(dash)) return [];
  if (width < DASH.minWidth * letterHeight) return [];
  const row = index.within(grown(dash, DASH.reach * letterHeight, 0));
  const [mate] = row.sort((a, b) => b.glyphs.length - a.glyphs.length);
  if (!mate || row.some(({ left, right }) => left < x && right > x)) return [];
  const { height } = mate, level = mate.left > x ? mate.start.bottom : mate.end.bottom;
  const rise = (level - y) / height;
  const fits = rise > DASH.minRise && rise < DASH.maxRise && width < DASH.maxWidth * height;
  return fits ? [{ ...stripOf(dash, { baseline: [level, level], height }), doubtful: true }] : [];
}

/** The glyphs must be level to within a degree or so. */
export function findStrips(print: Print): Strip[] {
  const { letterHeight } = print, rules = new RectIndex(print.rules, letterHeight);
  const words = findChains(print, rules);
  const hasShape = ({ size }: Chain): boolean => size >= MIN_LETTER_PIXELS - 1;
  const phrases = joined(words.filter(hasShape), rules, letterHeight);
  // Spaced punctuation and truer bands let a second round join what the first could not.
  const all = [...phrases, ...words.filter((chain) => !hasShape(chain))];
  const { large = [], small = [] } = Object.groupBy(
    absorbMarks(all, rules, print, LOOSE_PUNCTUATION),
    (chain) => isSubstantial(chain, letterHeight) ? "large" : "small",
  );
  const withMetrics = (chain: Chain): Measured => measured(chain, print);
  const chains = joined(large.map(withMetrics), rules, letterHeight).flatMap(shortened).map(
    withMetrics,
  );
  const index = new RectIndex(chains, letterHeight);
  return chains.map((chain) => stripOf(chain, borrowed(chain, index)))
    .concat(small.flatMap((chain) => dashStrip(chain, index, letterHeight)));
}
