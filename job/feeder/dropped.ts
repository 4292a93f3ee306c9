/**
 * Keeps the pages that a job leaves out, beside its output: the guess may be wrong, and the paper in
 * the shredder. Each job has a folder of its own, which a later job removes when its time is up.
 */

import { readInput, writeOutput } from "../../base/files.ts";
import { statOf } from "../../base/paths.ts";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import type { Resolution } from "../../image/raster.ts";

export const KEPT_DAYS = 30;
const SHELF = ".platen-dropped";
const JOB_FOLDER = /^\d{8}T\d{6}\.\d{3}Z$/;
const MS_PER_DAY = 86_400_000;
/** Above that of a page in a PDF, so that a page which is put back is no worse than the others. */
const JPEG_QUALITY = 92;

/** `beside` is empty or ends in a slash. The name stays the same when a job is resumed. */
export function droppedFolder(beside: string, started: string): string {
  return `${beside}${SHELF}/${new Date(started).toISOString().replace(/[-:]/g, "")}`;
}

export interface Copy {
  readonly from: string;
  /** Without its extension. */
  readonly to: string;
  /** Whether the job's output keeps every pixel, so that the copy must too. */
  readonly lossless: boolean;
  readonly resolution?: Resolution;
}

/** Stores a page of the job in a small file, and returns its path. */
export async function copyPage({ from, to, lossless, resolution }: Copy): Promise<string> {
  const decoded = await decodeImage(await readInput(from), { name: from, maxPixels: Infinity });
  const raster = { ...decoded, resolution: resolution ?? decoded.resolution };
  const isPng = lossless || raster.depth === 1, path = `${to}.${isPng ? "png" : "jpg"}`;
  const bytes = await encodeImage(raster, isPng ? "png" : "jpeg", { quality: JPEG_QUALITY });
  writeOutput(path, bytes, { sync: true });
  return path;
}

/** Removes the folders whose time is up. */
export function clearDropped(beside: string): void {
  const shelf = beside + SHELF, limit = Date.now() - KEPT_DAYS * MS_PER_DAY;
  try {
    for (const { name } of [...Deno.readDirSync(shelf)]) {
      const path = `${shelf}/${name}`, changed = statOf(path)?.mtime?.getTime() ?? Infinity;
      if (JOB_FOLDER.test(name) && changed < limit) Deno.removeSync(path, { recursive: true });
    }
    Deno.removeSync(shelf);
  } catch {
    // There is no shelf, or it still holds pages, or they are another user's.
  }
}
