/** Measures a run of glyphs: its baseline, which may tilt and curve, and the height of its text. */

import { median, quantile } from "../statistics.ts";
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

/** The median of the slopes between points half the chain apart. */
function slopeOf(xs: readonly number[], ys: readonly number[]): number {
  const half = xs.length >> 1, slopes: number[] = [];
  for (let i = 0; i < half; i++) {
    slopes.push((ys[i + half] - ys[i]) / Math.max(1, xs[i + half] - xs[i]));
  }
  return Math.min(Math.max(median(slopes), -0.12), 0.12);
}

/** The level that most of the sorted feet share; of equals the highest, as descenders hang below. */
function commonLevel(feet: Float64Array, tolerance: number): number {
  let bestFirst = 0, bestCount = 0;
  for (let first = 0, end = 0; first < feet.length; first++) {
    while (end < feet.length && feet[end] - feet[first] <= tolerance) end++;
    if (end - first > bestCount) [bestFirst, bestCount] = [first, end - first];
  }
  return feet[bestFirst + (bestCount >> 1)];
}

export function measure({ glyphs: all, left, right, size }: Chain): Metrics {
  const large = all.filter(({ top, bottom }) => bottom - top > 0.5 * size);
  const glyphs = large.length > 0 ? large : all;
  const xs = glyphs.map((glyph) => (glyph.left + glyph.right) / 2 - left);
  const slope = glyphs.length < 8 ? 0 : slopeOf(xs, glyphs.map(({ bottom }) => bottom));
  const feet = glyphs.map(({ bottom }, i) => bottom - slope * xs[i]);
  const tolerance = Math.max(1, FOOT_TOLERANCE * size);
  const level = commonLevel(new Float64Array(feet).sort(), tolerance);

  const spans = Math.max(1, Math.round((right - left) / (KNOT_SPACING * size)));
  const step = (right - left) / spans, offsets: number[] = [];
  for (let knot = 0, first = 0; knot <= spans; knot++) {
    while (first < xs.length && xs[first] < (knot - 1) * step) first++;
    let end = first;
    while (end < xs.length && xs[end] < (knot + 1) * step) end++;
    const count = end - first;
    const local = count < 5
      ? level
      : commonLevel(new Float64Array(feet.slice(first, end)).sort(), tolerance);
    const agreeing = feet.slice(first, end).filter((foot) => Math.abs(foot - local) <= tolerance);
    const isSure = count >= 5 && agreeing.length >= 0.66 * count;
    offsets.push(isSure ? local : offsets.at(-1) ?? level);
  }

  const rises = glyphs.map(({ top }, i) => {
    const offset = offsets[Math.min(Math.max(Math.round(xs[i] / step), 0), spans)];
    return offset + slope * xs[i] - top;
  });
  const low = quantile(rises, 0.2);
  const tall = rises.filter((rise) => rise > 1.18 * low && rise < 1.9 * low);
  const baseline = offsets.map((offset, knot) => offset + slope * knot * step);
  if (tall.length < 0.04 * rises.length) {
    return { baseline, height: Math.max(median(rises), size / 2) };
  }
  return { baseline, height: quantile(tall, 0.6), xHeight: low };
}
