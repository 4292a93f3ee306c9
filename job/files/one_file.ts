/** One input to its own outputs, and the record of how that went. */

import { causeOf, InputError, PlatenError } from "../../base/errors.ts";
import type { OutputOptions } from "../../base/files.ts";
import { folderOf, makeFolder } from "../../base/paths.ts";
import { unreadWarning } from "../../document/unread.ts";
import type { Sheet } from "../../document/writer.ts";
import { Outputs, type Target } from "../output/outputs.ts";
import { sourceMark } from "./earlier_results.ts";
import type { FileJobOptions, Outcome } from "./options.ts";
import { type Reader, sheetsOfFile } from "./reader.ts";

export interface OneFileOptions extends OutputOptions, Pick<FileJobOptions, "signal" | "onEvent"> {
  readonly endings: readonly Target[];
  /** The path, without an ending, of the next document. */
  nextStem(): string;
  /** Such a sheet ends a document, and is left out. */
  separates?(sheet: Sheet): boolean;
  /** Asked last; if it says no, nothing is written. */
  isStillWanted?(): boolean;
}

/** A bug that one file brings out is that file's failure: the others go on. */
export function failureIn(input: string, error: unknown): PlatenError {
  if (error instanceof PlatenError) return error;
  return new InputError(`${input}: internal error: ${causeOf(error)}`, { cause: error });
}

/** No document takes its name until the whole input has been read. */
export async function readToFiles(
  reader: Reader,
  input: string,
  { endings, nextStem, separates, isStillWanted, signal, onEvent, sync }: OneFileOptions,
): Promise<Outcome> {
  const start = performance.now(), paths: string[] = [], separators: number[] = [];
  const documents: Outputs[] = [], warnings: string[] = [], madeFrom = sourceMark(input);
  const onWarning = (message: string): void => {
    warnings.push(message);
    onEvent?.({ kind: "warning", message });
  };
  using opened = new DisposableStack();
  const begin = async (): Promise<Outputs> => {
    const stem = nextStem();
    makeFolder(folderOf(stem));
    const targets = endings.map((ending) => ({ ...ending, path: stem + ending.path, madeFrom }));
    documents.push(opened.use(await Outputs.open(targets, { sync, onWarning })));
    paths.push(targets[0].path);
    return documents.at(-1)!;
  };

  // Without separators the output is opened first, so that no work is done with nowhere to go.
  let document = separates ? undefined : await begin(), pages = 0, words = 0, confidence = 0;
  let unread = 0;
  for await (const sheet of sheetsOfFile(reader, input)) {
    signal?.throwIfAborted();
    onEvent?.({ kind: "page", input, number: sheet.number, pageCount: sheet.pageCount });
    if (separates?.(sheet)) {
      separators.push(sheet.number);
      document = undefined;
      continue;
    }
    await (document ??= await begin()).add(sheet);
    pages++;
    const message = unreadWarning(input, sheet.number, sheet.page);
    if (message) onWarning(message);
    unread += sheet.page.unread?.length ?? 0;
    for (const line of sheet.page.blocks.flatMap(({ lines }) => lines)) {
      words += line.words.length;
      for (const word of line.words) confidence += word.confidence;
    }
  }
  if (isStillWanted && !isStillWanted()) return { input, status: "skipped" };
  for (const document of documents) await document.commit();
  return {
    input,
    output: paths[0],
    outputs: paths.length > 1 ? paths : undefined,
    status: "done",
    pages,
    separators: separators.length > 0 ? separators : undefined,
    words,
    confidence: words > 0 ? Number((confidence / words).toFixed(4)) : undefined,
    unread,
    warnings: warnings.length > 0 ? warnings : undefined,
    seconds: Math.round(performance.now() - start) / 1000,
  };
}
