/** Peak memory on colour A4 at 300 dpi: a feeder job with `--ocr`, and a batch with two jobs. */

import { join } from "node:path";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { convertRaster } from "../../image/pixels.ts";
import { type Bench, measure, printTable, ratio } from "./_measure.ts";

/** The fewest files that two jobs share out whole. */
const MIN_PAGES = 6;

export async function run({ executable, scratch, pages }: Bench): Promise<void> {
  const grey = await decodeImage(Deno.readFileSync("fixtures/letter.png"));
  const page = convertRaster(grey, { channels: 3 });
  // Yellowed paper.
  for (let blue = 2; blue < page.data.length; blue += 3) page.data[blue] *= 0.85;
  const few = Math.max(MIN_PAGES, Math.ceil(pages / 10)), counts = [few, 10 * few], rows = [];
  const env = { SANE_CONFIG_DIR: scratch };
  for (const format of ["jpeg", "tiff"] as const) {
    const file = join(scratch, `colour.${format}`);
    Deno.writeFileSync(file, await encodeImage(page, format));
    const stacks = counts.map((count) => {
      const folder = Deno.makeTempDirSync({ dir: scratch });
      for (let i = 1; i <= count; i++) Deno.symlinkSync(file, join(folder, `${i}.${format}`));
      return folder;
    });
    const jobs = {
      "adf --ocr": (stack: string) => ["adf", "-d", `file:${stack}`, "--ocr", "-o", `${stack}.pdf`],
      "ocr --jobs 2": (stack: string) => ["ocr", "--jobs", "2", stack, "-o", `${stack}-2.pdf`],
    };
    for (const [name, words] of Object.entries(jobs)) {
      const peaks = [];
      for (const stack of stacks) {
        peaks.push((await measure([executable, ...words(stack)], env)).megabytes);
      }
      rows.push([`${name}, ${format} to PDF`, ...peaks, ratio(peaks[1], peaks[0])]);
    }
  }
  printTable(["Peak MB", ...counts.map((count) => `${count} pages`), "growth"], rows);
}
