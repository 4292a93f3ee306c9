/** Many files, each to a result of its own. */

import { exists, identity, makeFolder } from "../../base/paths.ts";
import { outputStems } from "../output/batch_names.ts";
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

/** `readFiles`, for a caller that has its own kind of reader. */
export async function readFilesWith(
  openReader: (files: number) => Promise<Reader>,
  paths: readonly string[],
  options: ReadFilesOptions,
): Promise<Outcome[]> {
  const { outDir, signal, onEvent } = options, isOurs = shardTest(options.shard);
  const endings = endingsOf(options), outcomes: Outcome[] = [];
  makeFolder(outDir);
  const inputs = [...Map.groupBy(expand(paths, outDir), ({ path }) => identity(path)).values()]
    .map(([first]) => first);
  // Names are settled on the whole list, so that all shards agree on them.
  const stems = outputStems(inputs, outDir, endings.map(({ path }) => path));
  const jobs = inputs.flatMap((input, index) => {
    if (!isOurs(input)) return [];
    const output = stems[index] + endings[0].path;
    if (!options.skipExisting || !exists(output)) return [{ input: input.path, index }];
    outcomes[index] = { input: input.path, output, status: "skipped" };
    onEvent?.({ kind: "file", outcome: outcomes[index] });
    return [];
  });
  onEvent?.({ kind: "planned", files: jobs.length });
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
  return readFilesWith(openReader, paths, options);
}
