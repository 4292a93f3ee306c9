/** Turns files into sheets, either on this thread or several at once on others. */

import { readSheets } from "../../document/read.ts";
import type { Sheet } from "../../document/writer.ts";
import { Engine } from "../../ocr/engine.ts";
import type { Settings } from "../../cli/ocr/settings.ts";

export interface Reader extends Disposable {
  /** How many files it is worth having under way at once. */
  readonly width: number;
  /** The work may begin at once, before the sheets are asked for. */
  read(bytes: Uint8Array, name: string): AsyncIterable<Sheet>;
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
    read: (bytes, name) => readSheets(engine, bytes, { ...settings, name }),
    [Symbol.dispose]: () => engine[Symbol.dispose](),
  };
}

export async function readerFor(files: number, settings: Settings, jobs?: number): Promise<Reader> {
  const threads = jobs ?? navigator.hardwareConcurrency;
  if (threads === 1 || files < MIN_FILES_PER_JOB * threads) return localReader(settings, jobs);
  return new (await import("./parallel_reader.ts")).Pool(settings, threads);
}
