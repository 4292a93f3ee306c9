/** How large a page is on paper, also when its file does not say or says nonsense. */

import type { Resolution } from "../../image/raster.ts";
import type { Page } from "../../ocr/page.ts";
import { median } from "../../ocr/statistics.ts";

const USUAL_DPI = [72, 96, 150, 200, 300, 400, 600, 1200];
/** The height of capitals in 11-point type. */
const USUAL_TEXT_INCHES = 0.105;
const A4_INCHES = 11.7;
/** The least and greatest side of a PDF page. */
const MIN_INCHES = 3 / 72, MAX_INCHES = 200;

function isBelievable({ width, height }: Page, { x, y }: Resolution): boolean {
  const longest = Math.max(width / x, height / y);
  // Cameras and editors write 72 or 96 when they know nothing.
  const limit = Math.max(x, y) <= 96 ? 30 : MAX_INCHES;
  return Math.min(x, y) >= 30 && Math.max(x, y) <= 12800 && longest <= limit;
}

function estimatedDpi({ width, height, blocks }: Page): number {
  const heights = blocks.flatMap(({ lines }) => lines)
    .flatMap(({ words, textHeight }) => words.map(() => textHeight));
  const dpi = heights.length > 0
    ? median(heights) / USUAL_TEXT_INCHES
    : Math.max(width, height) / A4_INCHES;
  const distance = (usual: number): number => Math.abs(Math.log(usual / dpi));
  return USUAL_DPI.reduce((best, usual) => distance(usual) < distance(best) ? usual : best);
}

/** Width and height in points. */
export function pageSize(page: Page): readonly [number, number] {
  const { resolution } = page, isStated = resolution && isBelievable(page, resolution);
  const dpi = isStated ? 0 : estimatedDpi(page),
    { x, y } = isStated ? resolution : { x: dpi, y: dpi };
  const inches = [page.width / x, page.height / y];
  const shrink = Math.min(1, MAX_INCHES / Math.max(...inches));
  const [width, height] = inches.map((side) => 72 * Math.max(side * shrink, MIN_INCHES));
  return [width, height];
}
