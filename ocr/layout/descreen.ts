/**
 * Melts halftone, dither and the dots of needle printers into grey. Text on a shaded ground then
 * stands out, and a picture makes a few large shapes in place of thousands of small ones.
 */

import type { Rect } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Plane } from "../plane.ts";
import { BOTTOM, type Components, FIELDS, LEFT, RIGHT, TOP } from "./components.ts";

/** Screens are a matter of pixels, whatever the size of the text. */
const TILE = 16;
/** The dot of a screen at 300 dpi is no larger. */
const MAX_DOT_PIXELS = 5;
/** In nine tiles. Small print has about half as many counters and dots. */
const MIN_DOTS = 30;

/** The tiles that lie in a screen, as offsets into the plane. */
export function findScreens({ width, height }: Plane, { records }: Components): number[] {
  const columns = width / TILE, rows = height / TILE, dots = new Uint16Array(columns * rows);
  const reached: number[] = [];
  for (let at = 0; at < records.length; at += FIELDS) {
    const left = records[at + LEFT], top = records[at + TOP];
    if (
      records[at + BOTTOM] - top > MAX_DOT_PIXELS || records[at + RIGHT] - left > MAX_DOT_PIXELS
    ) continue;
    const column = left / TILE | 0, row = top / TILE | 0;
    for (let y = Math.max(row - 1, 1); y <= Math.min(row + 1, rows - 2); y++) {
      for (let x = Math.max(column - 1, 1); x <= Math.min(column + 1, columns - 2); x++) {
        if (++dots[y * columns + x] === MIN_DOTS) reached.push((y * width + x) * TILE);
      }
    }
  }
  return reached;
}

export function descreen(workspace: Workspace, plane: Plane, tiles: readonly number[]): void {
  const scratch = workspace.allocate(2 * TILE * (TILE + 4));
  for (const tile of tiles) {
    workspace.kernels.soften(plane.address + tile, plane.width, TILE, scratch);
  }
}

/** In a square of this many letter heights. Punctuation is never so dense. */
const MIN_COARSE_DOTS = 12, SQUARE = 2;
/** A square's key is its row times this, plus its column. */
const KEYS_PER_ROW = 65536;
const AROUND = [0, -1, 1].flatMap((down) =>
  [0, -1, 1].map((across) => down * KEYS_PER_ROW + across)
);

/** Leaves out the dots of screens that are too coarse to melt. */
export function outsideScreens<Dot extends Rect>(
  dots: readonly Dot[],
  letterHeight: number,
): Dot[] {
  const side = SQUARE * letterHeight;
  const squares = Map.groupBy(
    dots,
    ({ left, top }) => (top / side | 0) * KEYS_PER_ROW + (left / side | 0),
  );
  // The squares on a screen's edge hold few of its dots, so neighbours count too.
  const isNearScreen = (key: number): boolean =>
    AROUND.some((step) => (squares.get(key + step)?.length ?? 0) >= MIN_COARSE_DOTS);
  return [...squares].flatMap(([key, inside]) => isNearScreen(key) ? [] : inside);
}
