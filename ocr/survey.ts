/** The results of the stages before recognition, for those who want to see or build on them. */

import { bytesPerRow, createRaster, type Raster } from "../image/raster.ts";
import { boxWithin } from "./assemble.ts";
import type { Rect } from "./geometry.ts";
import type { Workspace } from "./kernels/workspace.ts";
import type { Layout } from "./layout/analyse.ts";
import { describe, type Thresholds } from "./layout/threshold.ts";
import type { Box } from "./page.ts";
import type { Plane } from "./plane.ts";

/** A shape or a stretch of shapes that may be print. */
export interface Find {
  readonly box: Box;
  /** False for light print on a dark ground. */
  readonly dark: boolean;
}

/** What page analysis found, before any of it was read. Nothing is in any particular order. */
export interface Survey {
  /** Degrees by which the lines are tilted clockwise. */
  readonly skew: number;
  /** Connected shapes, without dust, rules and borders. */
  readonly glyphs: readonly Find[];
  /** Stretches of lines, from their capitals' top to their baseline. */
  readonly segments: readonly Find[];
}

export function surveyOf(layout: Layout, input: Raster): Survey {
  const toInput = layout.levelToPlane.followedBy(layout.plane.toInput);
  const find = (item: Rect & { readonly dark: boolean }): Find => ({
    box: boxWithin(toInput.bounds(item), input),
    dark: item.dark,
  });
  return {
    skew: layout.skew,
    glyphs: layout.glyphs.map(find),
    segments: layout.strips.map(find),
  };
}

/** The plane in black and white, in the input's size. The plane must not have been turned. */
export function bilevelOf(
  workspace: Workspace,
  plane: Plane,
  thresholds: Thresholds,
  { width, height, resolution }: Raster,
): Raster {
  const raster = createRaster({ width, height, resolution, channels: 1, depth: 1 });
  const thresholded = describe(workspace, plane, thresholds), rowBytes = bytesPerRow(raster);
  const { xx, yy, dx, dy } = plane.toInput.inverse();
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!workspace.kernels.isDark(thresholded, (x + 0.5) * xx + dx, (y + 0.5) * yy + dy)) {
        continue;
      }
      raster.data[y * rowBytes + (x >> 3)] |= 128 >> (x & 7);
    }
  }
  return raster;
}
