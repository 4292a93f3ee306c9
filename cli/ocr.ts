/** `platen ocr`, which is also gocr. */

import { PlatenError, UsageError } from "../base/errors.ts";
import { ClosedPipeError } from "../base/files.ts";
import { VERSION } from "../base/version.ts";
import { namesInList } from "../job/files/inputs.ts";
import { readerFor } from "../job/files/reader.ts";
import { refuseClashes } from "../job/output/clashes.ts";
import type { Invocation } from "./commands.ts";
import { type Arguments, formatHelp, parseArguments } from "./flags.ts";
import { type Run, runJoined } from "./ocr/joined.ts";
import { messagesTo, type Say } from "./ocr/messages.ts";
import { settingsFrom } from "./ocr/settings.ts";
import { logOutputs, sideInputs } from "./ocr/side_files.ts";
import { CHECK_FLAGS, SPEC } from "./ocr/spec.ts";

export { SPEC };

/** The release whose command line this is. Clients look for its number. */
const GOCR_VERSION = "0.52";
const CHECKING = CHECK_FLAGS.map(({ name }) => name);
const INSPECTING = ["verbose", "mode", "progress", "timings", "annotate"];

/** The flags on the left mean nothing without one of those on the right. */
const NEEDS: readonly (readonly [readonly string[], readonly string[]])[] = [
  [["tolerance", "min-confidence", "junit"], CHECKING],
  [["skip-existing", "report"], ["out-dir"]],
];

function checkCombination(args: Arguments): void {
  const given = (names: readonly string[]): string | undefined =>
    names.find((name) => args.has(name));
  for (const [flags, needed] of NEEDS) {
    if (given(flags) && !given(needed)) {
      throw new UsageError(`--${given(flags)} needs --${needed.join(" or --")}`);
    }
  }
  const clash = args.has("out-dir") && given(["output", "annotate", ...CHECKING]);
  if (clash) throw new UsageError(`--out-dir and --${clash} do not go together`);
}

async function pathsFrom(args: Arguments): Promise<string[]> {
  const lists = await Promise.all(args.all("files-from").map(namesInList));
  const paths = [...args.all("input"), ...args.operands, ...lists.flat()];
  if (paths.length > 0 || lists.length > 0) return paths;
  if (Deno.stdin.isTerminal()) throw new UsageError("no input given; --help shows the usage");
  return ["-"];
}

async function read(args: Arguments, prefix: string, say: Say): Promise<number> {
  checkCombination(args);
  const settings = settingsFrom(args, prefix === "gocr"), jobs = args.integer("jobs", 1, 256);
  const named = await pathsFrom(args), has = (name: string): boolean => args.has(name);
  const openReader: Run["openReader"] = async (files) =>
    INSPECTING.some(has)
      ? (await import("./ocr/inspecting.ts")).inspectingReader(args, settings, jobs, say)
      : readerFor(files, settings, jobs);
  const run = { args, named, settings, openReader, prefix, say };
  return has("out-dir") ? (await import("./ocr/batch.ts")).runBatch(run) : runJoined(run);
}

export async function run({ args: words, alias }: Invocation): Promise<number> {
  const args = parseArguments(SPEC, words), prefix = alias ?? "platen";
  if (args.has("help")) {
    if (alias) {
      console.error(`gocr ${GOCR_VERSION} as provided by platen ${VERSION}\n${formatHelp(SPEC)}`);
    } else console.log(formatHelp(SPEC));
    return 0;
  }
  if (args.has("version")) {
    console.log(alias ? `${GOCR_VERSION}-platen-${VERSION}` : `platen ${VERSION}`);
    return 0;
  }
  for (const log of logOutputs(args)) {
    refuseClashes([...args.all("input"), ...args.operands, ...sideInputs(args)], [log]);
  }
  const say = messagesTo(args.text("log"));
  try {
    return await read(args, prefix, say);
  } catch (error) {
    if (!(error instanceof PlatenError) || error instanceof ClosedPipeError) throw error;
    say(`${prefix}: ${error.message}\n`);
    return error.exitStatus;
  }
}
