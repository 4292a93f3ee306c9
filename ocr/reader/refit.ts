/** Corrects a strip's height and baseline by what the network made of them. */

import { heightOf } from "../geometry.ts";
import { mean, median } from "../statistics.ts";
import { baselineAt, type Strip } from "./line_image.ts";
import type { Glance } from "./look.ts";
import type { Mark } from "./marks.ts";
import { FRAME_WIDTH, LIFT, SCALE } from "./network.ts";

/** In text heights: the distance between the knots of the new baseline. */
const KNOT_SPACING = 4;
/** The units of the two traits, as training/common.py defines them. */
const SCALE_UNIT = 4, LIFT_ROWS = 2;
/** About twice the spread of the cuts that the networks were trained on. */
const TOLERANCE = { logScale: 0.1, rows: 1.6 };

/** Those with neither ascender nor descender. */
const SMALL_LETTER = /[вгжзиклмнптчшъыьэюяαεικνπστυω]/;
const MIN_SMALL_SHARE = 0.15;
/** In text heights. No face has small letters as tall as the first. */
const MAX_X_HEIGHT = 0.9, USUAL_X_HEIGHT = 0.75;

export interface Refit {
  readonly strip: Strip;
  /** How far off the old strip was. The network takes errors of up to about 1 in its stride. */
  readonly error: number;
}

/**
 * The log of how much larger than it was cut Cyrillic or Greek text is, by its small letters. Its
 * capitals have the same shapes, so the networks are slow to see that a line was cut too large.
 */
export function scaleBySmallLetters(marks: readonly Mark[], { size }: Strip): number | undefined {
  const heights = marks.filter(({ text }) => text > "z" && SMALL_LETTER.test(text)).map(heightOf);
  if (heights.length < MIN_SMALL_SHARE * marks.length || heights.length === 0) return undefined;
  const xHeight = median(heights) / size;
  return xHeight > MAX_X_HEIGHT ? Math.log(xHeight / USUAL_X_HEIGHT) : undefined;
}

/** `frames` are those that lie on characters. `measured` replaces the network's view of the scale. */
export function refit(look: Glance, frames: readonly number[], measured?: number): Refit {
  const { strip, image } = look, { left, right, size } = strip;
  if (frames.length === 0) return { strip, error: 0 };
  const logScale = measured ?? median(frames.map((frame) => look.trait(frame, SCALE))) / SCALE_UNIT;

  const spans = Math.max(1, Math.round((right - left) / (KNOT_SPACING * size)));
  const step = (right - left) / spans,
    lifts: number[][] = Array.from({ length: spans + 1 }, () => []);
  for (const frame of frames) {
    const along = (image.left + frame * FRAME_WIDTH * image.columnStep - left) / step;
    const knot = Math.min(Math.max(Math.floor(along), 0), spans - 1),
      lift = LIFT_ROWS * look.trait(frame, LIFT);
    lifts[knot].push(lift);
    lifts[knot + 1].push(lift);
  }
  const rows = lifts.map(mean);
  const baseline = rows.map((lift, knot) =>
    baselineAt(strip, left + knot * step) - lift * image.rowStep
  );
  return {
    strip: { ...strip, baseline, size: size * Math.exp(logScale) },
    error: Math.max(
      Math.abs(logScale) / TOLERANCE.logScale,
      Math.max(...rows.map(Math.abs)) / TOLERANCE.rows,
    ),
  };
}
