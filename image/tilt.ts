import { convertRaster } from "./pixels.ts";
import { createRaster, type Raster } from "./raster.ts";

/**
 * Turns the picture clockwise by a few degrees about its middle, keeping its size. The corners that
 * come into view repeat the edge. 16 bits become 8.
 */
export function tilt(raster: Raster, degrees: number): Raster {
  const { width, height, channels, data } = convertRaster(raster, { depth: 8 });
  const result = createRaster({ ...raster, depth: 8 }), turned = result.data;
  const cos = Math.cos(degrees * Math.PI / 180), sin = Math.sin(degrees * Math.PI / 180);
  const aspect = raster.resolution ? raster.resolution.x / raster.resolution.y : 1;
  const middleX = (width - 1) / 2,
    middleY = (height - 1) / 2,
    rowStep = height > 1 ? width * channels : 0;
  const columnStep = width > 1 ? channels : 0,
    lastX = Math.max(0, width - 1.001),
    lastY = Math.max(0, height - 1.001);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const u = Math.min(
        Math.max(middleX + (x - middleX) * cos + (y - middleY) * sin * aspect, 0),
        lastX,
      );
      const v = Math.min(
        Math.max(middleY - (x - middleX) * sin / aspect + (y - middleY) * cos, 0),
        lastY,
      );
      const right = u - (u | 0), down = v - (v | 0), first = ((v | 0) * width + (u | 0)) * channels;
      for (let at = first; at < first + channels; at++) {
        const upper = data[at] + (data[at + columnStep] - data[at]) * right;
        const lower = data[at + rowStep] +
          (data[at + rowStep + columnStep] - data[at + rowStep]) * right;
        turned[to++] = upper + (lower - upper) * down + 0.5;
      }
    }
  }
  return raster.depth === 1 ? convertRaster(result, { depth: 1 }) : result;
}
