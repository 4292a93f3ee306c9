/**
 * Splits a plane into dark and light without deciding which of them is ink.
 *
 * Each cell of 8 x 8 pixels gets a threshold between the darkest and lightest grey near it, leaning
 * towards the mean so that thin strokes of either colour survive. A cell without contrast goes with
 * the colour that its surroundings give it. The result only finds text: the recogniser reads grey.
 */

import type { Rect } from "../geometry.ts";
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
/** In grey levels: a smaller step is the noise of compression, and no edge. */
const SAME_GREY = 8;
/** As a part of the cells' contrast. Light print on a plain ground has over 0.4, and pictures about 0. */
const MIN_LIGHT_EXCESS = 0.2;
/** Enough for steady quantiles, whatever the size of the page. */
const SAMPLED_CELLS = 12_000;
/** Over the middle, so that thin strokes survive where a bilevel page has been resampled. */
const BILEVEL_THRESHOLD = 150;

/** Odd, so that the sampled cells lie in no column. */
function stepOver(cells: Uint8Array): number {
  return Math.ceil(cells.length / SAMPLED_CELLS) | 1;
}

/** Well over the grain of the paper, and a fair part of the contrast of the page's own print. */
function contrastLimits(
  low: Uint8Array,
  high: Uint8Array,
): Pick<Thresholds, "minContrast" | "edgeContrast" | "faintContrast" | "drawn"> {
  const counts = new Float64Array(256), step = stepOver(low);
  for (let cell = 0; cell < low.length; cell += step) counts[high[cell] - low[cell]]++;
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

/** Ink covers less than its ground, so the mean of a cell lies towards the ground's grey. */
function isInkLight(low: Uint8Array, high: Uint8Array, mean: Uint8Array): boolean {
  let excess = 0, contrast = 0;
  for (let cell = 0, step = stepOver(low); cell < low.length; cell += step) {
    excess += low[cell] + high[cell] - 2 * mean[cell];
    contrast += high[cell] - low[cell];
  }
  return excess > MIN_LIGHT_EXCESS * contrast;
}

/** Returns a test of whether a shape has so little contrast that it may be grain. */
export function faintnessOf(
  workspace: Workspace,
  { width }: Plane,
  { extremes, faintContrast }: Thresholds,
): (shape: Rect) => boolean {
  if (!extremes || faintContrast === 0) return () => false;
  const memory = workspace.bytes(0, workspace.top), columns = width / CELL;
  return ({ left, top, right, bottom }) => {
    let darkest = 255, lightest = 0;
    for (let row = top / CELL | 0; row * CELL < bottom; row++) {
      for (let column = left / CELL | 0; column * CELL < right; column++) {
        darkest = Math.min(darkest, memory[extremes.low + row * columns + column]);
        lightest = Math.max(lightest, memory[extremes.high + row * columns + column]);
        if (lightest - darkest >= faintContrast) return false;
      }
    }
    return true;
  };
}

/**
 * Returns a test of whether a shape is made by the thresholds alone. A grey panel is dark at its rim
 * and light around its print, with no edge in between. Through a real shape, the middle row or the
 * middle column has an edge at either end, or inside.
 */
export function phantomsOf(
  workspace: Workspace,
  { address, width }: Plane,
): (shape: Rect) => boolean {
  const memory = workspace.bytes(0, workspace.top);
  const runsOut = (first: number, length: number, step: number): boolean => {
    const grey = memory[first + (length >> 1) * step];
    const isSame = (i: number): boolean => Math.abs(memory[first + i * step] - grey) < SAME_GREY;
    for (let i = 1; i < length - 1; i++) if (!isSame(i)) return false;
    // A stroke that is one pixel wide has the same grey on both sides, too.
    const before = isSame(-2), after = isSame(length + 1);
    const isStroke = (before && !isSame(0)) || (after && !isSame(length - 1));
    return (before || after) && !isStroke;
  };
  return ({ left, top, right, bottom }) =>
    right - left >= CELL && bottom - top >= CELL &&
    runsOut(address + (top + bottom >> 1) * width + left, right - left, 1) &&
    runsOut(address + top * width + (left + right >> 1), bottom - top, width);
}

/** Returns a test of whether a shape has no edge on any side, as the halo around print on grey. */
export function halosOf(workspace: Workspace, { address, width }: Plane): (shape: Rect) => boolean {
  const memory = workspace.bytes(0, workspace.top);
  const isEven = (x: number, y: number, step: number): boolean => {
    const at = address + y * width + x;
    return Math.abs(memory[at - 2 * step] - memory[at + step]) < SAME_GREY;
  };
  return ({ left, top, right, bottom }) => {
    const x = left + right >> 1, y = top + bottom >> 1;
    return isEven(left, y, 1) && isEven(right, y, 1) && isEven(x, top, width) &&
      isEven(x, bottom, width);
  };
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
  const [lows, highs, means] = [low, high, mean].map((cells) => workspace.bytes(cells, count));
  const limits = minContrast ? { minContrast, faintContrast: 0 } : contrastLimits(lows, highs);
  const lightInk = isInkLight(lows, highs, means);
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
