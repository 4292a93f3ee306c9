/**
 * Finds the grid of type of fixed width. The middles of its characters all have one phase at the
 * true pitch, which tells that pitch far more exactly than the steps between neighbours can.
 */

import { mean, median } from "../../ocr/statistics.ts";

/** Phases agree to about 0.9 in type of fixed width, and to under 0.3 in a few lines of any other. */
const MIN_AGREEMENT = 0.7;
/** The same for one line, which may be little but brackets. */
const MIN_FIT = 0.4;
/** How far, as a part of it, the median step may be from the pitch: boxes are whole pixels. */
const PITCH_RANGE = 0.08;
/** In characters: how far the end of the longest line moves from one tried pitch to the next. */
const TRIAL_STEP = 0.1;
/** In pixels. Nothing narrower is type, and the number of trials grows as the pitch shrinks. */
const MIN_PITCH = 2;
/** Enough characters for a sure answer; more only take time. */
const MAX_SAMPLE = 2000;

/** Positions are the middles of characters. */
export interface Grid {
  /** Whether these characters are on it. A heading in another font is not. */
  holds(characters: readonly number[]): boolean;
  /** Of the first of characters that follow each other, counted from the page's leftmost. */
  columnOf(characters: readonly number[]): number;
}

/** Takes the middles of each word's characters. */
export function findGrid(words: readonly (readonly number[])[]): Grid | undefined {
  const steps = words.flatMap((word) => word.slice(1).map((x, i) => x - word[i]));
  const rough = steps.length > 0 ? median(steps) : 0;
  if (!(rough >= MIN_PITCH)) return undefined;
  const all = words.flat().sort((a, b) => a - b), first = all[0];
  const sample = all.filter((_, i) => i % Math.ceil(all.length / MAX_SAMPLE) === 0);
  const step = rough * TRIAL_STEP * rough / Math.max(all[all.length - 1] - first, rough);

  let best = { agreement: 0, pitch: rough, origin: first };
  const trials = Math.floor(PITCH_RANGE * rough / step);
  for (let trial = -trials; trial <= trials; trial++) {
    const pitch = rough + trial * step, turn = 2 * Math.PI / pitch;
    let cos = 0, sin = 0;
    for (const x of sample) {
      cos += Math.cos(turn * (x - first));
      sin += Math.sin(turn * (x - first));
    }
    const agreement = Math.hypot(cos, sin) / sample.length;
    if (agreement > best.agreement) {
      best = { agreement, pitch, origin: first + Math.atan2(sin, cos) / turn };
    }
  }
  const { agreement, pitch, origin } = best;
  if (agreement < MIN_AGREEMENT) return undefined;
  const columns = (middles: readonly number[]): number[] =>
    middles.map((x) => (x - origin) / pitch);
  return {
    holds: (middles) => mean(columns(middles).map((at) => Math.cos(2 * Math.PI * at))) > MIN_FIT,
    // The ink of a bracket lies off its middle, so all of a word's characters have a say.
    columnOf: (middles) => Math.round(median(columns(middles).map((at, i) => at - i))),
  };
}
