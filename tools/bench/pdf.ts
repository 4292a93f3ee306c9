/** Images to one searchable PDF, beside OCRmyPDF on two cores. */

import { join } from "node:path";
import { type Bench, inTurns, measure, need, printTable, ratio } from "./_measure.ts";

export async function run({ executable, images, scratch, runs, pages }: Bench): Promise<void> {
  need("ocrmypdf", "python3-img2pdf");
  // No image twice: Ghostscript would store the copies once.
  const paths = images.slice(0, pages);
  const [pictures, ours, theirs] = ["pictures", "platen", "ocrmypdf"]
    .map((name) => join(scratch, `${name}.pdf`));
  // OCRmyPDF takes one file. Its manual advises img2pdf, which leaves the pixels as they are.
  await measure(["/usr/bin/python3", "-m", "img2pdf", "-o", pictures, ...paths]);
  const results = await inTurns(
    runs,
    () => measure([executable, "ocr", ...paths, "-o", ours]),
    () => measure(["ocrmypdf", "--jobs", "2", pictures, theirs]),
  );
  const [base] = results, sizes = [ours, theirs].map((path) => Deno.statSync(path).size / 1000);
  printTable(
    [`${paths.length} images`, "wall ms", "to platen", "CPU ms", "to platen", "kB", "to platen"],
    results.map(({ wall, cpu }, i) => [
      ["platen", "ocrmypdf --jobs 2"][i],
      ...[wall, ratio(wall, base.wall), cpu, ratio(cpu, base.cpu)],
      ...[sizes[i], ratio(sizes[i], sizes[0])],
    ]),
  );
}
