/**
 * Skew by projection: the feet of the letters gather in the fewest rows at the true angle.
 * Needs a line of a dozen letters; with fewer the confidence is 0. On a very large page only the
 * middle is used, as letters picked thinly from all of it line up by chance.
 */

import { heightOf, type Rect } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { median, quantile } from "../statistics.ts";
import type { Print } from "./glyphs.ts";

export interface Skew {
  /** By which the lines are tilted clockwise. */
  readonly degrees: number;
  /** From 0 to 1: how much better the letters line up than they do on the level. */
  readonly confidence: number;
}

/** What leans more is left to the search for labels. */
const MAX_DEGREES = 20;
/** In letter heights: the shapes whose feet count. */
const MIN_HEIGHT = 0.6, MAX_HEIGHT = 2;
/** Fewer line up at some angle by chance. */
const MIN_LETTERS = 12;
/** About a full page. */
const MAX_LETTERS = 4000;
/** The feet that are counted at each angle: more cost time and change little. */
const MAX_POINTS = 800, COARSE_POINTS = 400;
/** In degrees: each search goes so many of its steps either way, nearly to the last one's next. */
const NEAR_STEP = 1 / 4, FINE_STEP = 1 / 16, STEPS = 3;
/** In letter heights: the rows in which feet are counted. */
const FINE_BAND = 0.08, COARSE_BAND = 0.3;

/** From 0 to 1, without a pattern: letters picked at even steps from a table line up aslant. */
function scrambled(index: number): number {
  const product = Math.imul(index, 0x9e3779b1);
  return (Math.imul(product ^ product >>> 15, 0x85ebca6b) >>> 0) / 2 ** 32;
}

function middlePart(letters: Rect[]): Rect[] {
  if (letters.length <= MAX_LETTERS) return letters;
  const x = median(letters.map(({ left }) => left)), y = median(letters.map(({ top }) => top));
  const distances = letters.map(({ left, top }) => Math.max(Math.abs(left - x), Math.abs(top - y)));
  const reach = quantile(distances, MAX_LETTERS / letters.length);
  return letters.filter((_, i) => distances[i] <= reach);
}

export function estimateSkew(
  workspace: Workspace,
  { glyphs, letterHeight }: Pick<Print, "glyphs" | "letterHeight">,
): Skew {
  const letters = middlePart(
    glyphs.filter((glyph) =>
      heightOf(glyph) > MIN_HEIGHT * letterHeight && heightOf(glyph) < MAX_HEIGHT * letterHeight
    ),
  );
  if (letters.length < MIN_LETTERS) return { degrees: 0, confidence: 0 };
  const points = letters.filter((_, i) => scrambled(i) < MAX_POINTS / letters.length);
  const count = points.length, origin = points[0];
  const { top } = workspace, feet = workspace.floats(workspace.allocate(count * 8), count * 2);
  let reach = 0;
  for (let i = 0; i < count; i++) {
    feet[2 * i] = (points[i].left + points[i].right) / 2 - origin.left;
    feet[2 * i + 1] = points[i].bottom - origin.bottom;
    reach = Math.max(reach, Math.abs(feet[2 * i]) + Math.abs(feet[2 * i + 1]));
  }

  const fineBand = Math.max(1, FINE_BAND * letterHeight);
  const coarseBand = Math.max(1, COARSE_BAND * letterHeight);
  const rows = workspace.allocate((Math.ceil(2 * reach / fineBand) + 4) * 4);
  const sharpness = (degrees: number, band: number): number => {
    const slope = Math.tan(degrees * Math.PI / 180);
    // Wide bands need fewer feet.
    const every = band === coarseBand ? Math.ceil(count / COARSE_POINTS) : 1;
    return workspace.kernels.countPairs(feet.byteOffset, count, every, reach, slope, band, rows);
  };
  const search = (centre: number, steps: number, by: number, band: number): number => {
    let best = centre, most = sharpness(centre, band);
    for (let step = -steps; step <= steps; step++) {
      const score = sharpness(centre + step * by, band);
      if (score > most) [best, most] = [centre + step * by, score];
    }
    return best;
  };

  const coarse = search(0, MAX_DEGREES, 1, coarseBand);
  const near = search(coarse, STEPS, NEAR_STEP, 2 * fineBand);
  const degrees = search(near, STEPS, FINE_STEP, fineBand);
  const gain = 1 - sharpness(0, fineBand) / Math.max(sharpness(degrees, fineBand), 1);
  workspace.top = top;
  return { degrees, confidence: Math.max(gain, 0) };
}
