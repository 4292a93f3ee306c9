/** Makes a stored page ready for its document. The result goes to a file, so memory stays flat. */

import { readInput, writeOutput } from "../../base/files.ts";
import { sheetOf, type SheetOptions } from "../../document/read.ts";
import type { Sheet } from "../../document/writer.ts";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { findSheet, isBlank } from "../../image/paper.ts";
import type { Raster, Resolution } from "../../image/raster.ts";
import { tilt } from "../../image/tilt.ts";
import { crop, rotate } from "../../image/transform.ts";
import type { Engine } from "../../ocr/engine.ts";

/** What is done to every page. Without a document format, the result is a picture. */
export interface Treatment extends SheetOptions {
  readonly source: string;
  readonly ocr: boolean;
  readonly findBlanks: boolean;
  readonly deskew: boolean;
  readonly crop: boolean;
}

export interface Task {
  readonly path: string;
  readonly upsideDown: boolean;
  readonly resolution?: Resolution;
}

export interface Prepared {
  readonly path: string;
  readonly blank: boolean;
}

/** In degrees: less than this is not worth the blur of resampling. */
const MIN_SKEW = 0.2;
/** A page with a word this sure on it is not blank, however little ink it has. */
const SURE_WORD = 0.9;

async function cleaned(engine: Engine, raster: Raster, treatment: Treatment): Promise<Raster> {
  const skew = treatment.deskew ? (await engine.survey(raster)).skew : 0;
  const level = Math.abs(skew) < MIN_SKEW ? raster : tilt(raster, -skew);
  const sheet = treatment.crop ? findSheet(level) : { x: 0, y: 0, ...level };
  return sheet.width < level.width || sheet.height < level.height ? crop(level, sheet) : level;
}

export async function prepare(engine: Engine, task: Task, treatment: Treatment): Promise<Prepared> {
  const { path, upsideDown } = task, bytes = await readInput(path);
  const decoded = await decodeImage(bytes, { name: path, maxPixels: Infinity });
  const scanned = { ...decoded, resolution: task.resolution ?? decoded.resolution };
  const raster = await cleaned(engine, scanned, treatment),
    blank = treatment.findBlanks && isBlank(scanned);
  if (!treatment.format) {
    writeOutput(`${path}.picture`, await encodeImage(rotate(raster, upsideDown ? 2 : 0), "tiff"));
    return { path, blank };
  }
  const origin = {
    source: treatment.source,
    number: 0,
    file: raster === scanned ? bytes : undefined,
  };
  const options = { ...treatment, orientation: upsideDown ? 180 as const : undefined };
  const { picture, ...sheet } = await sheetOf(
    treatment.ocr ? engine : undefined,
    raster,
    origin,
    options,
  );
  if (picture) writeOutput(`${path}.picture`, picture.data);
  writeOutput(
    `${path}.json`,
    JSON.stringify({ ...sheet, picture: picture && { ...picture, data: 0 } }),
  );
  const hasWords = sheet.page.blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words)
    .some(({ text, confidence }) => text.length > 1 && confidence > SURE_WORD);
  return { path, blank: blank && !hasWords };
}

export async function preparedSheet({ path }: Prepared, number: number): Promise<Sheet> {
  const sheet: Sheet = JSON.parse(new TextDecoder().decode(await readInput(`${path}.json`)));
  const picture = sheet.picture && { ...sheet.picture, data: await readInput(`${path}.picture`) };
  return { ...sheet, number, picture };
}

export async function preparedRaster({ path }: Prepared): Promise<Raster> {
  return decodeImage(await readInput(`${path}.picture`), { name: path, maxPixels: Infinity });
}
