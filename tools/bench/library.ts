/** The npm package beside tesseract.js, in Node: one process and one thread for all the pages. */

import { cpSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../../base/text_file.ts";
import { type Bench, inTurns, measure, printTable, ratio } from "./_measure.ts";
import { MEASURES, normalised, percentWrong } from "./_scoring.ts";

const PEERS = ["tesseract.js@7.0.0", "@tesseract.js-data/eng@1.0.0"];
const RIVALS = ["platen", "tesseract.js"];

export async function run({ images, scratch, runs, pages }: Bench): Promise<void> {
  const project = join(scratch, "project"), script = join(project, "read.mjs");
  cpSync(join(import.meta.dirname!, "_in_node.js"), script);
  await measure(["npm", "install", "--prefix", project, "--ignore-scripts", ...PEERS]);
  const home = join(project, "node_modules/platen");
  cpSync("package.json", join(home, "package.json"));
  await measure([Deno.execPath(), "run", "-A", "tools/package.ts", join(home, "dist/npm")]);

  const paths = images.slice(0, pages),
    resultsOf = (rival: string) => join(project, `${rival}.json`);
  const truths = paths.map((path) =>
    normalised(decodeText(Deno.readFileSync(path.replace(/\.\w+$/, ".gt.txt"))))
  );
  const usages = await inTurns(
    runs,
    ...RIVALS.map((rival) => () => measure(["node", script, rival, resultsOf(rival), ...paths])),
  );
  const [base] = usages;
  printTable(
    [`${paths.length} pages`, "wall ms", "to platen", "CPU ms", "to platen", "MB", "% wrong"],
    usages.map(({ wall, cpu, megabytes }, i) => {
      const texts: string[] = JSON.parse(Deno.readTextFileSync(resultsOf(RIVALS[i])));
      const scores = texts.map((text, page) => MEASURES.characters(truths[page], normalised(text)));
      return [
        ...[RIVALS[i], wall, ratio(wall, base.wall), cpu, ratio(cpu, base.cpu), megabytes],
        percentWrong(scores).toFixed(2),
      ];
    }),
  );
}
