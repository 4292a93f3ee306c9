/**
 * Measures a run of glyphs: its baseline, which may tilt and curve, and the height of its text.
 * The baseline is the highest level that many feet share, and the height is that of the letters that
 * rise clearly over the rest. Han and Hangul get those of the Latin capitals of their font.
 */

import { heightOf } from "../geometry.ts";
import { ascending, median, quantile } from "../statistics.ts";
import type { Chain } from "./chains.ts";

export interface Metrics {
  /** The baseline's y at even steps from the chain's left end to its right. */
  readonly baseline: number[];
  /** The height of the capitals and ascenders, or of all letters if they are alike. */
  readonly height: number;
  /** Known if the chain has letters of both heights. */
  readonly xHeight?: number;
}

/** In text heights: the distance between the knots of a baseline. */
const KNOT_SPACING = 5;
/** In text heights: a foot further from the baseline is a descender or a raised sign. */
const FOOT_TOLERANCE = 0.13;
/** In text heights: how far descenders hang. */
const MIN_DESCENT = 0.2, MAX_DESCENT = 0.5;
/** Arabic has more feet that hang than feet that stand, so this part of their number is enough. */
const MIN_STANDING = 0.5;
/** In text heights: lower glyphs are punctuation. */
const MIN_LETTER = 0.5;
/** Fewer letters give no slope, and no knot of their own. */
const MIN_SLOPE_LETTERS = 8, MIN_KNOT_LETTERS = 5;
/** About 7 degrees. Chains break up before they are steeper. */
const MAX_SLOPE = 0.12;
/** A slope is believed if this part of the feet lie on it, or this many times those on the level. */
const SURE_AGREEMENT = 0.8, MIN_SLOPE_GAIN = 1.15, MIN_DRAWN_SLOPE_GAIN = 1.6;
/** The part of the feet near a knot that must agree on it. */
const MIN_AGREEMENT = 0.66;
/** The quantiles of the letters' heights that give the x-height, and of the tall ones the height. */
const LOW_LETTERS = 0.2, TALL_LETTERS = 0.6;
/** The quantile that is the height where the letters have no two common heights. */
const HIGHEST_LETTERS = 0.8;
/** In x-heights: capitals and ascenders. */
const MIN_TALL = 1.18, MAX_TALL = 1.9;
/** With a smaller share of tall letters, they are taken for blots. */
const MIN_TALL_SHARE = 0.04;

/** A chain is of square characters if so many, and such a part, of its glyphs were stacked. */
const MIN_STACKED = 2, MIN_STACKED_SHARE = 0.1;
/** In text heights: how tall such a character is, and how far it hangs under the baseline. */
const SQUARE_HEIGHT = 1.27, SQUARE_DESCENT = 0.12;
/** What is lower than this part of its height is only a part of one. */
const WHOLE_SQUARE = 0.8;

interface Level {
  readonly y: number;
  /** How many feet share it. */
  readonly count: number;
}

/** The median of the slopes between points half the chain apart. */
function slopeOf(xs: readonly number[], ys: readonly number[]): number {
  const half = xs.length >> 1, slopes: number[] = [];
  for (let i = 0; i < half; i++) {
    slopes.push((ys[i + half] - ys[i]) / Math.max(1, xs[i + half] - xs[i]));
  }
  return Math.min(Math.max(median(slopes), -MAX_SLOPE), MAX_SLOPE);
}

/** The level that most of the sorted feet share; of equals the highest. */
function commonLevel(feet: ArrayLike<number>, tolerance: number): Level {
  let bestFirst = 0, count = 0;
  for (let first = 0, end = 0; first < feet.length; first++) {
    while (end < feet.length && feet[end] - feet[first] <= tolerance) end++;
    if (end - first > count) [bestFirst, count] = [first, end - first];
  }
  return { y: feet[bestFirst + (count >> 1)], count };
}

/** The common level, or the one above it if that is where descenders end. */
function standingLevel(feet: readonly number[], size: number, tolerance: number): Level {
  const sorted = ascending(feet), common = commonLevel(sorted, tolerance);
  if (feet.length - common.count < Math.max(2, MIN_STANDING * common.count)) return common;
  const above = sorted
    .filter((y) => y < common.y - MIN_DESCENT * size && y > common.y - MAX_DESCENT * size);
  const higher = commonLevel(above, tolerance);
  return higher.count >= Math.max(2, MIN_STANDING * common.count) ? higher : common;
}

/** What a program has `drawn` is level, unless that is clearly not so. */
export function measure({ glyphs: all, left, right, size }: Chain, drawn = false): Metrics {
  const stacked = all.filter(({ stacked }) => stacked).map(heightOf);
  const square = stacked.length >= Math.max(MIN_STACKED, MIN_STACKED_SHARE * all.length)
    ? median(stacked)
    : 0;
  const least = Math.max(MIN_LETTER * size, WHOLE_SQUARE * square);
  const large = all.filter((glyph) => heightOf(glyph) > least);
  const glyphs = large.length > 0 ? large : all, tolerance = Math.max(1, FOOT_TOLERANCE * size);
  const xs = glyphs.map((glyph) => (glyph.left + glyph.right) / 2 - left);
  const bottoms = glyphs.map(({ bottom }) => bottom);
  let slope = glyphs.length < MIN_SLOPE_LETTERS ? 0 : slopeOf(xs, bottoms);
  let feet = bottoms.map((bottom, i) => bottom - slope * xs[i]);
  let level = standingLevel(feet, size, tolerance);
  // Where many feet hang, the slope is often false.
  if (slope !== 0 && (drawn || level.count < SURE_AGREEMENT * feet.length)) {
    const flat = standingLevel(bottoms, size, tolerance);
    const isClear = level.count > (drawn ? MIN_DRAWN_SLOPE_GAIN : MIN_SLOPE_GAIN) * flat.count + 1;
    if (!isClear) [slope, feet, level] = [0, bottoms, flat];
  }

  const spans = Math.max(1, Math.round((right - left) / (KNOT_SPACING * size)));
  const step = (right - left) / spans, offsets: number[] = [];
  for (let knot = 0, first = 0; knot <= spans; knot++) {
    while (first < xs.length && xs[first] < (knot - 1) * step) first++;
    let end = first;
    while (end < xs.length && xs[end] < (knot + 1) * step) end++;
    const near = feet.slice(first, end), before = offsets.at(-1) ?? level.y;
    const local = near.length < MIN_KNOT_LETTERS ? before : standingLevel(near, size, tolerance).y;
    const agreeing = near.filter((foot) => Math.abs(foot - local) <= tolerance);
    // A line bends gently. A step as deep as a descender is a run of descenders.
    const isStep = local - before > MIN_DESCENT * size && local > level.y + tolerance &&
      near.some((foot) => Math.abs(foot - before) <= tolerance);
    offsets.push(agreeing.length >= MIN_AGREEMENT * near.length && !isStep ? local : before);
  }

  const rises = glyphs.map(({ top }, i) => {
    const offset = offsets[Math.min(Math.max(Math.round(xs[i] / step), 0), spans)];
    return offset + slope * xs[i] - top;
  });
  const low = quantile(rises, LOW_LETTERS);
  const tall = rises.filter((rise) => rise > MIN_TALL * low && rise < MAX_TALL * low);
  const baseline = offsets.map((offset, knot) => offset + slope * knot * step);
  const highest = quantile(rises, HIGHEST_LETTERS);
  if (square > WHOLE_SQUARE * size) {
    const height = highest / SQUARE_HEIGHT;
    return { baseline: baseline.map((y) => y - SQUARE_DESCENT * height), height };
  }
  // Arabic has no x-height: its letters rise to many heights, and the alef highest.
  if (highest > MAX_TALL * low && rises.length >= MIN_SLOPE_LETTERS) {
    return { baseline, height: highest };
  }
  if (tall.length < MIN_TALL_SHARE * rises.length) {
    return { baseline, height: Math.max(median(rises), MIN_LETTER * size) };
  }
  return { baseline, height: quantile(tall, TALL_LETTERS), xHeight: low };
}
