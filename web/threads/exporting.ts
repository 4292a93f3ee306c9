/** The task that makes one file of stored pages. */

import { OutputFile, readInput } from "../../base/files.ts";
import { createWriter, type DocumentFormat, type Sheet } from "../../document/writer.ts";
import { decodeImage } from "../../image/decode.ts";
import { FILE_FORMATS, type FileFormat, writePages } from "../../image/encode.ts";
import type { Raster } from "../../image/raster.ts";
import { rotate } from "../../image/transform.ts";
import type { Page } from "../../ocr/page.ts";
import { pageFile, type Placed } from "../store/page_files.ts";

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
export async function exportPages(
  { pages, format, path }: { pages: Placed[]; format: DocumentFormat | FileFormat; path: string },
): Promise<string[]> {
  const warnings: string[] = [];
  using file = new OutputFile(path);
  const sink = (bytes: Uint8Array) => file.write(bytes);
  if (isImageFormat(format)) await writePages(turnedImages(pages), format, sink);
  else {
    const writer = await createWriter(format, sink, { onWarning: (text) => warnings.push(text) });
    for (const [i, page] of pages.entries()) {
      await writer.add(await storedSheet(page, i + 1, format === "pdf"));
    }
    await writer.finish();
  }
  file.commit();
  return warnings;
}
