/** Boxes and lines drawn over a picture, to show what was found in it. */

import { convertRaster } from "./pixels.ts";
import type { Raster } from "./raster.ts";
import type { Region } from "./transform.ts";

export type Colour = readonly [red: number, green: number, blue: number];

export const GREEN: Colour = [0, 160, 60],
  RED: Colour = [230, 30, 30],
  BLUE: Colour = [30, 110, 240];
export const ORANGE: Colour = [245, 140, 0], GREY: Colour = [160, 160, 160];

export class Drawing {
  /** A copy of the picture in 8-bit RGB. */
  readonly raster: Raster;

  constructor(picture: Raster) {
    const converted = convertRaster(picture, { channels: 3, depth: 8 });
    this.raster = converted === picture ? { ...picture, data: picture.data.slice() } : converted;
  }

  /** What lies outside the picture is left out. */
  line(fromX: number, fromY: number, toX: number, toY: number, colour: Colour): void {
    const { width, height, data } = this.raster;
    const steps = Math.ceil(Math.max(Math.abs(toX - fromX), Math.abs(toY - fromY), 1));
    for (let step = 0; step <= steps; step++) {
      const x = Math.round(fromX + (toX - fromX) * step / steps);
      const y = Math.round(fromY + (toY - fromY) * step / steps);
      if (x >= 0 && x < width && y >= 0 && y < height) data.set(colour, 3 * (y * width + x));
    }
  }

  /** Drawn just outside the region, so that what is in it stays visible. */
  frame({ x, y, width, height }: Region, colour: Colour, thickness = 1): void {
    for (let out = 1; out <= thickness; out++) {
      const left = x - out,
        top = y - out,
        right = x + width - 1 + out,
        bottom = y + height - 1 + out;
      this.line(left, top, right, top, colour);
      this.line(left, bottom, right, bottom, colour);
      this.line(left, top, left, bottom, colour);
      this.line(right, top, right, bottom, colour);
    }
  }
}
