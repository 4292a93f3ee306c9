/** Corrects a strip's height and baseline by what the network made of them. */

import { mean, median } from "../statistics.ts";
import { SPACE } from "./frames.ts";
import { baselineAt, type Strip } from "./line_image.ts";
import { LIFT, type Look, SCALE } from "./marks.ts";

/** In text heights: the distance between the knots of the new baseline. */
const KNOT_SPACING = 4;

export interface Refit {
  readonly strip: Strip;
  /** How far off the old strip was. The network takes errors of up to about 1 in its stride. */
  readonly error: number;
}

export function refit(look: Look, frameWidth: number): Refit {
  const { strip, image } = look, { left, right, size } = strip;
  const frames = look.spikes.filter((spike) => spike.class !== SPACE).map(({ frame }) => frame);
  if (frames.length === 0) return { strip, error: 0 };
  const logScale = median(frames.map((frame) => look.trait(frame, SCALE))) / 4;

  const spans = Math.max(1, Math.round((right - left) / (KNOT_SPACING * size)));
  const step = (right - left) / spans,
    lifts: number[][] = Array.from({ length: spans + 1 }, () => []);
  for (const frame of frames) {
    const along = (image.left + frame * frameWidth * image.columnStep - left) / step;
    const knot = Math.min(Math.max(Math.floor(along), 0), spans - 1),
      lift = 2 * look.trait(frame, LIFT);
    lifts[knot].push(lift);
    lifts[knot + 1].push(lift);
  }
  const rows = lifts.map(mean);
  const baseline = rows.map((lift, knot) =>
    baselineAt(strip, left + knot * step) - lift * image.rowStep
  );
  return {
    strip: { ...strip, baseline, size: size * Math.exp(logScale) },
    error: Math.max(Math.abs(logScale) / 0.1, Math.max(...rows.map(Math.abs)) / 1.6),
  };
}
