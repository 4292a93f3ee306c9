/** Scaling by area: each new pixel is the mean of the part of the picture that it covers. */

import { convertRaster } from "./pixels.ts";
import { createRaster, type Raster } from "./raster.ts";

/** Adds to `sums` the mean of what lies between `start` and `end`, counted in rows. */
function addRows(data: Uint8Array, start: number, end: number, sums: Float32Array): void {
  const { length } = sums;
  for (let y = Math.floor(start); y < end; y++) {
    const weight = (Math.min(y + 1, end) - Math.max(y, start)) / (end - start), row = y * length;
    for (let i = 0; i < length; i++) sums[i] += weight * data[row + i];
  }
}

function scaleRow(from: Float32Array, to: Uint8Array, channels: number): void {
  for (let x = 0; x < to.length / channels; x++) {
    const start = x * from.length / to.length, end = (x + 1) * from.length / to.length;
    for (let channel = 0; channel < channels; channel++) {
      let sum = 0;
      for (let i = Math.floor(start); i < end; i++) {
        sum += (Math.min(i + 1, end) - Math.max(i, start)) * from[i * channels + channel];
      }
      to[x * channels + channel] = sum / (end - start) + 0.5;
    }
  }
}

/** The raster at another size and at depth 8. Its resolution changes to keep its true size. */
export function resize(raster: Raster, width: number, height: number): Raster {
  const source = convertRaster(raster, { depth: 8 }), { channels, resolution } = source;
  if (width === source.width && height === source.height) return source;
  const result = createRaster({
    width,
    height,
    channels,
    depth: 8,
    ...(resolution && {
      resolution: {
        x: resolution.x * width / source.width,
        y: resolution.y * height / source.height,
      },
    }),
  });
  const sums = new Float32Array(source.width * channels), length = width * channels;
  for (let y = 0; y < height; y++) {
    const start = y * source.height / height, end = (y + 1) * source.height / height;
    addRows(source.data, start, end, sums.fill(0));
    scaleRow(sums, result.data.subarray(y * length, (y + 1) * length), channels);
  }
  return result;
}
