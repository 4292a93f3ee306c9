/** Turns files into sheets, either on this thread or several at once on others. */

import { inputName, readInput } from "../../base/files.ts";
import { defaultJobs } from "../../base/limits.ts";
import { release } from "../../base/memory.ts";
import { type ReadOptions, readSheets } from "../../document/read.ts";
import type { DocumentFormat, Sheet } from "../../document/writer.ts";
import { Engine } from "../../ocr/engine.ts";

export type Settings = ReadOptions & { readonly format: DocumentFormat };

export interface Reader extends Disposable {
  /** How many files it is worth having under way at once. */
  readonly width: number;
  /** The work may begin at once, before the sheets are asked for. `bytes` are used up. */
  read(bytes: Uint8Array<ArrayBuffer>, name: string): AsyncIterable<Sheet>;
}

/** With fewer files for each thread, sharing out the lines of each page is faster. */
const MIN_FILES_PER_JOB = 3;

export function localReader(
  settings: Settings,
  threads?: number,
): Reader & { readonly engine: Engine } {
  const engine = new Engine({ threads });
  return {
    engine,
    width: 1,
    async *read(bytes, name) {
      let isHeld = settings.onRaster !== undefined;
      for await (const sheet of readSheets(engine, bytes, { ...settings, name })) {
        isHeld ||= sheet.original !== undefined || sheet.picture?.data.buffer === bytes.buffer;
        yield sheet;
      }
      if (!isHeld) release(bytes);
    },
    [Symbol.dispose]: () => engine[Symbol.dispose](),
  };
}

/** Callbacks and taught glyphs cannot go to another thread. */
function isPlainData({ teaching, ...rest }: Settings): boolean {
  return !teaching && Object.values(rest).every((value) => typeof value !== "function");
}

/** The faster kind of reader for this many files. */
export async function readerFor(files: number, settings: Settings, jobs?: number): Promise<Reader> {
  const threads = files < 2 * MIN_FILES_PER_JOB ? 1 : jobs ?? defaultJobs();
  if (threads === 1 || files < MIN_FILES_PER_JOB * threads || !isPlainData(settings)) {
    return localReader(settings, jobs);
  }
  return (await import("./parallel_reader.ts")).parallelReader(settings, threads);
}

/** Starts on a file. A failure to open it comes when its sheets are asked for, like any other. */
export function sheetsOfFile(reader: Reader, path: string): AsyncIterable<Sheet> {
  const started = readInput(path).then((bytes) => reader.read(bytes, inputName(path)));
  started.catch(() => {});
  return (async function* () {
    yield* await started;
  })();
}
