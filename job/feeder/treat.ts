/** What is done to a scanned page, and found out about it, before it joins a document. */

import { release } from "../../base/memory.ts";
import { findSheet, inkOn } from "../../image/paper.ts";
import { toGrey } from "../../image/pixels.ts";
import type { Raster } from "../../image/raster.ts";
import { resize } from "../../image/resize.ts";
import { tilt } from "../../image/tilt.ts";
import { crop, flip } from "../../image/transform.ts";
import type { Engine } from "../../ocr/engine.ts";
import type { Page, Word } from "../../ocr/page.ts";
import { isSeparator } from "../separator.ts";
import type { Verdict } from "./collate.ts";

/** In degrees: less than this is not worth the blur of resampling. */
const MIN_SKEW = 0.2;
/** A word with this confidence counts as read. */
const SURE_WORD = 0.9;
/** Faint marks are read at this many times their contrast, on a grey that leaves room for shading. */
const FAINT_GAIN = 3, PAPER_GREY = 200;
/** Faint marks are the other side's if they read this much better in a mirror. In doubt they are not. */
const MIRROR_ADVANTAGE = 1.2;

export interface Tidying {
  readonly deskew?: boolean;
  readonly crop?: boolean;
}

/** The page straightened and cut to its sheet; the same raster if there is nothing to do. */
export async function tidy(engine: Engine, raster: Raster, options: Tidying): Promise<Raster> {
  const skew = options.deskew ? (await engine.survey(raster)).skew : 0;
  const level = Math.abs(skew) < MIN_SKEW ? raster : tilt(raster, -skew);
  const sheet = options.crop ? findSheet(level) : { x: 0, y: 0, ...level };
  if (sheet.width === level.width && sheet.height === level.height) return level;
  const cut = crop(level, sheet);
  if (level !== raster) release(level.data);
  return cut;
}

export interface Judging {
  readonly findBlanks?: boolean;
  /** How the barcode of a separator sheet begins. */
  readonly splitOnBarcode?: string;
}

function wordsOf({ blocks }: Page): Word[] {
  return blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words);
}

function isSure({ text, confidence }: Word): boolean {
  return text.length > 1 && confidence > SURE_WORD;
}

/** Whether faint marks are no print at all, or that of the other side. */
async function isShowThrough(engine: Engine, scanned: Raster): Promise<boolean> {
  const grey = toGrey(scanned), tones = resize(grey, 32, 32).data.toSorted();
  const paper = tones[tones.length >> 1];
  const levels = new Uint8ClampedArray(256).map((_, v) => PAPER_GREY + FAINT_GAIN * (v - paper));
  const stronger = { ...grey, data: grey.data.map((v) => levels[v]) };
  const sureLength = (words: Word[]): number =>
    words.filter(isSure).map(({ text }) => text).join("").length;
  const words = wordsOf(await engine.recognise(stronger));
  if (words.length === 0) return true;
  const mirrored = wordsOf(await engine.recognise(flip(stronger, "x")));
  return sureLength(mirrored) > MIRROR_ADVANTAGE * sureLength(words);
}

async function isBlank(engine: Engine, scanned: Raster, page?: Page): Promise<boolean> {
  const ink = inkOn(scanned);
  if (ink === "faint") return await isShowThrough(engine, scanned);
  // Print at the very edge is taken for a shadow, until it is read.
  return ink === "none" && !wordsOf(page ?? await engine.recognise(scanned)).some(isSure);
}

/** Judges the page as it was scanned, before `tidy`. `page` is its text, if it has been read. */
export async function judge(
  engine: Engine,
  scanned: Raster,
  { findBlanks = false, splitOnBarcode }: Judging,
  page?: Page,
): Promise<Verdict> {
  const blank = findBlanks && await isBlank(engine, scanned, page);
  if (blank || splitOnBarcode === undefined) return { blank };
  const { readBarcodes } = await import("../../document/barcodes.ts");
  const barcodes = page?.barcodes ?? await readBarcodes(scanned);
  return { blank, separator: isSeparator(barcodes, splitOnBarcode) };
}
