/** One input to its own output, and the record of how that went. */

import { causeOf, OutputError } from "../../base/errors.ts";
import type { OutputOptions } from "../../base/files.ts";
import { type DocumentFormat, extensionOf } from "../../document/writer.ts";
import type { Arguments } from "../../cli/flags.ts";
import { sheetsOfFile } from "./joined.ts";
import { streamTo } from "../../cli/ocr/messages.ts";
import { Outputs, type Target, targetsOf } from "../output/outputs.ts";
import type { Reader } from "./reader.ts";

const REPORT_VERSION = 1;

/** A line of --report. */
export interface Outcome {
  readonly input: string;
  readonly output?: string;
  readonly status: "done" | "skipped" | "failed";
  readonly pages?: number;
  readonly words?: number;
  /** The mean over the words. */
  readonly confidence?: number;
  readonly seconds?: number;
  readonly error?: string;
}

export function reporterFrom(args: Arguments): (outcome: Outcome) => void {
  const path = args.text("report"), write = path && streamTo(path, { append: true });
  return (outcome) =>
    write && write(`${JSON.stringify({ version: REPORT_VERSION, ...outcome })}\n`);
}

/** The files that are written for each input, with only their endings for paths. */
export function endingsFrom(args: Arguments, format: DocumentFormat): Target[] {
  const sidecar = args.text("sidecar")?.replace(/^\.?/, "."), own = extensionOf(format);
  return targetsOf(own, format, sidecar === own ? undefined : sidecar);
}

export function exists(path: string): boolean {
  try {
    return Deno.lstatSync(path) !== undefined;
  } catch {
    return false;
  }
}

export function makeFolder(path: string): void {
  try {
    Deno.mkdirSync(path, { recursive: true });
  } catch (cause) {
    throw new OutputError(`${path}: ${causeOf(cause)}`, { cause });
  }
}

export interface JobOptions extends OutputOptions {
  /** Asked last; if it says no, nothing is written. */
  readonly isStillWanted?: () => boolean;
}

export async function readToFiles(
  reader: Reader,
  input: string,
  stem: string,
  endings: readonly Target[],
  { isStillWanted, ...options }: JobOptions = {},
): Promise<Outcome> {
  const start = performance.now();
  makeFolder(stem.replace(/[^/]*$/, ""));
  const targets = endings.map(({ path, format }) => ({ path: stem + path, format }));
  using outputs = await Outputs.open(targets, options);
  let pages = 0, words = 0, confidence = 0;
  for await (const sheet of sheetsOfFile(reader, input)) {
    await outputs.add(sheet);
    pages++;
    for (
      const word of sheet.page.blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words)
    ) {
      words++;
      confidence += word.confidence;
    }
  }
  if (isStillWanted && !isStillWanted()) return { input, status: "skipped" };
  await outputs.commit();
  return {
    input,
    output: targets[0].path,
    status: "done",
    pages,
    words,
    confidence: words > 0 ? Number((confidence / words).toFixed(4)) : undefined,
    seconds: Math.round(performance.now() - start) / 1000,
  };
}
