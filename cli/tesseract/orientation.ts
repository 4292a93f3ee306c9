/** The reports of `--psm 0` and `--psm 2`, whose keys and units callers parse. */

import type { Orientation } from "../../ocr/page.ts";
import { type Script, SCRIPTS } from "../../ocr/scripts.ts";

export interface Lie {
  readonly orientation: Orientation;
  readonly confidence: number;
  readonly skew: number;
  readonly script?: Script;
}

const MAX_DECIBELS = 30;

/**
 * Tesseract's confidence has no unit: a clean page has over 20, and OCRmyPDF turns a page from 14.
 * The odds in decibels fit that, as 14 is a chance of 96 %.
 */
function decibels(chance: number): string {
  const level = 10 * Math.log10(chance / (1 - chance));
  return Math.min(Math.max(level, 0), MAX_DECIBELS).toFixed(2);
}

function scriptName(script: Script): string {
  return script === "chinese" ? "Han" : script[0].toUpperCase() + script.slice(1);
}

/** Tesseract's orientation is how the page lies, and ours the turn that undoes that. */
export function orientationReport(
  { orientation, confidence, script = "latin" }: Lie,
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
export function skewReport({ orientation, skew, script }: Lie): string {
  return `Orientation: ${(360 - orientation) % 360 / 90}
WritingDirection: ${script && SCRIPTS[script].rightToLeft ? 1 : 0}
TextlineOrder: 2
Deskew angle: ${(skew * Math.PI / 180).toFixed(4)}`;
}
