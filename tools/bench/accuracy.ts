/** The error on each folder of pictures whose true text is in NAME.gt.txt, beside Tesseract's. */

import { basename, dirname } from "node:path";
import { UsageError } from "../../base/errors.ts";
import { exists } from "../../base/paths.ts";
import { decodeText } from "../../base/text_file.ts";
import { type Bench, need, printTable, ratio } from "./_measure.ts";
import { MEASURES, normalised, percentWrong } from "./_scoring.ts";

const WORST_LISTED = 5;

interface Sample {
  readonly name: string;
  readonly truth: string;
  /** By platen and by Tesseract. */
  readonly readings: readonly string[];
}

function truthOf(image: string): string {
  return image.replace(/\.\w+$/, ".gt.txt");
}

/** A run that fails is named, and counts as having read nothing. */
async function readingBy(program: string, args: string[], image: string): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(program, {
    args,
    env: { OMP_THREAD_LIMIT: "1" },
  }).output();
  if (success) return normalised(decodeText(stdout));
  console.error(`bench: ${basename(program)} failed on ${image}: ${decodeText(stderr).trim()}`);
  return "";
}

async function sampleOf({ executable, tesseractFlags }: Bench, image: string): Promise<Sample> {
  const readings = await Promise.all([
    readingBy(executable, ["ocr", image], image),
    readingBy("tesseract", [image, "-", ...tesseractFlags], image),
  ]);
  const truth = normalised(decodeText(Deno.readFileSync(truthOf(image))));
  return { name: basename(image), truth, readings };
}

function errors(samples: readonly Sample[], measure: string): number[] {
  return [0, 1].map((reader) =>
    percentWrong(samples.map(({ truth, readings }) => MEASURES[measure](truth, readings[reader])))
  );
}

function row(title: string, [ours, theirs]: readonly number[]): string[] {
  return [title, ours.toFixed(2), theirs.toFixed(2), theirs > 0 ? ratio(ours, theirs) : "-"];
}

export async function run(bench: Bench): Promise<void> {
  need("tesseract-ocr");
  for (const [folder, all] of Map.groupBy(bench.images, dirname)) {
    const images = all.filter((image) => exists(truthOf(image))), samples: Sample[] = [];
    if (images.length === 0) throw new UsageError(`${folder}: no picture has its NAME.gt.txt`);
    for (const image of images) samples.push(await sampleOf(bench, image));
    const without = all.length - images.length;
    console.log(
      `${folder}: ${images.length} scored${without ? `, ${without} without NAME.gt.txt` : ""}\n`,
    );
    const columns = ["platen %", "Tesseract %", "ratio"];
    printTable(
      ["Error in", ...columns],
      Object.keys(MEASURES).map((measure) => row(measure, errors(samples, measure))),
    );
    const pages = samples.map((sample) => ({ ...sample, error: errors([sample], "characters") }))
      .sort((a, b) => b.error[0] - a.error[0]).slice(0, WORST_LISTED);
    printTable(
      ["Worst, in characters", ...columns],
      pages.map(({ name, error }) => row(name, error)),
    );
  }
}
