/** One process for each page, start-up included, beside Tesseract and gocr; then where the time goes. */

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
import { peakRate, workOn } from "./_networks.ts";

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

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function percent(part: number, whole: number): string {
  return `${(100 * part / whole || 0).toFixed(0)} %`;
}

async function printNetworks({ images, runs }: Bench): Promise<void> {
  const peak = peakRate(), rows = [];
  for (const image of images) {
    const { multiplyAdds, kernelMs, pageMs } = await workOn(image, runs);
    const rates = [kernelMs, pageMs].map((ms) => multiplyAdds / ms || 0);
    rows.push([
      basename(image),
      multiplyAdds / 1e6,
      ...rates.flatMap((rate) => [(rate / 1e6).toFixed(1), percent(rate, peak)]),
    ]);
  }
  console.log(
    `The kernel's peak is ${(peak / 1e6).toFixed(1)} billion multiply-adds a second (G/s).\n`,
  );
  printTable([
    "Networks, one warm thread",
    "millions",
    "G/s in the kernel",
    "of peak",
    "G/s over the page",
    "of peak",
  ], rows);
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
  const rows = stages.map((times) => order.map((stage) => times.get(stage) ?? 0));
  const totals = order.map((_, i) => sum(rows.map((row) => row[i])));
  printTable(["Stages, ms", ...order], [
    ...rows.map((row, i) => [names[i], ...row]),
    ["Share of the time", ...totals.map((total) => percent(total, sum(totals)))],
  ]);
  await printNetworks(bench);
}
