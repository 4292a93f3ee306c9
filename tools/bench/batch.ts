/** Many pages with `--jobs 2`, beside two Tesseracts that each read a list of half of them. */

import { join } from "node:path";
import { type Bench, inTurns, measure, need, printTable, ratio, type Usage } from "./_measure.ts";

export async function run({ executable, images, scratch, pages }: Bench): Promise<void> {
  need("tesseract-ocr");
  const paths = Array.from({ length: pages }, (_, i) => images[i % images.length]);
  const listOf = (name: string, entries: readonly string[]): string => {
    Deno.writeTextFileSync(join(scratch, name), `${entries.join("\n")}\n`);
    return join(scratch, name);
  };
  const whole = listOf("all.txt", paths), middle = Math.ceil(pages / 2);
  const halves = [paths.slice(0, middle), paths.slice(middle)].filter((half) => half.length > 0)
    .map((half, i) => listOf(`half-${i}.txt`, half));
  const tesseracts = async (): Promise<Usage> =>
    (await Promise.all<Usage>(halves.map((list) => measure(["tesseract", list, "-"]))))
      .reduce((one, other) => ({
        wall: Math.max(one.wall, other.wall),
        cpu: one.cpu + other.cpu,
        megabytes: one.megabytes + other.megabytes,
      }));
  // The pages are repetition enough.
  const results = await inTurns(
    1,
    () => measure([executable, "ocr", "--jobs", "2", "--files-from", whole]),
    tesseracts,
  );
  const [ours] = results;
  printTable(
    [`${pages} pages`, "wall ms", "to platen", "CPU ms", "to platen", "peak MB"],
    results.map(({ wall, cpu, megabytes }, i) => [
      ["platen --jobs 2", "two Tesseracts"][i],
      ...[wall, ratio(wall, ours.wall), cpu, ratio(cpu, ours.cpu), megabytes],
    ]),
  );
}
