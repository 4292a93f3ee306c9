/** A device seldom gives exactly the size that a client has ordered. */

import { convertRaster } from "../../../image/pixels.ts";
import {
  bytesPerRow,
  createRaster,
  type Raster,
  type RasterFormat,
} from "../../../image/raster.ts";
import { crop } from "../../../image/transform.ts";

export interface Placement {
  /** The pixels to drop at the left and at the top. */
  readonly x?: number;
  readonly y?: number;
  /** At depth 1, greys below this (of 255) become black. */
  readonly threshold?: number;
}

function window(raster: Raster, x: number, y: number, width: number, height: number): Raster {
  if (x === 0 && y === 0 && width === raster.width && height === raster.height) return raster;
  const canvas = createRaster({ ...raster, width, height });
  canvas.data.fill(raster.depth === 1 ? 0 : 255);
  const inside = {
    width: Math.min(width, raster.width - x),
    height: Math.min(height, raster.height - y),
  };
  if (inside.width <= 0 || inside.height <= 0) return canvas;
  // Rows that start at the left edge need no copy in between, unless they end within a byte.
  const part = x === 0 && y === 0 && raster.depth > 1 ? raster : crop(raster, { x, y, ...inside });
  const from = bytesPerRow(part), to = bytesPerRow(canvas), length = Math.min(from, to);
  for (let row = 0; row < inside.height; row++) {
    canvas.data.set(part.data.subarray(row * from, row * from + length), row * to);
  }
  return canvas;
}

/** The picture in exactly this format: converted, cut where it is larger, white where it is smaller. */
export function onCanvas(
  picture: Raster,
  { width, height, channels, depth, resolution }: RasterFormat,
  { x = 0, y = 0, threshold }: Placement = {},
): Raster {
  const converted = convertRaster(picture, { channels, depth, threshold });
  return { ...window(converted, x, y, width, height), resolution };
}
