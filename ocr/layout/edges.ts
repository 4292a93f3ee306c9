/** Tells the ragged edge of a sheet from a line of writing, which has the same ground on both sides. */

import { type Rect, widthOf } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { median } from "../statistics.ts";
import type { Layout } from "./analyse.ts";

/** So many along the area, on each of these rows, in letter heights from it, that most miss any ink. */
const PROBES = 16, ROWS = [0.4, 0.8, 1.2];
/** In grey levels: uneven light changes less from one line to the next. */
const MIN_STEP = 32;

/** `area` is in levelled coordinates. */
export function isBetweenGrounds(
  workspace: Workspace,
  { plane: { address, width, height }, levelToPlane, letterHeight }: Layout,
  area: Rect,
): boolean {
  const grey = workspace.bytes(address, width * height);
  const within = (at: number, end: number): number => Math.min(Math.max(at | 0, 0), end - 1);
  const groundFrom = (side: number, direction: 1 | -1): number =>
    median(ROWS.flatMap((row) =>
      Array.from({ length: PROBES }, (_, i) => {
        const across = area.left + widthOf(area) * (i + 0.5) / PROBES;
        const { x, y } = levelToPlane.point(across, side + direction * row * letterHeight);
        return grey[within(y, height) * width + within(x, width)];
      })
    ));
  return Math.abs(groundFrom(area.top, -1) - groundFrom(area.bottom, 1)) > MIN_STEP;
}
