/**
 * The connected areas of both colours in a thresholded plane, each with the one that encloses it.
 * Rows are split into runs, and runs that touch are joined, so the cost follows the number of runs.
 */

import type { Rect } from "../geometry.ts";
import type { Address, Workspace } from "../kernels/workspace.ts";
import type { Plane } from "../plane.ts";
import { CELL, type Thresholds } from "./threshold.ts";

/** The places in a run's record, as in kernels/assembly/_runs.ts. */
export const RUN_LEFT = 0, RUN_RIGHT = 1, RUN_ROW_AND_COLOUR = 2, RUN_LABEL = 3, RUN_FIELDS = 4;
const RUN_BYTES = 4 * RUN_FIELDS;
/** A page with more than this is dither or noise at this scale. */
const MAX_RUNS = 12_000_000;
/** Their records take 54 MB, and no page has so many letters. */
const MAX_COMPONENTS = 1_500_000;

/** The places in a component's record, as in kernels/assembly/_runs.ts. */
export const LEFT = 0, TOP = 1, RIGHT = 2, BOTTOM = 3, DARK = 4, AREA = 5, FIELDS = 9;

export interface Components {
  readonly count: number;
  /** FIELDS numbers for each component. A parent comes before its children. */
  readonly records: Int32Array;
  readonly runs: Address;
  readonly runCount: number;
  readonly lightInk: boolean;
}

/** `at` is the place of the component's record. */
export function rectAt(records: Int32Array, at: number): Rect {
  return {
    left: records[at + LEFT],
    top: records[at + TOP],
    right: records[at + RIGHT],
    bottom: records[at + BOTTOM],
  };
}

function label(
  workspace: Workspace,
  runs: Address,
  runCount: number,
  lightInk: boolean,
): Components | undefined {
  const capacity = Math.min(runCount, MAX_COMPONENTS);
  const address = workspace.allocate(capacity * FIELDS * 4);
  const count = workspace.kernels.labelRuns(runs, runCount, address, capacity, Number(lightInk));
  if (count < 0) return undefined;
  return { count, records: workspace.integers(address, count * FIELDS), runs, runCount, lightInk };
}

/** Undefined if there are too many to hold. */
export function findComponents(
  workspace: Workspace,
  { address, width, height }: Plane,
  thresholds: Thresholds,
): Components | undefined {
  const runs = workspace.allocate(Math.min(width * height, MAX_RUNS + width) * RUN_BYTES);
  let count = 0;
  for (let y = 0; y < height; y++) {
    const levels = thresholds.address + Math.floor(y / CELL) * width / CELL;
    count += workspace.kernels.findRuns(
      address + y * width,
      width,
      levels,
      y,
      runs + count * RUN_BYTES,
    );
    if (count > MAX_RUNS) return undefined;
  }
  workspace.top = runs;
  workspace.allocate(count * RUN_BYTES);
  return label(workspace, runs, count, thresholds.lightInk ?? false);
}

/**
 * Takes the straight lines of `length` or more out of the `chosen` components. What is `freed` are
 * the letters that touched an underline or a table's grid. This uses up the runs of `components`.
 */
export function partRules(
  workspace: Workspace,
  { runs, runCount, lightInk }: Components,
  chosen: Address,
  { length, thickness }: { length: number; thickness: number },
): { freed?: Components; uprights?: Components } {
  const count = workspace.allocate(4);
  const uprights = workspace.allocate(runCount * RUN_BYTES);
  const kept = workspace.kernels
    .stripRules(runs, runCount, chosen, length, thickness, uprights, count);
  const [uprightCount] = workspace.integers(count, 1);
  workspace.top = uprights;
  workspace.allocate(uprightCount * RUN_BYTES);
  return {
    freed: label(workspace, runs, kept, lightInk),
    uprights: label(workspace, uprights, uprightCount, lightInk),
  };
}
