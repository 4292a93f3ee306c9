/** Time and peak memory for a PDF of half of `--pages`, and for one of ten times as many. */

import { join } from "node:path";
import { type Bench, inTurns, measure, printTable, ratio } from "./_measure.ts";

export async function run({ executable, images, scratch, pages }: Bench): Promise<void> {
  const short = Array.from({ length: Math.ceil(pages / 2) }, (_, i) => images[i % images.length]);
  // The same pages ten times over, so that only the length differs.
  const lists = [short, Array.from({ length: 10 }, () => short).flat()];
  const rivals = lists.map((paths) => {
    const stem = join(scratch, `length-${paths.length}`);
    Deno.writeTextFileSync(`${stem}.txt`, `${paths.join("\n")}\n`);
    return () => measure([executable, "ocr", "--files-from", `${stem}.txt`, "-o", `${stem}.pdf`]);
  });
  const results = await inTurns(1, ...rivals), [base] = results;
  printTable(
    ["pages", "wall ms", "to short", "CPU ms", "to short", "peak MB", "to short"],
    results.map(({ wall, cpu, megabytes }, i) => [
      lists[i].length,
      ...[wall, ratio(wall, base.wall), cpu, ratio(cpu, base.cpu)],
      ...[megabytes, ratio(megabytes, base.megabytes)],
    ]),
  );
}
