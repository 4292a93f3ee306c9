/**
 * Finds the patches of a scan that have edges well over its grain, yet too weak for the threshold.
 * They are pale print or show-through; only reading them tells which, as show-through is mirrored.
 */

import { clipped, enclosing, grown, type Rect, widthOf } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { RectIndex } from "../rect_index.ts";
import { clusters } from "../statistics.ts";
import type { Layout } from "./analyse.ts";
import { ALL_DARK, ALL_LIGHT, CELL } from "./threshold.ts";

/** In the plane. */
export interface PalePatch {
  readonly window: Rect;
  /** A few words of it. */
  readonly sample: Rect;
}

/** In letter heights: the side of a tile, and the room that is left for the ends of words. */
const TILE = 2, SPARE = 1;
/** In tiles: how far apart those of a patch lie in a row. */
const REACH = 1;
/** The part of a tile's cells that a line of print gives edges to. Specks and creases give fewer. */
const MIN_EDGE_SHARE = 0.25;
/** In tiles: the width of a long word. */
const MIN_LENGTH = 3;
/** In letter heights, to either side of a tile. */
const SAMPLE = { across: 8, down: 2 };
/** Cells are sampled so that a tile has about this many each way. */
const PROBES = 4;

/** The largest first. */
export function findPalePatches(
  workspace: Workspace,
  { plane, thresholds, letterHeight }: Layout,
): PalePatch[] {
  const { address, extremes, minContrast, edgeContrast = minContrast } = thresholds;
  if (!extremes || edgeContrast >= minContrast) return [];
  const memory = workspace.bytes(0, workspace.top), { low, high } = extremes;
  const columns = plane.width / CELL, rows = plane.height / CELL;
  const step = Math.ceil(TILE * letterHeight / CELL / PROBES);
  const side = step * PROBES * CELL, across = Math.ceil(plane.width / side);
  const counts = new Uint8Array(across * Math.ceil(plane.height / side)), tiles: Rect[] = [];
  for (let row = 0; row < rows; row += step) {
    for (let column = 0, cell = row * columns; column < columns; column += step, cell += step) {
      if (memory[high + cell] - memory[low + cell] < edgeContrast) continue;
      if (memory[address + cell] !== ALL_LIGHT && memory[address + cell] !== ALL_DARK) continue;
      const x = column * CELL / side | 0, y = row * CELL / side | 0;
      if (++counts[y * across + x] !== MIN_EDGE_SHARE * PROBES * PROBES) continue;
      tiles.push({ left: x * side, top: y * side, right: (x + 1) * side, bottom: (y + 1) * side });
    }
  }
  const index = new RectIndex(tiles, letterHeight), reach = REACH * side;
  return clusters(tiles, (tile) => index.within(grown(tile, reach, 0)))
    .filter((patch) => patch.length >= MIN_LENGTH && widthOf(enclosing(patch)) >= MIN_LENGTH * side)
    .sort((a, b) => b.length - a.length)
    .map((patch) => {
      const window = grown(enclosing(patch), reach + SPARE * letterHeight, side);
      const around = grown(
        patch[patch.length >> 1],
        SAMPLE.across * letterHeight,
        SAMPLE.down * letterHeight,
      );
      return { window, sample: clipped(around, window) };
    });
}
