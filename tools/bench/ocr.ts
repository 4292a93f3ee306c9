/** One process for each page, start-up included, beside Tesseract and gocr; then each stage. */

import { basename, join } from "node:path";
import {
  type Bench,
  inTurns,
  measure,
  median,
  need,
  printTable,
  ratio,
  type Usage,
} from "./_measure.ts";

const RIVALS = ["platen", "Tesseract", "gocr"];

async function compare({ executable, scratch, runs }: Bench, image: string): Promise<Usage[]> {
  // gocr reads only PNM by itself. The conversion is not held against it.
  const pnm = join(scratch, "page.pnm");
  await measure([executable, "convert", image, "-o", pnm]);
  return await inTurns(
    runs,
    () => measure([executable, "ocr", image]),
    () => measure(["tesseract", image, "-"]),
    () => measure(["gocr", pnm]),
  );
}

/** Milliseconds by stage. A stage that comes several times in a run is added up. */
async function stagesOf({ executable, runs }: Bench, image: string): Promise<Map<string, number>> {
  const times = new Map<string, number[]>();
  for (let run = 0; run < runs; run++) {
    const { stderr } = await measure([executable, "ocr", "--timings", image]);
    for (const [, stage, time] of stderr.matchAll(/^timing\t(.+)\t(.+)$/gm)) {
      if (!times.has(stage)) times.set(stage, new Array(runs).fill(0));
      times.get(stage)![run] += Number(time);
    }
  }
  return new Map(Array.from(times, ([stage, values]) => [stage, median(values)]));
}

function meanOf(pages: readonly Usage[]): Usage {
  return {
    wall: pages.reduce((sum, { wall }) => sum + wall, 0) / pages.length,
    cpu: pages.reduce((sum, { cpu }) => sum + cpu, 0) / pages.length,
    megabytes: Math.max(...pages.map(({ megabytes }) => megabytes)),
  };
}

export async function run(bench: Bench): Promise<void> {
  need("tesseract-ocr", "gocr");
  const names = bench.images.map((image) => basename(image));
  const pages: Usage[][] = [], stages: Map<string, number>[] = [];
  for (const image of bench.images) {
    pages.push(await compare(bench, image));
    stages.push(await stagesOf(bench, image));
  }
  printTable(
    ["Page", "platen ms", "peak MB", "Tesseract takes", "gocr takes"],
    pages.map(([ours, ...peers], i) => [
      ...[names[i], ours.wall, ours.megabytes],
      ...peers.map(({ wall }) => ratio(wall, ours.wall)),
    ]),
  );
  const means = RIVALS.map((_, i) => meanOf(pages.map((page) => page[i]))), [ours] = means;
  printTable(
    ["Mean page", "wall ms", "to platen", "CPU ms", "to platen", "peak MB", "to platen"],
    means.map((mean, i) => [
      RIVALS[i],
      ...(["wall", "cpu", "megabytes"] as const)
        .flatMap((key) => [mean[key], ratio(mean[key], ours[key])]),
    ]),
  );
  const order = [...new Set(stages.flatMap((times) => [...times.keys()]))];
  printTable(
    ["Stages, ms", ...order],
    stages.map((times, i) => [names[i], ...order.map((stage) => times.get(stage) ?? 0)]),
  );
}
