/**
 * Splits a plane into dark and light without deciding which of them is ink.
 *
 * Each cell of 8 x 8 pixels gets a threshold between the darkest and lightest grey near it, leaning
 * towards the mean so that thin strokes of either colour survive. A cell without contrast goes with
 * the colour that its surroundings give it. The result only finds text: the recogniser reads grey.
 */

import type { Address, Workspace } from "../kernels/workspace.ts";
import type { Plane } from "../plane.ts";
import { histogramQuantile, sum } from "../statistics.ts";

/** In pixels, as in kernels/assembly/_threshold.ts. */
export const CELL = 8;
/** The levels of cells without contrast. */
export const ALL_LIGHT = 0, ALL_DARK = 255;

/** A grey level for each cell, row by row. A pixel at or under its cell's level is dark. */
export interface Thresholds {
  readonly address: Address;
  /** Edges weaker than this many grey levels are taken for noise or show-through. */
  readonly minContrast: number;
  /** Edges of this many grey levels are no noise, though they may be show-through. */
  readonly edgeContrast?: number;
  /** A shape with less contrast than this may be the grain of the paper. */
  readonly faintContrast: number;
  /** Whether a program drew the page, so that it has no specks and its lines are straight. */
  readonly drawn?: boolean;
  /** Whether most of the print is lighter than its ground. */
  readonly lightInk?: boolean;
  /** The darkest and the lightest grey of each cell. Absent if one level serves the whole page. */
  readonly extremes?: { readonly low: Address; readonly high: Address };
}

/** In grey levels: the bounds of `minContrast`. */
const LEAST_CONTRAST = 16, AMPLE_CONTRAST = 48;
/** In grey levels: the palest print on a screen. */
const PALE_CONTRAST = 22;
/** A scan with whitened paper has more cells of little contrast than this, for each inked one. */
const MAX_SOFT_SHARE = 0.12;
/** This share of a page's cells is taken to be bare paper, and that of the rest to hold print. */
const PAPER_QUANTILE = 0.4, PRINT_QUANTILE = 0.8;
/** In ranges of a cell of bare paper: an edge, a cell that is not bare, and the worst of the grain. */
const EDGE_OVER_GRAIN = 2.2, INKED_OVER_EDGE = 1.5, SPECK_OVER_GRAIN = 8;
/** As parts of the contrast of the page's print: show-through is under one, specks under the other. */
const SHOW_THROUGH = 0.32, SPECK = 0.6;
/**
 * In sixteenths of the way from the middle grey to the mean. Where there is no grain to let in, the
 * threshold lies nearer the ground, so that strokes thinner than a pixel hold together.
 */
const LEAN = 4, DRAWN_LEAN = 6;
/** As a part of the cells' contrast. Light print on a plain ground has over 0.4, and pictures about 0. */
const MIN_LIGHT_EXCESS = 0.2;
/** Enough for steady quantiles, whatever the size of the page. */
const SAMPLED_CELLS = 12_000;
/** Over the middle, so that thin strokes survive where a bilevel page has been resampled. */
const BILEVEL_THRESHOLD = 150;

/**
 * Well over the grain of the paper, and a fair part of the contrast of the page's own print.
 * `counts` has the number of cells of each contrast, and is used up.
 */
function contrastLimits(
  counts: Float64Array,
): Pick<Thresholds, "minContrast" | "edgeContrast" | "faintContrast" | "drawn"> {
  const grain = histogramQuantile(counts, PAPER_QUANTILE);
  const edge = Math.min(AMPLE_CONTRAST, Math.max(LEAST_CONTRAST, EDGE_OVER_GRAIN * grain));
  const cells = (from: number, to?: number): number => sum(counts.subarray(from, to), Number);
  const isDrawn = grain === 0 && cells(1, LEAST_CONTRAST) < MAX_SOFT_SHARE * cells(LEAST_CONTRAST);
  counts.fill(0, 0, Math.round(INKED_OVER_EDGE * edge));
  const print = histogramQuantile(counts, PRINT_QUANTILE);
  const clear = Math.round(Math.max(edge, Math.min(AMPLE_CONTRAST, SHOW_THROUGH * print)));
  // What a program drew has no show-through, so pale print is meant.
  if (isDrawn) {
    return { minContrast: Math.min(clear, PALE_CONTRAST), faintContrast: clear, drawn: true };
  }
  const faintContrast = Math.min(SPECK * print, SPECK_OVER_GRAIN * grain);
  return { minContrast: clear, edgeContrast: Math.round(edge), faintContrast };
}

/** Writes the record `Thresholded` of kernels/assembly/_edges.ts. */
export function describe(workspace: Workspace, plane: Plane, thresholds: Thresholds): Address {
  const { address, faintContrast, extremes: { low, high } = { low: 0, high: 0 } } = thresholds;
  const fields = [
    plane.address,
    plane.width,
    plane.height,
    address,
    low,
    high,
    Math.ceil(faintContrast),
  ];
  const record = workspace.allocate(fields.length * 4);
  workspace.integers(record, fields.length).set(fields);
  return record;
}

/**
 * `level`, if given, serves for the whole page in place of the adaptive thresholds. `minContrast`
 * replaces the limit that the page would give.
 */
export function findThresholds(
  workspace: Workspace,
  plane: Plane,
  level?: number,
  minContrast?: number,
): Thresholds {
  const { kernels } = workspace;
  const columns = plane.width / CELL, rows = plane.height / CELL, count = columns * rows;
  const address = workspace.allocate(count);
  if (level !== undefined || plane.bilevel) {
    workspace.bytes(address, count).fill((level ?? BILEVEL_THRESHOLD) - 1);
    return { address, minContrast: LEAST_CONTRAST, faintContrast: 0 };
  }
  const low = workspace.allocate(count), high = workspace.allocate(count);
  const end = workspace.top, mean = workspace.allocate(count);
  for (let at = 0; at < count; at += columns) {
    kernels.cellLevels(
      plane.address + at * CELL * CELL,
      plane.width,
      low + at,
      high + at,
      mean + at,
    );
  }
  // The step is odd, so that the sampled cells lie in no column.
  const counts = workspace.allocate(256 * 8), step = Math.ceil(count / SAMPLED_CELLS) | 1;
  // Ink covers less than its ground, so the mean of a cell lies towards the ground's grey.
  const lightInk = kernels.sampleCells(low, high, mean, count, step, counts) > MIN_LIGHT_EXCESS;
  const limits = minContrast
    ? { minContrast, faintContrast: 0 }
    : contrastLimits(workspace.doubles(counts, 256));
  // The outermost cells are margin, which has no contrast.
  const first = columns + 1, inner = count - 2 * first, flat = 1;
  kernels.cellThresholds(
    low + first,
    high + first,
    mean + first,
    address + first,
    columns,
    inner,
    limits.minContrast,
    limits.drawn ? DRAWN_LEAN : LEAN,
  );
  workspace.bytes(address, count).fill(flat, 0, first).fill(flat, first + inner);
  kernels.settleFlatCells(address, mean, columns, count, workspace.allocate(count * 4));
  workspace.top = end;
  return { address, ...limits, lightInk, extremes: { low, high } };
}
