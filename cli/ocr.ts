/** `platen ocr`, which is also gocr. */

import { InputError, PlatenError, UsageError } from "../base/errors.ts";
import { ClosedPipeError } from "../base/files.ts";
import { VERSION } from "../base/version.ts";
import { unreadWarning } from "../document/unread.ts";
import type { Invocation } from "./commands.ts";
import { type Arguments, formatHelp, parseArguments } from "./flags.ts";
import { expand, namesInList, shardTest } from "../job/files/inputs.ts";
import type { Inspector } from "./ocr/inspecting.ts";
import { readIntoOne } from "../job/files/joined.ts";
import { messagesTo, type Say } from "./ocr/messages.ts";
import { targetsOf } from "../job/output/outputs.ts";
import { type Reader, readerFor } from "../job/files/reader.ts";
import { settingsFrom } from "./ocr/settings.ts";
import { CHECK_FLAGS, SPEC } from "./ocr/spec.ts";
import { idleTextFlags } from "./text_flags.ts";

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
  const openReader = async (files: number): Promise<Reader & Partial<Inspector>> =>
    INSPECTING.some(has)
      ? (await import("./ocr/inspecting.ts")).inspectingReader(args, settings, jobs, say)
      : readerFor(files, settings, jobs);
  if (args.has("out-dir")) {
    return (await import("./ocr/batch.ts")).runBatch(
      args,
      named,
      settings,
      openReader,
      say,
    );
  }

  const inputs = expand(named),
    paths = inputs.filter(shardTest(args.text("shard"))).map(({ path }) => path);
  if (inputs.length === 0) {
    throw new InputError(`${named.join(", ") || "the list"}: no images are in it`);
  }
  const output = args.text("output") ?? "-", isChecking = CHECKING.some(has);
  if (settings.format === "pdf" && output === "-" && Deno.stdout.isTerminal()) {
    throw new UsageError("a PDF is no sight for a terminal; name a file with -o");
  }
  // Checks that hold are silent, unless the text is asked for.
  const wantsText = !isChecking || ["output", "format", "sidecar"].some(has);
  const targets = wantsText
    ? targetsOf(output, settings.format, args.text("sidecar"), { keepSpacing: has("keep-spacing") })
    : [];
  const warn = (message: string): void => say(`${prefix}: ${message}\n`);
  idleTextFlags(args, targets, isChecking).forEach(warn);
  const checker = isChecking || args.has("annotate")
    ? await (await import("./ocr/checking.ts")).Checker.from(args, settings)
    : undefined;
  using reader = await openReader(paths.length);
  const status = await readIntoOne(reader, paths, targets, {
    onSheet(sheet) {
      // Programs that call gocr may take any message for a failure.
      const unread = prefix !== "gocr" && unreadWarning(sheet.source, sheet.number, sheet.page);
      if (unread) warn(unread);
      checker?.add(sheet, reader.lastRaster?.());
    },
    onFile(name, error) {
      const messages = [...error ? [error.message] : [], ...checker?.judge(name, error) ?? []];
      messages.forEach(warn);
    },
  });
  const allHold = await checker?.finish() ?? true;
  return status || (allHold ? 0 : 1);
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
  const say = messagesTo(args.text("log"));
  try {
    return await read(args, prefix, say);
  } catch (error) {
    if (!(error instanceof PlatenError) || error instanceof ClosedPipeError) throw error;
    say(`${prefix}: ${error.message}\n`);
    return error.exitStatus;
  }
}
