/** `platen watch`: a hot folder. */

import { UsageError } from "../base/errors.ts";
import type { Invocation } from "./commands.ts";
import { type CommandSpec, formatHelp, HELP_FLAG, parseArguments } from "./flags.ts";
import { endingsFrom, reporterFrom } from "../job/files/one_file.ts";
import { HotFolder } from "../job/files/hot_folder.ts";
import { localReader } from "../job/files/reader.ts";
import { settingsFrom } from "./ocr/settings.ts";
import { READING_FLAGS, REPORT_FLAG } from "./ocr/spec.ts";
import { interruptibly } from "./terminal.ts";
import { Voice } from "./voice.ts";

export const SPEC: CommandSpec = {
  name: "watch",
  usage: ["[OPTION...] FOLDER --out-dir DIR"],
  description:
    "Reads each file that is put into FOLDER, once it is complete. The original then moves\n" +
    "to FOLDER/done, or with the reason to FOLDER/failed. SIGTERM or Ctrl-C ends it after the file in hand.",
  flags: [
    { name: "out-dir", value: "DIR", help: "where the results go" },
    { name: "sidecar", value: "EXTENSION", help: "also write the text, such as txt beside a PDF" },
    { name: "settle", value: "SECONDS", help: "how long a file must be unchanged (default 5)" },
    {
      name: "give-up",
      value: "SECONDS",
      help: "how long to wait for the rest of a cut-off file (default 60)",
    },
    { name: "once", help: "end when the folder is empty" },
    REPORT_FLAG,
    { name: "jobs", short: "j", value: "N", help: "use N threads" },
    ...READING_FLAGS,
    HELP_FLAG,
  ],
  examples: [["platen watch inbox --out-dir archive -f pdf", "makes each scan a searchable PDF"]],
};

export async function run(invocation: Invocation): Promise<number> {
  const args = parseArguments(SPEC, invocation.args), outDir = args.text("out-dir");
  if (args.has("help")) {
    console.log(formatHelp(SPEC));
    return 0;
  }
  if (args.operands.length !== 1 || !outDir) {
    throw new UsageError("name one folder to watch, and another with --out-dir");
  }
  const settings = settingsFrom(args), voice = new Voice(undefined), report = reporterFrom(args);
  using reader = localReader(settings, args.integer("jobs", 1, 256));
  using folder = new HotFolder(args.operands[0], outDir, {
    reader,
    endings: endingsFrom(args, settings.format),
    settleMs: 1000 * (args.number("settle", 0) ?? 5),
    giveUpMs: 1000 * (args.number("give-up", 0) ?? 60),
    onOutcome(outcome) {
      report(outcome);
      if (outcome.error) voice.warn(outcome.error);
      else voice.chat(`${outcome.input} -> ${outcome.output}`);
    },
  });
  await interruptibly(voice, (signal) => folder.watch(signal, args.has("once")));
  return 0;
}
