/** The `tesseract` link beside Tesseract: on the calls that OCRmyPDF makes, and under OCRmyPDF. */

import { join } from "node:path";
import { type Bench, inTurns, measure, need, printTable, ratio, type Usage } from "./_measure.ts";

/** For each page, by what OCRmyPDF makes the call for. */
const CALLS: Readonly<Record<string, string>> = {
  "text layer": "-l eng -c textonly_pdf=1 PAGE BASE pdf txt",
  "text layer, by hOCR": "-l eng PAGE BASE hocr txt",
  "--rotate-pages": "-l osd --psm 0 PAGE stdout",
  "--deskew": "-l eng --psm 2 PAGE stdout",
};

function total(usages: readonly Usage[]): Usage {
  const sum = (key: keyof Usage): number => usages.reduce((all, usage) => all + usage[key], 0);
  return { wall: sum("wall"), cpu: sum("cpu"), megabytes: 0 };
}

function row(name: string, [ours, theirs]: readonly Usage[]): (string | number)[] {
  const pair = (key: keyof Usage) => [ours[key], theirs[key], ratio(theirs[key], ours[key])];
  return [name, ...pair("wall"), ...pair("cpu")];
}

export async function run({ executable, images, scratch, runs, pages }: Bench): Promise<void> {
  need("ocrmypdf", "python3-img2pdf");
  const paths = images.slice(0, pages), links = join(scratch, "links"), base = join(scratch, "out");
  await measure([executable, "link", links, "tesseract"]);
  const rivals = [`${links}:`, ""].map((first) => ({ PATH: first + Deno.env.get("PATH") }));
  const both = (...command: string[]): Promise<Usage[]> =>
    inTurns(runs, ...rivals.map((env) => () => measure(command, env)));
  const call = (line: string, page: string): Promise<Usage[]> =>
    both("tesseract", ...line.split(" ").map((word) => ({ PAGE: page, BASE: base })[word] ?? word));

  // Deno compiles each script once, and keeps the result.
  for (const line of Object.values(CALLS)) await call(line, paths[0]);
  const rows = [];
  for (const query of ["--version", "--list-langs"]) rows.push(row(query, await call(query, "")));
  const all: Usage[][] = [];
  const summed = (results: Usage[][]): Usage[] =>
    [0, 1].map((i) => total(results.map((r) => r[i])));
  for (const [name, line] of Object.entries(CALLS)) {
    const results = [];
    for (const path of paths) results.push(await call(line, path));
    rows.push(row(name, summed(results)));
    if (!name.includes("hOCR")) all.push(...results);
  }
  rows.push(row("text layer, turn and skew", summed(all)));

  const pictures = join(scratch, "pictures.pdf");
  await measure(["/usr/bin/python3", "-m", "img2pdf", "-o", pictures, ...paths]);
  for (const flags of [[], ["--rotate-pages", "--deskew"]]) {
    const command = ["ocrmypdf", ...flags];
    rows.push(row(command.join(" "), await both(...command, pictures, `${base}.pdf`)));
  }
  const heads = (what: string) => [`${what} ms, link`, "Tesseract", "to the link"];
  printTable([`${paths.length} pages`, ...heads("wall"), ...heads("CPU")], rows);
}
