/**
 * Finds the strokes of pens and type on a sheet: runs of pixels that are darker, in any colour, than
 * the paper on both sides of them. Tints, shading and the edges of shadows have paper on one side
 * only, so they give none. The bar rises with the scan's own noise. Strokes wider than about a
 * millimetre are not found; paper.ts sees those from afar.
 */

import type { Raster } from "./raster.ts";
import type { Region } from "./transform.ts";

/** In millimetres: how far to each side of a pixel the paper is looked for. */
const FLANK = 0.7;
/** In grey levels on white paper. Fainter than this, a stroke is hard to see even for a person. */
const MIN_DEPTH = 12;
/** In grey levels on white paper. Print on the other side of office paper stays under this. */
const CLEAR_DEPTH = 32;
/** In standard deviations of the noise, for a stroke and for a clear one. */
const MIN_OVER_NOISE = 4.5, CLEAR_OVER_NOISE = 6;
/** Pixels this far apart are one stroke, as the dots of a matrix printer and a skipping pen need. */
const REACH = 2;
/** In millimetres: the digits of small print are taller, and dust is smaller. */
const MIN_LENGTH = 1.8;
/** The median difference between two samples of Gaussian noise, in standard deviations. */
const MEDIAN_DIFFERENCE = 0.954;
/** A grey level. Kraft paper and the blue channel of yellow paper are lighter. */
const DARK_PAPER = 64;
/** Enough for a steady median. */
const NOISE_SAMPLES = 20_000;

export interface Stroke extends Region {
  /** How many pixels it has. */
  readonly area: number;
  /** Darker than what shows through paper. */
  readonly isClear: boolean;
  /** It takes over twice as much of one colour as of another. */
  readonly isColoured: boolean;
}

function median(values: number[]): number {
  return Uint8Array.from(values).sort()[values.length >> 1];
}

/** The paper's tone and the standard deviation of its noise, in one channel. */
function measure(
  { width, channels, data }: Raster,
  area: Region,
  channel: number,
  flank: number,
): { tone: number; noise: number } {
  const step = Math.ceil(Math.sqrt(area.width * area.height / NOISE_SAMPLES));
  const tones: number[] = [], differences: number[] = [];
  for (let y = area.y; y < area.y + area.height; y += step) {
    for (let x = area.x; x < area.x + area.width; x += step) {
      const at = (y * width + x) * channels + channel;
      tones.push(data[at]);
      differences.push(Math.abs(data[at] - data[at + flank * (width + 1) * channels]));
    }
  }
  return { tone: median(tones), noise: median(differences) / MEDIAN_DIFFERENCE };
}

const PAPER = 0, FAINT = 1, CLEAR = 2;

/** Raises `levels` wherever this channel has a stroke. Returns the tone of its paper. */
function markChannel(
  view: Raster,
  area: Region,
  channel: number,
  flank: number,
  levels: Uint8Array,
): number {
  const { width, channels, data } = view, { tone, noise } = measure(view, area, channel, flank);
  // On dark paper the ink is light, and the room for it is the way up to white.
  const sign = tone < DARK_PAPER ? -1 : 1, room = Math.max(tone, 255 - tone) / 255;
  const least = Math.max(MIN_DEPTH * room, MIN_OVER_NOISE * noise);
  const clear = Math.max(CLEAR_DEPTH * room, CLEAR_OVER_NOISE * noise);
  const slant = Math.round(flank * Math.SQRT1_2);
  const sides = [flank, flank * width, slant * (width + 1), slant * (width - 1)]
    .map((pixels) => pixels * channels);
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let pixel = y * width + area.x, end = pixel + area.width; pixel < end; pixel++) {
      const at = pixel * channels + channel, own = data[at];
      for (let i = 0; i < 4; i++) {
        const first = sign * (data[at - sides[i]] - own);
        if (first < least) continue;
        const depth = Math.min(first, sign * (data[at + sides[i]] - own));
        if (depth >= clear) levels[pixel] = CLEAR;
        else if (depth >= least) levels[pixel] ||= FAINT;
      }
    }
  }
  return tone;
}

/** Takes the pixels that hang together with `first` out of `levels`, and counts the clear ones. */
function takeStroke(
  levels: Uint8Array,
  width: number,
  first: number,
): { pixels: number[]; clear: number } {
  const pixels: number[] = [];
  let clear = 0;
  const take = (pixel: number): void => {
    if (!levels[pixel]) return;
    if (levels[pixel] === CLEAR) clear++;
    levels[pixel] = PAPER;
    pixels.push(pixel);
  };
  take(first);
  for (const pixel of pixels) {
    for (let down = -REACH; down <= REACH; down++) {
      for (let across = -REACH; across <= REACH; across++) take(pixel + down * width + across);
    }
  }
  return { pixels, clear };
}

function boundsOf(pixels: readonly number[], stride: number): Region {
  let left = Infinity, top = Infinity, right = 0, bottom = 0;
  for (const pixel of pixels) {
    const x = pixel % stride, y = pixel / stride | 0;
    [left, right] = [Math.min(left, x), Math.max(right, x + 1)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y + 1)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function hasColour({ channels, data }: Raster, pixels: number[], tones: number[]): boolean {
  const taken = tones.map((tone, channel) =>
    Math.abs(pixels.reduce((sum, pixel) => sum + tone - data[pixel * channels + channel], 0)) / tone
  );
  return Math.max(...taken) > 2 * Math.min(...taken);
}

/** The strokes inside `within` of a grey or RGB raster of depth 8 that has `scale` pixels to the mm. */
export function findStrokes(view: Raster, within: Region, scale: number): Stroke[] {
  const { width, height, channels } = view, flank = Math.max(2, Math.round(FLANK * scale));
  const x = Math.max(flank, within.x), y = Math.max(flank, within.y);
  const area = {
    x,
    y,
    width: Math.min(width - flank, within.x + within.width) - x,
    height: Math.min(height - flank, within.y + within.height) - y,
  };
  if (area.width <= 0 || area.height <= 0) return [];
  const levels = new Uint8Array(width * height), strokes: Stroke[] = [];
  const tones = Array.from(
    { length: channels },
    (_, i) => markChannel(view, area, i, flank, levels),
  );
  const shortest = MIN_LENGTH * scale;
  for (let first = 0; first < levels.length; first++) {
    if (!levels[first]) continue;
    const { pixels, clear } = takeStroke(levels, width, first), box = boundsOf(pixels, width);
    if (Math.min(pixels.length, Math.max(box.width, box.height)) < shortest) continue;
    const isColoured = hasColour(view, pixels, tones);
    strokes.push({ ...box, area: pixels.length, isClear: clear >= shortest, isColoured });
  }
  return strokes;
}
