/** Finds which way up a page is, by which way its longest lines read best. */

import { Affine } from "./geometry.ts";
import type { Workspace } from "./kernels/workspace.ts";
import { analyse, type Layout } from "./layout/analyse.ts";
import type { Strip } from "./layout/strips.ts";
import type { RecogniseOptions } from "./options.ts";
import type { Orientation } from "./page.ts";
import { type Plane, transformed } from "./plane.ts";
import { type ReadStrip, readStrips, worth } from "./read_layout.ts";
import type { Crew } from "./reader/crew.ts";

/** A page analysed one way up, with a sample of its strips read. */
export interface Trial {
  readonly orientation: Orientation;
  readonly layout: Layout;
  readonly sample: readonly ReadStrip[];
  readonly unread: readonly Strip[];
}

const SAMPLE_STRIPS = 8;
/** Text on its head reads about half this well, and text on its side makes no long strips. */
const CONVINCING_SHARE = 0.62;
const CONVINCING_LENGTH = 8;

function score({ sample }: Trial): number {
  return sample.reduce((sum, strip) => sum + (strip.marks.length > 2 ? worth(strip) : 0), 0);
}

function isConvincing(trial: Trial): boolean {
  const lengths = trial.sample.map(({ marks }) => marks.length);
  return Math.max(...lengths) >= CONVINCING_LENGTH &&
    score(trial) > CONVINCING_SHARE * lengths.reduce((sum, length) => sum + length, 0);
}

export function turned(workspace: Workspace, plane: Plane, orientation: Orientation): Plane {
  return orientation ? transformed(workspace, plane, Affine.rotation(orientation)) : plane;
}

export async function orient(crew: Crew, plane: Plane, options: RecogniseOptions): Promise<Trial> {
  const { workspace } = crew;
  const attempt = async (orientation: Orientation, onAnalysed?: () => void): Promise<Trial> => {
    options.signal?.throwIfAborted();
    const layout = analyse(workspace, turned(workspace, plane, orientation), options);
    onAnalysed?.();
    // Long ones first also lets the threads finish together.
    const strips = layout.strips.toSorted((a, b) => b.glyphCount - a.glyphCount);
    crew.expect(strips.reduce((sum, { glyphCount }) => sum + glyphCount, 0));
    const sample = await readStrips(crew, layout, strips.slice(0, SAMPLE_STRIPS), options);
    return { orientation, layout, sample, unread: strips.slice(SAMPLE_STRIPS) };
  };

  let best = await attempt(options.orientation ?? 0, () => options.onStage?.("layout"));
  if (options.orientation !== undefined || best.layout.glyphs.length < 3) return best;
  // Most pages are upright, so a turn must be clearly better.
  let needed = 1.3 * score(best) + 3;
  for (const orientation of [180, 90, 270] as const) {
    if (isConvincing(best)) break;
    const { top } = workspace, trial = await attempt(orientation);
    if (score(trial) > needed) [best, needed] = [trial, score(trial)];
    else workspace.top = top;
  }
  return best;
}
