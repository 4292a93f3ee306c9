/** The workflow as `adf` and as `scan` ask for it. */

import { UsageError } from "../../base/errors.ts";
import { writeStdout } from "../../base/files.ts";
import type { Arguments } from "../flags.ts";
import { wantsBatch } from "../scan/batch.ts";
import { type Command, runWorkflow } from "../../job/feeder/job.ts";

/** Flags that act on each page as it is scanned, where a workflow has no file for it yet. */
function refuse(flags: Arguments, names: readonly string[]): void {
  const name = names.find((name) => flags.has(name));
  if (name) {
    throw new UsageError(`--${name} does not go with PDF, --ocr or the other workflow flags`);
  }
}

export async function runAdfWorkflow(command: Command): Promise<number> {
  const { flags } = command, first = flags.integer("start-count", 0) ?? 1;
  refuse(flags, ["raw", "scan-script"]);
  const last = flags.text("end-count") === "-1" ? undefined : flags.integer("end-count", first);
  const isDocument = flags.has("ocr") || flags.has("format");
  await runWorkflow(command, {
    output: flags.text("output-file") ?? (isDocument ? "-" : "image-%04d"),
    count: (last ?? Infinity) - first + 1,
    prefersFeeder: true,
    numbersPages: false,
    firstNumber: first,
    overwrites: !flags.has("no-overwrite"),
  });
  return 0;
}

export async function runScanWorkflow(command: Command): Promise<number> {
  const { flags } = command, count = flags.integer("batch-count", -1) ?? -1;
  refuse(flags, ["batch-prompt", "batch-double", "batch-increment", "icc-profile"]);
  const isBatch = wantsBatch(flags), output = flags.text("output-file");
  const names = await runWorkflow(command, {
    output: output ??
      (isBatch ? flags.text("batch") || `out%d.${flags.text("format") ?? "pnm"}` : "-"),
    count: !isBatch ? (flags.has("duplex") ? 2 : 1) : count === -1 ? Infinity : count,
    prefersFeeder: false,
    numbersPages: output === undefined,
    firstNumber: flags.integer("batch-start", 0) ?? 1,
    overwrites: true,
  });
  if (flags.has("batch-print")) writeStdout(names.map((name) => `${name}\n`).join(""));
  return 0;
}
