/** Makes a stored page ready for its document. The result goes to a file, so memory stays flat. */

import { readInput, writeOutput } from "../../base/files.ts";
import { release } from "../../base/memory.ts";
import { sheetOf, type SheetOptions } from "../../document/read.ts";
import type { Sheet } from "../../document/writer.ts";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import type { Raster, Resolution } from "../../image/raster.ts";
import { rotate } from "../../image/transform.ts";
import type { Engine } from "../../ocr/engine.ts";
import type { Verdict } from "./collate.ts";
import { judge, type Judging, tidy, type Tidying } from "./treat.ts";

/** What is done to every page. Without a document format, the result is a picture. */
export interface Treatment extends SheetOptions, Tidying, Judging {
  readonly source: string;
  readonly ocr: boolean;
}

export interface Task {
  readonly path: string;
  readonly upsideDown: boolean;
  readonly resolution?: Resolution;
  readonly treatment: Treatment;
}

export interface Prepared extends Verdict {
  readonly path: string;
}

export async function prepare(engine: Engine, task: Task): Promise<Prepared> {
  const { path, upsideDown, treatment } = task, bytes = await readInput(path);
  const decoded = await decodeImage(bytes, { name: path, maxPixels: Infinity });
  const scanned = { ...decoded, resolution: task.resolution ?? decoded.resolution };
  const raster = await tidy(engine, scanned, treatment);
  using _pixels = { [Symbol.dispose]: () => release(bytes, scanned.data, raster.data) };
  if (!treatment.format) {
    const upright = rotate(raster, upsideDown ? 2 : 0), file = await encodeImage(upright, "tiff");
    writeOutput(`${path}.picture`, file);
    release(file, upright === raster ? undefined : upright.data);
    return { path, ...await judge(engine, scanned, treatment) };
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
  return {
    path,
    ...await judge(engine, scanned, treatment, treatment.ocr ? sheet.page : undefined),
  };
}

export async function preparedSheet({ path }: Prepared, number: number): Promise<Sheet> {
  const sheet: Sheet = JSON.parse(new TextDecoder().decode(await readInput(`${path}.json`)));
  const picture = sheet.picture && { ...sheet.picture, data: await readInput(`${path}.picture`) };
  return { ...sheet, number, picture };
}

export async function preparedRaster({ path }: Prepared): Promise<Raster> {
  return decodeImage(await readInput(`${path}.picture`), { name: path, maxPixels: Infinity });
}
