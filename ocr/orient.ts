/**
 * Finds which way up a page is, by which way its longest strips read best. The other ways are tried
 * only if those read badly, so an upright page costs nothing more.
 */

import { Affine, widthOf } from "./geometry.ts";
import type { Workspace } from "./kernels/workspace.ts";
import { analyse, type Layout } from "./layout/analyse.ts";
import type { Strip } from "./layout/strips.ts";
import type { RecogniseOptions } from "./options.ts";
import type { Orientation } from "./page.ts";
import { type Plane, transformed } from "./plane.ts";
import { type ReadStrip, readStrips, WORD_MARKS, worth } from "./read_layout.ts";
import type { Reader } from "./reader/reader.ts";
import { sum } from "./statistics.ts";

/** A page analysed one way up, with a sample of its strips read. */
export interface Trial {
  readonly orientation: Orientation;
  readonly layout: Layout;
  readonly sample: readonly ReadStrip[];
  readonly rest: readonly Strip[];
}

/** Enough that a heading in another script, or a picture, does not decide. */
const SAMPLE_STRIPS = 8;
/** The part of its characters that upright text is worth. On its head it is worth far less. */
const CONVINCING_SHARE = 0.62;
/** In characters: text on its side makes no long strips, and no three or four short words either. */
const CONVINCING_LENGTH = 8, CONVINCING_WORTH = 16;
/** Most pages are upright, so a turn must be worth this many times as much, and this much more. */
const MIN_GAIN = 1.3, MIN_EXTRA = 3;
/** With this many trusted characters, the confidence is half of what their share would give. */
const HALF_SURE_WORTH = 10;

function score({ sample }: Trial): number {
  return sum(sample, (strip) => strip.marks.length >= WORD_MARKS ? worth(strip) : 0);
}

/** The part of the sample that was read well. What gave no characters counts by its length. */
function shareRead(trial: Trial): number {
  const expected = ({ marks, found, size }: ReadStrip): number =>
    Math.max(marks.length, widthOf(found) / size / 2);
  return score(trial) / Math.max(sum(trial.sample, expected), 1);
}

function isConvincing(trial: Trial): boolean {
  const isEnough = score(trial) >= CONVINCING_WORTH ||
    trial.sample.some(({ marks }) => marks.length >= CONVINCING_LENGTH);
  return isEnough && shareRead(trial) > CONVINCING_SHARE;
}

/** From 0, for no text to go by, to 1. */
export function confidenceIn(trial: Trial): number {
  const amount = score(trial) / (score(trial) + HALF_SURE_WORTH);
  return amount * Math.min(shareRead(trial) / CONVINCING_SHARE, 1);
}

export function turned(workspace: Workspace, plane: Plane, orientation: Orientation): Plane {
  return orientation ? transformed(workspace, plane, Affine.rotation(orientation)) : plane;
}

export async function orient(
  reader: Reader,
  plane: Plane,
  options: RecogniseOptions,
): Promise<Trial> {
  const { workspace } = reader;
  const attempt = async (orientation: Orientation, onAnalysed?: () => void): Promise<Trial> => {
    options.signal?.throwIfAborted();
    const layout = analyse(workspace, turned(workspace, plane, orientation), options);
    onAnalysed?.();
    // Long ones first also lets the threads finish together.
    const strips = layout.strips.toSorted((a, b) => b.glyphCount - a.glyphCount);
    const sample = await readStrips(reader, layout, strips.slice(0, SAMPLE_STRIPS), options);
    return { orientation, layout, sample, rest: strips.slice(SAMPLE_STRIPS) };
  };

  let best = await attempt(options.orientation ?? 0, () => options.onStage?.("layout"));
  if (options.orientation !== undefined || best.layout.glyphs.length < WORD_MARKS) return best;
  let needed = MIN_GAIN * score(best) + MIN_EXTRA;
  for (const orientation of [180, 90, 270] as const) {
    if (isConvincing(best)) break;
    const { top } = workspace, trial = await attempt(orientation);
    if (score(trial) > needed) [best, needed] = [trial, score(trial)];
    else workspace.top = top;
  }
  return best;
}
