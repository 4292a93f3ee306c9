/** What the threads do: everything that decodes, reads or encodes a picture. */

import { InputError } from "../../base/errors.ts";
import { OutputFile, readInput, writeOutput } from "../../base/files.ts";
import { type ReadOptions, readSheets } from "../../document/read.ts";
import { describeUnread } from "../../document/unread.ts";
import { createWriter, type DocumentFormat, type Sheet } from "../../document/writer.ts";
import { BadImage } from "../../image/codecs/codec.ts";
import { ByteBuffer } from "../../image/codecs/encoder.ts";
import { decodeImage, decodePages } from "../../image/decode.ts";
import { encodeImage, FILE_FORMATS, type FileFormat, writePages } from "../../image/encode.ts";
import { recogniseFormat } from "../../image/formats.ts";
import type { Raster } from "../../image/raster.ts";
import { resize } from "../../image/resize.ts";
import { rotate } from "../../image/transform.ts";
import type { Verdict } from "../../job/feeder/collate.ts";
import { judge, tidy } from "../../job/feeder/treat.ts";
import { Engine } from "../../ocr/engine.ts";
import type { Orientation, Page } from "../../ocr/page.ts";
import type { Upload } from "../http/bodies.ts";
import { pageFile } from "../store/page_files.ts";
import type { Finishing, StoredPage } from "../types.ts";

/** The longer sides, in pixels. */
const VIEW_SIDE = 2400, PREVIEW_SIDE = 1400, THUMBNAIL_SIDE = 320;
/** PostScript is a program, and a compressed file may hold one. */
const REFUSED_FORMATS = ["PostScript", "gzip", "bzip2"];

type Made = Pick<StoredPage, "id" | "width" | "height">;
type Placed = StoredPage & { readonly folder: string };

let shared: Engine | undefined;

function engine(): Engine {
  return shared ??= new Engine({ threads: 1 });
}

function formatOf({ bytes, name }: Upload): string {
  try {
    const format = recogniseFormat(bytes).name;
    if (!REFUSED_FORMATS.includes(format)) return format;
    throw new BadImage(`${format} files are not taken over HTTP; platen ocr reads them`);
  } catch (error) {
    throw error instanceof BadImage ? new InputError(`${name}: ${error.message}`) : error;
  }
}

/** `Worker.terminate` takes effect only when the thread returns to its event loop. */
function allowStopping(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}

function warningsOf({ page }: Sheet): string[] {
  return [describeUnread(page)].filter((warning) => warning !== undefined);
}

async function documentOf(
  sheets: AsyncIterable<Sheet> | Iterable<Sheet>,
  format: DocumentFormat,
): Promise<{ document: Uint8Array; warnings: string[] }> {
  const output = new ByteBuffer(), warnings: string[] = [];
  const writer = await createWriter(format, (bytes) => output.append(bytes));
  for await (const sheet of sheets) {
    warnings.push(
      ...warningsOf(sheet).map((text) => `${sheet.source}: page ${sheet.number}: ${text}`),
    );
    await writer.add(sheet);
    await allowStopping();
  }
  await writer.finish();
  return { document: output.take(), warnings };
}

function readUpload(
  { upload, options }: { upload: Upload; options: ReadOptions & { format: DocumentFormat } },
): ReturnType<typeof documentOf> {
  formatOf(upload);
  const sheets = readSheets(engine(), upload.bytes, { ...options, name: upload.name });
  return documentOf(sheets, options.format);
}

function fitted(raster: Raster, side: number): Raster {
  const { width, height } = raster, scale = Math.min(1, side / Math.max(width, height));
  return resize(raster, Math.ceil(width * scale - 0.01), Math.ceil(height * scale - 0.01));
}

async function storePreview({ raster, path }: { raster: Raster; path: string }): Promise<void> {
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

async function storeScan(
  { raster, parent, finishing }: { raster: Raster; parent: string; finishing: Finishing },
): Promise<Made & { verdict: Verdict }> {
  const judging = { ...finishing, findBlanks: finishing.skipBlank || finishing.splitOnBlank };
  const verdict = await judge(engine(), raster, judging);
  return {
    ...await storeRaster({ raster: await tidy(engine(), raster, finishing), parent }),
    verdict,
  };
}

async function storeUpload(
  { upload, parent, maxPixels, maxPages }: {
    upload: Upload;
    parent: string;
    maxPixels: number;
    maxPages: number;
  },
): Promise<Made[]> {
  const { bytes, name } = upload, jpeg = formatOf(upload) === "JPEG" ? bytes : undefined;
  const pages: Made[] = [];
  for await (const raster of decodePages(bytes, { name, maxPixels })) {
    if (pages.length >= maxPages) {
      throw new InputError(`${name}: there is room for only ${maxPages} more pages`);
    }
    pages.push(await storeRaster({ raster, parent, jpeg }));
  }
  return pages;
}

/**
 * A stored page's words as JSON, and the turn that sets it upright. It writes nothing, since the
 * page may be deleted meanwhile.
 */
async function readStored(
  { folder, source: name, scripts }: Placed,
): Promise<{ words: Uint8Array; upright: Orientation; warnings?: string[] }> {
  const bytes = await readInput(pageFile(folder, "image"));
  const [sheet] = await Array.fromAsync(readSheets(engine(), bytes, { name, scripts }));
  const { document: words } = await documentOf([sheet], "json"), warnings = warningsOf(sheet);
  return { words, upright: sheet.page.orientation, ...warnings.length > 0 && { warnings } };
}

async function* turnedImages(pages: readonly Placed[]): AsyncGenerator<Raster> {
  for (const { folder, rotation = 0 } of pages) {
    yield rotate(await decodeImage(await readInput(pageFile(folder, "image"))), rotation / 90);
  }
}

async function storedSheet(stored: Placed, number: number, withPicture: boolean): Promise<Sheet> {
  const { folder, source, width, height, rotation: orientation = 0 } = stored;
  const read: Page = stored.text === "read"
    ? JSON.parse(await Deno.readTextFile(pageFile(folder, "words"))).pages[0]
    : { width, height, orientation, skew: 0, blocks: [] };
  const { resolution, skew, blocks, unread } = read;
  const page = { width, height, resolution, orientation, skew, blocks, unread };
  if (!withPicture) return { source, number, page };
  const { pictureOf } = await import("../../document/pdf/picture.ts");
  const file = await readInput(pageFile(folder, "image")), raster = await decodeImage(file);
  const picture = await pictureOf(raster, { file });
  return { source, number, page: { ...page, resolution: raster.resolution }, picture };
}

function isImageFormat(format: string): format is FileFormat {
  return (FILE_FORMATS as readonly string[]).includes(format);
}

/** Goes to a file a page at a time, so that a long document costs no memory. Returns warnings. */
async function exportPages(
  { pages, format, path }: { pages: Placed[]; format: DocumentFormat | FileFormat; path: string },
): Promise<string[]> {
  const warnings: string[] = [];
  using file = new OutputFile(path);
  const sink = (bytes: Uint8Array) => file.write(bytes);
  if (isImageFormat(format)) await writePages(turnedImages(pages), format, sink);
  else {
    const writer = await createWriter(format, sink);
    for (const [i, page] of pages.entries()) {
      await writer.add(await storedSheet(page, i + 1, format === "pdf"));
    }
    await writer.finish();
  }
  file.commit();
  return warnings;
}

export const TASKS = {
  readUpload,
  storePreview,
  storeScan,
  storeUpload,
  readStored,
  exportPages,
} as const;
