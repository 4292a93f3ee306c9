/** `platen ocr --out-dir`: a result for each input. */

import { causeOf, InputError, PlatenError } from "../../base/errors.ts";
import type { Arguments } from "../../cli/flags.ts";
import { endingsFrom, exists, makeFolder, readToFiles, reporterFrom } from "./one_file.ts";
import { expand, identity, shardTest } from "./inputs.ts";
import type { Say } from "../../cli/ocr/messages.ts";
import { outputStems } from "../output/batch_names.ts";
import { ProgressBar } from "../../cli/progress_bar.ts";
import type { Reader } from "./reader.ts";
import type { Settings } from "../../cli/ocr/settings.ts";

/** Returns the exit status: that of the gravest failure. */
export async function readBatch(
  args: Arguments,
  paths: readonly string[],
  { format }: Settings,
  openReader: (files: number) => Promise<Reader>,
  say: Say,
): Promise<number> {
  const outDir = args.text("out-dir")!, isOurs = shardTest(args.text("shard"));
  const endings = endingsFrom(args, format);
  makeFolder(outDir);
  const report = reporterFrom(args);
  const inputs = [...Map.groupBy(expand(paths, outDir), ({ path }) => identity(path)).values()]
    .map(([first]) => first);
  // Names are settled on the whole list, so that all shards agree on them.
  const stems = outputStems(inputs, outDir, endings.map(({ path }) => path));
  const jobs = inputs.flatMap((input, i) => {
    if (!isOurs(input)) return [];
    const output = stems[i] + endings[0].path;
    if (!args.has("skip-existing") || !exists(output)) {
      return [{ input: input.path, stem: stems[i] }];
    }
    report({ input: input.path, output, status: "skipped" });
    return [];
  });
  if (jobs.length === 0) return 0;

  using reader = await openReader(jobs.length);
  using bar = new ProgressBar(jobs.length, say, Deno.stderr.isTerminal() && !args.has("log"));
  const queue = jobs.values();
  let status = 0;
  await Promise.all(Array.from({ length: reader.width }, async () => {
    for (const { input, stem } of queue) {
      const outcome = await readToFiles(reader, input, stem, endings).catch((error) => {
        const failure = error instanceof PlatenError
          ? error
          : new InputError(`${input}: internal error: ${causeOf(error)}`);
        bar.say(`platen: ${failure.message}`);
        status = Math.max(status, failure.exitStatus);
        return { input, status: "failed", error: failure.message } as const;
      });
      report(outcome);
      bar.advance();
    }
  }));
  return status;
}
