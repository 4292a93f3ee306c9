/**
 * Melts halftone, dither and the dots of needle printers into grey. Text on a shaded ground then
 * stands out, and a picture makes a few large shapes in place of thousands of small ones.
 */

import type { Rect } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Plane } from "../plane.ts";
import type { Components } from "./components.ts";

/** Screens are a matter of pixels, whatever the size of the text. */
const TILE_BITS = 4, TILE = 1 << TILE_BITS;
/** The dot of a screen at 300 dpi is no larger. */
const MAX_DOT_PIXELS = 5;
/** In nine tiles. Small print has about half as many counters and dots. */
const MIN_DOTS = 30;

/** The tiles that lie in a screen, as offsets into the plane. */
export function findScreens(
  workspace: Workspace,
  { width, height }: Plane,
  { count, records }: Components,
): Int32Array {
  const all = width * height / TILE ** 2;
  const dots = workspace.allocate(2 * all), tiles = workspace.allocate(4 * all);
  const found = workspace.kernels
    .findScreens(
      records.byteOffset,
      count,
      width,
      height,
      TILE_BITS,
      MAX_DOT_PIXELS,
      MIN_DOTS,
      dots,
      tiles,
    );
  return workspace.integers(tiles, found);
}

export function descreen(workspace: Workspace, plane: Plane, tiles: Iterable<number>): void {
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
