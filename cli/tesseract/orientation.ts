/** The reports of `--psm 0` and `--psm 2`, whose keys and units callers parse. */

import type { Raster } from "../../image/raster.ts";
import { crop } from "../../image/transform.ts";
import type { Bearing, Engine } from "../../ocr/engine.ts";
import type { RecogniseOptions } from "../../ocr/options.ts";
import { type Script, SCRIPTS } from "../../ocr/scripts.ts";

const MAX_DECIBELS = 30;

/** The middle of a page that is looked at first, as a part of each side. */
const WINDOW = 0.45;
/** A smaller picture is soon analysed whole. */
const MIN_PIXELS_FOR_WINDOW = 2_000_000;
/** About a hundred legible letters: enough that the rest of the page would say the same. */
const SETTLED = 0.9;

/**
 * Nearly all the time goes into finding every line, of which only a few are needed. The skew of the
 * middle alone can be some tenths of a degree off, so `--psm 2` does not take this short cut.
 */
export async function bearingOf(
  engine: Engine,
  raster: Raster,
  options: RecogniseOptions,
): Promise<Bearing> {
  if (raster.width * raster.height >= MIN_PIXELS_FOR_WINDOW) {
    const [width, height] = [raster.width, raster.height].map((side) => Math.ceil(side * WINDOW));
    const x = (raster.width - width) >> 1, y = (raster.height - height) >> 1;
    // Most pages are upright, and trying each turn on a photograph would cost more than it saves.
    const middle = crop(raster, { x, y, width, height });
    const bearing = await engine.orient(middle, { ...options, orientation: 0 });
    if (bearing.confidence >= SETTLED) return bearing;
  }
  return await engine.orient(raster, options);
}

/**
 * Tesseract's confidence has no unit: a clean page has over 20, and OCRmyPDF turns a page from 14.
 * The odds in decibels fit that: 14 is five to one, which takes some fifty legible letters.
 */
function decibels(chance: number): string {
  const level = 20 * Math.log10(chance / (1 - chance));
  return Math.min(Math.max(level, 0), MAX_DECIBELS).toFixed(2);
}

function scriptName(script: Script): string {
  return script === "chinese" ? "Han" : script[0].toUpperCase() + script.slice(1);
}

/** Tesseract's orientation is how the page lies, and ours the turn that undoes that. */
export function orientationReport(
  { orientation, confidence, script }: Bearing,
  pageIndex: number,
): string {
  return `Page number: ${pageIndex}
Orientation in degrees: ${(360 - orientation) % 360}
Rotate: ${orientation}
Orientation confidence: ${decibels(confidence)}
Script: ${scriptName(script)}
Script confidence: ${decibels(confidence)}
`;
}

/** Its orientation counts quarter turns, and its angle is in radians. */
export function skewReport({ orientation, skew, script }: Bearing): string {
  return `Orientation: ${(360 - orientation) % 360 / 90}
WritingDirection: ${SCRIPTS[script].rightToLeft ? 1 : 0}
TextlineOrder: 2
Deskew angle: ${(skew * Math.PI / 180).toFixed(4)}`;
}
