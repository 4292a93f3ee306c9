/**
 * Skew by projection: the feet of the letters gather in the fewest rows at the true angle.
 * Needs a line of a dozen letters; with fewer the page is taken to be level.
 */

import type { Print } from "./glyphs.ts";

const MAX_DEGREES = 20;
const MAX_POINTS = 800, COARSE_POINTS = 400;

/** Degrees by which the lines are tilted clockwise. */
export function estimateSkew({ glyphs, letterHeight }: Print): number {
  const letters = glyphs.filter(({ top, bottom }) =>
    bottom - top > 0.6 * letterHeight && bottom - top < 2 * letterHeight
  );
  if (letters.length < 12) return 0;
  const step = Math.ceil(letters.length / MAX_POINTS), count = Math.floor(letters.length / step);
  const xs = new Float64Array(count), ys = new Float64Array(count);
  let size = 0;
  for (let i = 0; i < count; i++) {
    const { left, right, bottom } = letters[i * step];
    xs[i] = (left + right) / 2;
    ys[i] = bottom;
    size = Math.max(size, right + bottom);
  }

  const fineBand = Math.max(1, 0.08 * letterHeight), coarseBand = Math.max(1, 0.3 * letterHeight);
  const rows = new Int32Array(Math.ceil(2 * size / fineBand) + 3);
  /** The number of pairs of feet that share a band, roughly. Wide bands need fewer feet. */
  const sharpness = (degrees: number, band: number): number => {
    const slope = Math.tan(degrees * Math.PI / 180);
    const every = band === coarseBand ? Math.ceil(count / COARSE_POINTS) : 1;
    let pairs = 0;
    rows.fill(0);
    for (let i = 0; i < count; i += every) {
      const row = (ys[i] - slope * xs[i] + size) / band + 1 | 0;
      pairs += rows[row - 1] + 2 * rows[row]++ + rows[row + 1];
    }
    return pairs;
  };
  const search = (centre: number, reach: number, by: number, band: number): number => {
    let best = centre, most = sharpness(centre, band);
    for (let degrees = centre - reach; degrees <= centre + reach; degrees += by) {
      const score = sharpness(degrees, band);
      if (score > most) [best, most] = [degrees, score];
    }
    return best;
  };

  const coarse = search(0, MAX_DEGREES, 1, coarseBand);
  const skew = search(search(coarse, 0.75, 0.25, 2 * fineBand), 0.1875, 0.0625, fineBand);
  // Scattered shapes line up a little at some angle, too.
  const margin = Math.abs(skew) > 2 ? 1.3 : 1.02;
  return sharpness(skew, fineBand) > margin * sharpness(0, fineBand) ? skew : 0;
}
