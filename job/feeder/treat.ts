/** What is done to a scanned page, and found out about it, before it joins a document. */

import { findSheet, isBlank } from "../../image/paper.ts";
import type { Raster } from "../../image/raster.ts";
import { tilt } from "../../image/tilt.ts";
import { crop } from "../../image/transform.ts";
import type { Engine } from "../../ocr/engine.ts";
import type { Page } from "../../ocr/page.ts";
import { isSeparator } from "../separator.ts";
import type { Verdict } from "./collate.ts";

/** In degrees: less than this is not worth the blur of resampling. */
const MIN_SKEW = 0.2;
/** A page with a word this sure on it is not blank, however little ink it has. */
const SURE_WORD = 0.9;

export interface Tidying {
  readonly deskew?: boolean;
  readonly crop?: boolean;
}

/** The page straightened and cut to its sheet; the same raster if there is nothing to do. */
export async function tidy(engine: Engine, raster: Raster, options: Tidying): Promise<Raster> {
  const skew = options.deskew ? (await engine.survey(raster)).skew : 0;
  const level = Math.abs(skew) < MIN_SKEW ? raster : tilt(raster, -skew);
  const sheet = options.crop ? findSheet(level) : { x: 0, y: 0, ...level };
  return sheet.width < level.width || sheet.height < level.height ? crop(level, sheet) : level;
}

export interface Judging {
  readonly findBlanks?: boolean;
  /** How the barcode of a separator sheet begins. */
  readonly splitOnBarcode?: string;
}

function hasSureWord({ blocks }: Page): boolean {
  return blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words)
    .some(({ text, confidence }) => text.length > 1 && confidence > SURE_WORD);
}

/** Judges the page as it was scanned, before `tidy`. `page` is its text, if it has been read. */
export async function judge(
  scanned: Raster,
  { findBlanks = false, splitOnBarcode }: Judging,
  page?: Page,
): Promise<Verdict> {
  const blank = findBlanks && !(page && hasSureWord(page)) && isBlank(scanned);
  if (blank || splitOnBarcode === undefined) return { blank };
  const { readBarcodes } = await import("../../document/barcodes.ts");
  const barcodes = page?.barcodes ?? await readBarcodes(scanned);
  return { blank, separator: isSeparator(barcodes, splitOnBarcode) };
}
