/** `platen ocr` without --out-dir: all the inputs to one document, and the checks on them. */

import { InputError, UsageError } from "../../base/errors.ts";
import { exists } from "../../base/paths.ts";
import { unreadWarning } from "../../document/unread.ts";
import { documentFormatOfPath } from "../../document/writer.ts";
import { expand, shardTest } from "../../job/files/inputs.ts";
import { checkedTargets, readIntoOne } from "../../job/files/joined.ts";
import type { Reader, Settings } from "../../job/files/reader.ts";
import { type Target, targetsOf } from "../../job/output/outputs.ts";
import type { Arguments } from "../flags.ts";
import { counted, pageRead, StatusLine } from "../status_line.ts";
import { idleTextFlags } from "../text_flags.ts";
import type { Inspector } from "./inspecting.ts";
import type { Say } from "./messages.ts";
import { sideInputs, sideOutputs } from "./side_files.ts";
import { CHECK_FLAGS } from "./spec.ts";

/** A command line of `platen ocr`, understood. */
export interface Run {
  readonly args: Arguments;
  /** Files and folders. */
  readonly named: readonly string[];
  readonly settings: Settings;
  openReader(files: number): Promise<Reader & Partial<Inspector>>;
  /** The name by which the command was called. */
  readonly prefix: string;
  readonly say: Say;
}

function targetsFrom({ args, settings }: Run, isChecking: boolean): Target[] {
  const output = args.text("output") ?? "-", has = (name: string): boolean => args.has(name);
  if (settings.format === "pdf" && output === "-" && Deno.stdout.isTerminal()) {
    throw new UsageError("a PDF is no sight for a terminal; name a file with -o");
  }
  // Checks that hold are silent, unless the text is asked for.
  if (isChecking && !["output", "format", "sidecar"].some(has)) return [];
  return targetsOf(output, settings.format, args.text("sidecar"), {
    keepSpacing: has("keep-spacing"),
  });
}

/** Other tools take the output as their last operand. */
function outputHint({ args }: Run, name: string): string {
  const isLast = args.operands.length > 1 && name === args.operands.at(-1);
  const isMeant = isLast && !args.has("output") && documentFormatOfPath(name) && !exists(name);
  return isMeant ? `; to write it, use -o ${name}` : "";
}

/** Returns the exit status. */
export async function runJoined(run: Run): Promise<number> {
  const { args, named, settings, prefix, say } = run, isGocr = prefix === "gocr";
  const warn = (message: string): void => say(`${prefix}: ${message}\n`);
  const inputs = expand(named, { onWarning: warn });
  if (inputs.length === 0) {
    throw new InputError(`${named.join(", ") || "the list"}: no images are in it`);
  }
  const paths = inputs.filter(shardTest(args.text("shard"))).map(({ path }) => path);
  const isChecking = CHECK_FLAGS.some(({ name }) => args.has(name));
  const targets = checkedTargets(
    inputs.map(({ path }) => path),
    targetsFrom(run, isChecking),
    { reads: sideInputs(args), writes: sideOutputs(args) },
  );
  idleTextFlags(args, targets, isChecking).forEach(warn);
  const checker = isChecking || args.has("annotate")
    ? await (await import("./checking.ts")).Checker.from(args, settings)
    : undefined;

  using reader = await run.openReader(paths.length);
  // Text that comes to the terminal shows the progress by itself.
  const isInSight = targets.some(({ path }) => path === "-") && Deno.stdout.isTerminal();
  using line = new StatusLine(!isGocr && !isInSight && !args.has("log"));
  let pages = 0;
  const status = await readIntoOne(reader, paths, targets, {
    onWarning: warn,
    onSheet(sheet) {
      // Programs that call gocr may take any message for a failure.
      const unread = !isGocr && unreadWarning(sheet.source, sheet.number, sheet.page);
      if (unread) warn(unread);
      checker?.add(sheet, reader.lastRaster?.());
      pages++;
      line.show(pageRead(sheet.source, sheet.number, sheet.pageCount));
    },
    onFile(name, error) {
      if (error) warn(error.message + outputHint(run, name));
      checker?.judge(name, error).forEach(warn);
    },
  });
  const output = targets[0]?.path ?? "-";
  if (status === 0 && output !== "-") line.conclude(`${counted(pages, "page")}: ${output}`);
  const allHold = await checker?.finish() ?? true;
  return status || (allHold ? 0 : 1);
}
