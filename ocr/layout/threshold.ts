/**
 * Splits a plane into dark and light without deciding which of them is ink.
 *
 * Each cell of 8 x 8 pixels gets a threshold between the darkest and lightest grey near it, leaning
 * towards the mean so that thin strokes of either colour survive. A cell without contrast goes with
 * the colour that its surroundings give it. The result only finds text: the recogniser reads grey.
 */

import type { Address, Workspace } from "../kernels/workspace.ts";
import type { Plane } from "../plane.ts";
import { histogramQuantile } from "../statistics.ts";

export const CELL = 8;

/** A grey level for each cell, row by row. A pixel at or under its cell's level is dark. */
export interface Thresholds {
  readonly address: Address;
  /** Edges weaker than this many grey levels are taken for noise or show-through. */
  readonly minContrast: number;
}

/** Well over the grain of the paper, and a fair part of the contrast of the page's own print. */
function minimumContrast(low: Uint8Array, high: Uint8Array): number {
  const counts = new Float64Array(256), step = Math.ceil(low.length / 12_000) | 1;
  for (let cell = 0; cell < low.length; cell += step) counts[high[cell] - low[cell]]++;
  const grain = Math.min(48, Math.max(16, 2.2 * histogramQuantile(counts, 0.4)));
  const print = histogramQuantile(counts.fill(0, 0, Math.round(1.5 * grain)), 0.8);
  return Math.round(Math.max(grain, Math.min(48, 0.32 * print)));
}

/** Returns a test of whether a pixel is dark. Outside the plane, its edge goes on. */
export function darknessOf(
  workspace: Workspace,
  { address, width, height }: Plane,
  thresholds: Thresholds,
): (x: number, y: number) => boolean {
  const memory = workspace.bytes(0, workspace.top), columns = width / CELL;
  return (across, down) => {
    const x = Math.min(Math.max(across | 0, 0), width - 1),
      y = Math.min(Math.max(down | 0, 0), height - 1);
    const level = memory[thresholds.address + (y / CELL | 0) * columns + (x / CELL | 0)];
    return memory[address + y * width + x] <= level;
  };
}

/** `level`, if given, serves for the whole page in place of the adaptive thresholds. */
export function findThresholds(workspace: Workspace, plane: Plane, level?: number): Thresholds {
  const { kernels } = workspace;
  const columns = plane.width / CELL, rows = plane.height / CELL, count = columns * rows;
  const address = workspace.allocate(count), end = workspace.top;
  if (level !== undefined || plane.bilevel) {
    workspace.bytes(address, count).fill((level ?? 150) - 1);
    return { address, minContrast: 16 };
  }
  const [low, high, mean] = [0, 1, 2].map(() => workspace.allocate(count));
  for (let at = 0; at < count; at += columns) {
    kernels.cellLevels(
      plane.address + at * CELL * CELL,
      plane.width,
      low + at,
      high + at,
      mean + at,
    );
  }
  const minContrast = minimumContrast(workspace.bytes(low, count), workspace.bytes(high, count));
  // The outermost cells are margin, which has no contrast.
  const first = columns + 1, inner = count - 2 * first, flat = 1;
  kernels.cellThresholds(
    low + first,
    high + first,
    mean + first,
    address + first,
    columns,
    inner,
    minContrast,
  );
  workspace.bytes(address, count).fill(flat, 0, first).fill(flat, first + inner);
  kernels.settleFlatCells(address, mean, columns, count, workspace.allocate(count * 4));
  workspace.top = end;
  return { address, minContrast };
}
