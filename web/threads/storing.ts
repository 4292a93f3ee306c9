/** Tasks that put pictures into the state folder. */

import { InputError } from "../../base/errors.ts";
import { writeOutput } from "../../base/files.ts";
import { decodePages } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import type { Raster } from "../../image/raster.ts";
import { resize } from "../../image/resize.ts";
import type { Verdict } from "../../job/feeder/collate.ts";
import { judge, tidy } from "../../job/feeder/treat.ts";
import type { Upload } from "../http/bodies.ts";
import { pageFile } from "../store/page_files.ts";
import type { Finishing, StoredPage } from "../types.ts";
import { engine } from "./engine.ts";
import { formatOf } from "./uploads.ts";

/** The longer sides, in pixels. */
const VIEW_SIDE = 2400, PREVIEW_SIDE = 1400, THUMBNAIL_SIDE = 320;

type Made = Pick<StoredPage, "id" | "width" | "height">;

function fitted(raster: Raster, side: number): Raster {
  const { width, height } = raster, scale = Math.min(1, side / Math.max(width, height));
  return resize(raster, Math.ceil(width * scale - 0.01), Math.ceil(height * scale - 0.01));
}

export async function storePreview(
  { raster, path }: { raster: Raster; path: string },
): Promise<void> {
  writeOutput(path, await encodeImage(fitted(raster, PREVIEW_SIDE), "jpeg"));
}

/** Makes a page's folder in `parent`. */
async function storeRaster(
  { raster, parent, jpeg }: { raster: Raster; parent: string; jpeg?: Uint8Array },
): Promise<Made> {
  const id = crypto.randomUUID(), folder = `${parent}/${id}`, view = fitted(raster, VIEW_SIDE);
  const files = [
    ["image", jpeg ?? await encodeImage(raster, "png")],
    ["view", await encodeImage(view, "jpeg")],
    ["thumbnail", await encodeImage(fitted(view, THUMBNAIL_SIDE), "jpeg")],
  ] as const;
  await Deno.mkdir(folder);
  for (const [kind, bytes] of files) writeOutput(pageFile(folder, kind), bytes, { sync: true });
  return { id, width: raster.width, height: raster.height };
}

export async function storeScan(
  { raster, parent, finishing }: { raster: Raster; parent: string; finishing: Finishing },
): Promise<Made & { verdict: Verdict }> {
  const judging = { ...finishing, findBlanks: finishing.skipBlank || finishing.splitOnBlank };
  const verdict = await judge(engine(), raster, judging);
  return {
    ...await storeRaster({ raster: await tidy(engine(), raster, finishing), parent }),
    verdict,
  };
}

export async function storeUpload(
  { upload, parent, maxPixels, maxPages, password }: {
    upload: Upload;
    parent: string;
    maxPixels: number;
    maxPages: number;
    password?: string;
  },
): Promise<Made[]> {
  const { bytes, name } = upload, jpeg = formatOf(upload) === "JPEG" ? bytes : undefined;
  const pages: Made[] = [];
  for await (const raster of decodePages(bytes, { name, maxPixels, password })) {
    if (pages.length >= maxPages) {
      throw new InputError(`${name}: there is room for only ${maxPages} more pages`);
    }
    pages.push(await storeRaster({ raster, parent, jpeg }));
  }
  return pages;
}
