/** Time per pixel on the largest of the pages, and on one made of ten copies of it. */

import { basename, join } from "node:path";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { bytesPerRow, createRaster, type Raster } from "../../image/raster.ts";
import { type Bench, inTurns, measure, printTable, ratio, type Usage } from "./_measure.ts";

/** Bilevel rows are copied in whole bytes, with up to seven pixels of padding. */
function tiled(page: Raster, across: number, down: number): Raster {
  const stride = bytesPerRow(page), width = 8 * stride / (page.channels * page.depth);
  const sheet = createRaster({ ...page, width: width * across, height: page.height * down });
  for (let y = 0; y < sheet.height; y++) {
    const row = page.data.subarray(y % page.height * stride).subarray(0, stride);
    for (let x = 0; x < across; x++) sheet.data.set(row, (y * across + x) * stride);
  }
  return sheet;
}

function pixelsOf({ width, height }: Raster): number {
  return width * height;
}

async function largestOf(images: readonly string[]): Promise<[string, Raster]> {
  let largest: [string, Raster] | undefined;
  for (const name of images) {
    const page = await decodeImage(Deno.readFileSync(name), { name, grey: true });
    if (!largest || pixelsOf(page) > pixelsOf(largest[1])) largest = [name, page];
  }
  return largest!;
}

export async function run({ executable, images, scratch, runs }: Bench): Promise<void> {
  const [image, page] = await largestOf(images), sheets = [page, tiled(page, 5, 2)];
  // Start-up would flatter the large page, so the time that a speck takes is subtracted.
  const speck = createRaster({ width: 8, height: 8, channels: 1, depth: 8 });
  const rivals: (() => Promise<Usage>)[] = [];
  for (const [i, sheet] of [speck, ...sheets].entries()) {
    const path = join(scratch, `area-${i}.png`);
    Deno.writeFileSync(path, await encodeImage(sheet, "png"));
    rivals.push(() => measure([executable, "ocr", "--max-pixels", String(pixelsOf(sheet)), path]));
  }
  const [start, ...results] = await inTurns(runs, ...rivals);
  const [wall, cpu] = (["wall", "cpu"] as const).map((key) =>
    results.map((usage, i) => 1e6 * (usage[key] - start[key]) / pixelsOf(sheets[i]))
  );
  printTable(
    [basename(image), "Mpx", "wall ns/px", "to one", "CPU ns/px", "to one", "peak MB"],
    results.map(({ megabytes }, i) => [
      ...[["one page", "ten pages in one"][i], pixelsOf(sheets[i]) / 1e6],
      ...[wall[i], ratio(wall[i], wall[0]), cpu[i], ratio(cpu[i], cpu[0]), megabytes],
    ]),
  );
}
