/** Many files, each to a result of its own. */

import { exists, identity, makeFolder } from "../../base/paths.ts";
import { outputStems } from "../output/batch_names.ts";
import { asOutput, refuseClashes, type SideFiles } from "../output/clashes.ts";
import { withoutEarlierResults } from "./earlier_results.ts";
import { expand, shardTest } from "./inputs.ts";
import { failureIn, readToFiles } from "./one_file.ts";
import { endingsOf, type FileJobOptions, type Outcome, settingsOf } from "./options.ts";
import { type Reader, readerFor } from "./reader.ts";

export interface ReadFilesOptions extends FileJobOptions {
  /** Leaves out the inputs whose result is there. */
  readonly skipExisting?: boolean;
  /** "I/N" takes only the Ith of N shares of the inputs. */
  readonly shard?: string;
}

/** What a command adds to a batch. */
export interface Surroundings extends SideFiles {
  openReader(files: number): Promise<Reader>;
}

/** `readFiles`, for a command. Nothing but the folder is written before the event "planned". */
export async function readFilesWith(
  { openReader, reads = [], writes = [] }: Surroundings,
  paths: readonly string[],
  options: ReadFilesOptions,
): Promise<Outcome[]> {
  const { outDir, signal, onEvent } = options, isOurs = shardTest(options.shard);
  const endings = endingsOf(options), outcomes: Outcome[] = [];
  makeFolder(outDir);
  const found = expand(paths, {
    outDir,
    onWarning: (message) => onEvent?.({ kind: "warning", message }),
  });
  const distinct = Map.groupBy(found, ({ path }) => identity(path)).values();
  const inputs = withoutEarlierResults(Array.from(distinct, ([first]) => first), outDir);
  // Names are settled on the whole list, so that all shards agree on them.
  const stems = outputStems(inputs, outDir, endings.map(({ path }) => path));
  const ours = inputs.flatMap((input, index) =>
    isOurs(input) ? { input: input.path, index, output: stems[index] + endings[0].path } : []
  );
  const { jobs = [], skipped = [] } = Object.groupBy(
    ours,
    ({ output }) => options.skipExisting && exists(output) ? "skipped" : "jobs",
  );
  const results = jobs.flatMap(({ index }) =>
    endings.map(({ path, format }) => asOutput({ path: stems[index] + path, format }))
  );
  refuseClashes([...inputs.map(({ path }) => path), ...reads], [...writes, ...results]);
  onEvent?.({ kind: "planned", files: jobs.length });
  for (const { input, index, output } of skipped) {
    outcomes[index] = { input, output, status: "skipped" };
    onEvent?.({ kind: "file", outcome: outcomes[index] });
  }
  if (jobs.length === 0) return outcomes.flat();

  using reader = await openReader(jobs.length);
  const queue = jobs.values();
  const workOff = async (): Promise<void> => {
    for (const { input, index } of queue) {
      if (signal?.aborted) return;
      let error;
      try {
        const nextStem = (): string => stems[index];
        outcomes[index] = await readToFiles(reader, input, { endings, nextStem, signal, onEvent });
      } catch (cause) {
        if (signal?.aborted) return;
        error = failureIn(input, cause);
        outcomes[index] = { input, status: "failed", error: error.message };
      }
      onEvent?.({ kind: "file", outcome: outcomes[index], error });
    }
  };
  await Promise.all(Array.from({ length: reader.width }, workOff));
  signal?.throwIfAborted();
  // The inputs of other shards have left holes.
  return outcomes.flat();
}

/**
 * Reads files, and the pictures in and under folders, as `platen ocr --out-dir` does. A file that
 * fails is an outcome like any other, and the rest go on. An abort leaves no half-written result.
 */
export function readFiles(paths: readonly string[], options: ReadFilesOptions): Promise<Outcome[]> {
  const openReader = (files: number) => readerFor(files, settingsOf(options), options.threads);
  return readFilesWith({ openReader }, paths, options);
}
