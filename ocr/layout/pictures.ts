/** The scales and thresholds at which a photograph is searched, as no one of them frees all its letters. */

import { Affine, areaOf, heightOf, type Rect } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { contentOf, type Plane, transformed } from "../plane.ts";
import { histogramQuantile, sum } from "../statistics.ts";
import type { Layout } from "./analyse.ts";

/** In pixels: the areas between which a picture is looked at, doubled or halved again and again. */
const MIN_PICTURE_AREA = 10_000, MAX_PICTURE_AREA = 1_000_000;
/** A picture is parted at this many levels of grey, spread evenly between these quantiles. */
const LEVELS = 9, DARKEST = 0.005, LIGHTEST = 0.995;
/** Paper, with this part of its pixels within so many levels of one grey, needs fewer. */
const PAPER = { share: 0.75, reach: 12, levels: 2 };
/** A prime, so that the sampled pixels lie in no column. */
const SAMPLE_STEP = 31;
/** In heights of a strip: one that reaches no further beyond another is the same cut. */
const SAME_CUT = { down: 0.1, across: 0.3 };

/** The plane at the scales that are worth a look, the largest first. */
export function scalesOf(workspace: Workspace, plane: Plane): Plane[] {
  let area = areaOf(contentOf(plane));
  const planes = 4 * area <= MAX_PICTURE_AREA
    ? [transformed(workspace, plane, Affine.scaling(2))]
    : [];
  for (; area >= MIN_PICTURE_AREA; area /= 4) {
    if (area <= MAX_PICTURE_AREA) planes.push(plane);
    plane = transformed(workspace, plane, Affine.scaling(0.5));
  }
  return planes;
}

/** Letters that merge with their ground at one level of grey come free at another. */
export function levelsOf(workspace: Workspace, { address, width, height }: Plane): number[] {
  const grey = workspace.bytes(address, width * height), counts = new Float64Array(256);
  for (let i = 0; i < grey.length; i += SAMPLE_STEP) counts[grey[i]]++;
  const low = histogramQuantile(counts, DARKEST), range = histogramQuantile(counts, LIGHTEST) - low;
  if (range <= LEVELS) return [];
  const middle = histogramQuantile(counts, 0.5);
  const plain = counts.subarray(Math.max(middle - PAPER.reach, 0), middle + PAPER.reach + 1);
  const count = sum(plain, Number) > PAPER.share * sum(counts, Number) ? PAPER.levels : LEVELS;
  return Array.from({ length: count }, (_, i) => Math.round(low + range * (i + 1) / (count + 1)));
}

/** The places of a page that have been cut out. The reader sees grey, whichever look found them. */
export class Cuts {
  readonly #made: (Rect & { readonly dark: boolean })[];

  constructor({ strips }: Layout) {
    this.#made = [...strips];
  }

  /** Returns whether the cut is new. */
  add(place: Rect, dark: boolean): boolean {
    const { left, top, right, bottom } = place;
    const down = SAME_CUT.down * heightOf(place), across = SAME_CUT.across * heightOf(place);
    const isNew = !this.#made.some((old) =>
      old.dark === dark && Math.abs(old.top - top) < down && Math.abs(old.bottom - bottom) < down &&
      old.left < left + across && old.right > right - across
    );
    if (isNew) this.#made.push({ ...place, dark });
    return isNew;
  }
}
