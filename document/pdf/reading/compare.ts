/** Compares drawings of one page, which have the same format and eight bits a sample. */

import { bytesPerRow, type Raster } from "../../../image/raster.ts";
import type { Box } from "../../../ocr/page.ts";

/** In levels of 255: fainter text than this nobody sees. */
const MIN_CONTRAST = 6;

export function differs(a: Raster, b: Raster, { x, y, width, height }: Box): boolean {
  for (let row = y, stride = bytesPerRow(a); row < y + height; row++) {
    const start = row * stride + x * a.channels;
    for (let at = start; at < start + width * a.channels; at++) {
      if (Math.abs(a.data[at] - b.data[at]) >= MIN_CONTRAST) return true;
    }
  }
  return false;
}

/** Dark where two drawings differ. */
export function difference(a: Raster, b: Raster, { x, y, width, height }: Box): Raster {
  const data = new Uint8Array(width * height).fill(0xff), { channels } = a;
  for (let row = 0; row < height; row++) {
    const start = (y + row) * bytesPerRow(a) + x * channels;
    for (let at = 0; at < width * channels; at++) {
      const to = row * width + Math.floor(at / channels);
      data[to] = Math.min(data[to], 0xff - Math.abs(a.data[start + at] - b.data[start + at]));
    }
  }
  return { width, height, channels: 1, depth: 8, data };
}

export function isBlank({ data }: Raster): boolean {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  let at = 0;
  while (at + 4 <= data.length && view.getInt32(at) === -1) at += 4;
  return data.subarray(at).every((level) => level === 0xff);
}
