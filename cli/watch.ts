/** `platen watch`: a hot folder. */

import { UsageError } from "../base/errors.ts";
import { folderOf, identity } from "../base/paths.ts";
import { isForUs, watchFolder } from "../job/files/hot_folder.ts";
import { endingsOf, type Outcome } from "../job/files/options.ts";
import { refuseClashes } from "../job/output/clashes.ts";
import type { Invocation } from "./commands.ts";
import { type CommandSpec, formatHelp, HELP_FLAG, parseArguments } from "./flags.ts";
import { SPLIT_ON_BARCODE_FLAG } from "./image_flags.ts";
import { fileJobFrom, reporterFrom } from "./ocr/file_jobs.ts";
import { settingsFrom } from "./ocr/settings.ts";
import { sideOutputs } from "./ocr/side_files.ts";
import { READING_FLAGS, REPORT_FLAG } from "./ocr/spec.ts";
import { interruptibly } from "./terminal.ts";
import { idleTextFlags } from "./text_flags.ts";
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
    SPLIT_ON_BARCODE_FLAG,
    REPORT_FLAG,
    { name: "jobs", short: "j", value: "N", help: "use N threads" },
    ...READING_FLAGS,
    HELP_FLAG,
  ],
  examples: [["platen watch inbox --out-dir archive -f pdf", "makes each scan a searchable PDF"]],
};

function tell({ input, output, outputs, separators, error }: Outcome, voice: Voice): void {
  if (error) return voice.warn(error);
  if (separators) {
    const pages = `page${separators.length > 1 ? "s" : ""} ${separators.join(", ")}`;
    voice.warn(`${input}: dropped as separator sheets: ${pages}; the original is kept in done/`);
  }
  voice.chat(`${input} -> ${outputs?.join(", ") ?? output ?? "nothing"}`);
}

export async function run(invocation: Invocation): Promise<number> {
  const args = parseArguments(SPEC, invocation.args), outDir = args.text("out-dir");
  if (args.has("help")) {
    console.log(formatHelp(SPEC));
    return 0;
  }
  if (args.operands.length !== 1 || !outDir) {
    throw new UsageError("name one folder to watch, and another with --out-dir");
  }
  const reportPath = args.text("report"), [folder] = args.operands;
  if (
    reportPath && identity(folderOf(reportPath) || ".") === identity(folder) &&
    isForUs(reportPath.slice(folderOf(reportPath).length))
  ) {
    throw new UsageError(`${reportPath} would be taken for a scan; put --report outside ${folder}`);
  }
  refuseClashes([], sideOutputs(args));
  const settings = settingsFrom(args), voice = new Voice(undefined), report = reporterFrom(args);
  const job = fileJobFrom(args, settings);
  for (const warning of idleTextFlags(args, endingsOf(job))) voice.warn(warning);
  const milliseconds = (flag: string): number | undefined =>
    args.has(flag) ? 1000 * args.number(flag, 0)! : undefined;
  await interruptibly(voice, (signal) =>
    watchFolder(folder, {
      ...job,
      settleMs: milliseconds("settle"),
      giveUpMs: milliseconds("give-up"),
      once: args.has("once"),
      splitOnBarcode: args.text("split-on-barcode"),
      signal,
      onEvent(event) {
        if (event.kind === "warning") voice.warn(event.message);
        if (event.kind !== "file") return;
        report(event.outcome);
        tell(event.outcome, voice);
      },
    }));
  return 0;
}
