/** The reports of `--psm 0` and `--psm 2`, whose keys and units callers parse. */

import type { Bearing } from "../../ocr/engine.ts";
import { type Script, SCRIPTS } from "../../ocr/scripts.ts";

const MAX_DECIBELS = 30;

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
