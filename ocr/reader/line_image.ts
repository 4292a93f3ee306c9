/** Cuts a strip of the plane to the size and contrast that a network was trained on. */

import type { Address, Workspace } from "../kernels/workspace.ts";
import type { Pixels } from "../plane.ts";
import type { Geometry } from "./model.ts";
import { COLUMN_MULTIPLE, MAX_COLUMNS, type Tensor } from "./network.ts";

/** A stretch of text in a plane. */
export interface Strip {
  readonly left: number;
  readonly right: number;
  /** The baseline's y at even steps from left to right. */
  readonly baseline: readonly number[];
  /** The height of capitals and ascenders. */
  readonly size: number;
  readonly dark: boolean;
  /** How much wider than usual to make the letters. Condensed type needs more frames. */
  readonly stretch: number;
}

/** Where the image in the network's input came from. Steps are in pixels of the plane. */
export interface LineImage {
  readonly columns: number;
  readonly left: number;
  readonly columnStep: number;
  readonly rowStep: number;
  /** Grey levels from the paper to the ink. */
  readonly contrast: number;
}

/** In text heights: enough to take in a stop or quote that analysis missed. */
const SIDE_MARGIN = 0.55;
/** Training has no line that both begins and ends beside one character, so blank paper is added. */
const MIN_COLUMNS = 64;
/** In pixels of the plane. A wider strip loses its end. */
const MAX_STRIP_WIDTH = 65536;

export function baselineAt({ left, right, baseline }: Strip, x: number): number {
  const spans = baseline.length - 1, along = (x - left) / (right - left) * spans;
  const knot = Math.min(Math.max(Math.floor(along), 0), spans - 1);
  return baseline[knot] + (baseline[knot + 1] - baseline[knot]) * (along - knot);
}

export class LineCutter {
  private readonly tops: Address;
  private readonly scratch: Address;

  constructor(private readonly workspace: Workspace, rows: number) {
    this.tops = workspace.allocate(MAX_STRIP_WIDTH / 8 * 4);
    this.scratch = workspace.allocate(MAX_STRIP_WIDTH * rows);
  }

  cut(plane: Pixels, strip: Strip, model: Geometry, target: Tensor): LineImage {
    const { workspace, scratch } = this, margin = SIDE_MARGIN * strip.size;
    const left = Math.max(0, Math.floor(strip.left - margin));
    const width = Math.min(strip.right + margin, plane.width - 8, left + MAX_STRIP_WIDTH) - left;
    const rowStep = strip.size / model.textHeight;
    const columnStep = Math.max(rowStep / model.squeeze / strip.stretch, width / MAX_COLUMNS);
    const used = Math.min(Math.max(Math.round(width / columnStep), 1), MAX_COLUMNS);
    const columns = Math.max(Math.ceil(used / COLUMN_MULTIPLE) * COLUMN_MULTIPLE, MIN_COLUMNS);

    const groups = Math.max(1, Math.ceil(width / 8)), tops = workspace.floats(this.tops, groups);
    for (let group = 0; group < groups; group++) {
      tops[group] = baselineAt(strip, left + group * 8 + 4) - model.baseline * rowStep;
    }
    workspace.kernels.cutLine(
      plane.address,
      plane.width,
      plane.height,
      left,
      groups,
      this.tops,
      rowStep,
      columnStep,
      strip.dark ? 255 : 0,
      scratch,
      target.address,
      used,
    );
    const contrast = workspace.kernels.stretchContrast(target.address, used, scratch);
    workspace.bytes(target.address, columns * target.columnBytes).fill(
      0,
      used * target.columnBytes,
    );
    return { columns, left, columnStep, rowStep, contrast };
  }
}
