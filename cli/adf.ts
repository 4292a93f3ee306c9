/** `platen adf`, which is also scanadf. */

import { type PlatenError, UsageError } from "../base/errors.ts";
import { writeStdout } from "../base/files.ts";
import { VERSION } from "../base/version.ts";
import { type ByteSink, formatOfPath } from "../image/encode.ts";
import { UNKNOWN_SOURCE, whyEndless } from "../job/feeder/feed.ts";
import { scanToFiles } from "../job/feeder/page_files.ts";
import { FileExistsError, PNM_COMMENT } from "../job/output/page_file.ts";
import type { ScannedPage } from "../scan/page.ts";
import { writePage, writeRawPage } from "../scan/page_output.ts";
import { currentSource } from "../scan/source.ts";
import { hasStatus, ScanError, statusText } from "../scan/status.ts";
import type { Invocation } from "./commands.ts";
import type { Arguments, CommandSpec } from "./flags.ts";
import { wantsWorkflow, withoutWorkflow, WORKFLOW_FLAGS } from "./adf/flags.ts";
import { type GetoptFlag, parseOwnFlags } from "./device/command_line.ts";
import { applySettings } from "./device/settings.ts";
import { printDevices, type Session, withDevice } from "./device/devices.ts";
import { NamePattern } from "../job/output/name_pattern.ts";
import {
  DEVICE_FLAG,
  GENERAL_FLAGS,
  LIST_FLAG,
  PAPER_FLAG,
  SETTINGS_FLAG,
  TRACE_FLAGS,
} from "./device/flags.ts";
import { printHelp } from "./device/help.ts";
import { reporting } from "./device/reporting.ts";
import { ScanScript } from "./adf/scan_script.ts";
import { Voice, withOldStatus } from "./voice.ts";

const FORMAT_FLAG: GetoptFlag = {
  name: "format",
  value: "FORMAT",
  exact: true,
  help: "pdf, a picture format or, with --ocr, a text format (default: by name)",
};

export const SPEC: CommandSpec = {
  name: "adf",
  usage: ["[OPTION...] [DEVICE-OPTION...]"],
  description:
    "Scans until the document feeder is empty, to a numbered file for each page or to one document.",
  flags: [
    DEVICE_FLAG,
    SETTINGS_FLAG,
    PAPER_FLAG,
    {
      name: "output-file",
      short: "o",
      value: "PATTERN",
      help: "name the files (default image-%04d)",
    },
    { name: "no-overwrite", short: "N", help: "stop rather than replace a file" },
    { name: "start-count", short: "s", value: "N", help: "the first page's number (default 1)" },
    { name: "end-count", short: "e", value: "N", help: "stop after the page of this number" },
    { name: "raw", short: "r", help: "write the samples without a header" },
    { name: "scan-script", short: "S", value: "PROGRAM", help: "run this on each finished file" },
    { name: "script-wait", help: "do not end before the scripts have" },
    FORMAT_FLAG,
    ...WORKFLOW_FLAGS,
    LIST_FLAG,
    ...TRACE_FLAGS,
    ...GENERAL_FLAGS,
  ],
  examples: [
    ["platen adf --ocr --skip-blank -o letters-{date}.pdf", "make a searchable PDF of a stack"],
    ["platen adf --source 'Automatic Document Feeder' -o page-%03d.png", "scan a stack"],
    [
      "platen adf -d file:letters/ -S ./archive --script-wait",
      "try a script on a folder of images",
    ],
  ],
};

/** The scanadf whose behaviour is matched. */
const SCANADF_VERSION = "1.0.14";

interface Job {
  readonly pattern: NamePattern;
  readonly first: number;
  readonly last: number;
  readonly raw: boolean;
  readonly overwrites: boolean;
  readonly script?: ScanScript;
}

function planJob(flags: Arguments, voice: Voice): Job {
  const first = flags.integer("start-count", 0) ?? 1, end = flags.integer("end-count", -1) ?? -1;
  const last = end === -1 ? Infinity : end, script = flags.text("scan-script");
  const pattern = new NamePattern(flags.text("output-file") ?? "image-%04d");
  if (!voice.standsIn && last < first) throw new UsageError("--end-count is before --start-count");
  if (!voice.standsIn && !pattern.isNumbered && last > first) {
    throw new UsageError(`${pattern.text}: each page would replace the last; use %d`);
  }
  return {
    pattern,
    first,
    last,
    raw: flags.has("raw"),
    overwrites: !flags.has("no-overwrite"),
    script: script ? new ScanScript(script, flags.has("script-wait"), voice) : undefined,
  };
}

function writerFor({ raw }: Job, voice: Voice) {
  return (page: ScannedPage, sink: ByteSink, path: string): Promise<void> => {
    if (typeof page.frame.format === "number") {
      voice.detail(`frame format ${page.frame.format} is unknown; writing it as it comes`);
    }
    const format = (voice.standsIn ? undefined : formatOfPath(path)) ?? "pnm";
    if (raw || !page.format) return writeRawPage(page, sink);
    return writePage(page, format, sink, { comment: PNM_COMMENT });
  };
}

/** Reports as scanadf does, and returns its exit status. */
function failAsScanadf(error: PlatenError, voice: Voice): number {
  if (hasStatus(error, "no-docs")) {
    if (error.step === "read") voice.failure(error, "");
    return 0;
  }
  const exists = error instanceof FileExistsError;
  if (exists) voice.say(error.message);
  else voice.failure(error, "");
  voice.say(
    statusText(error instanceof ScanError ? error.status : exists ? "invalid" : "io-error"),
  );
  return 1;
}

/** Says at which sheet the job stopped and how to go on, and returns the exit status. */
function failAtSheet(
  error: PlatenError,
  { name, done, sides, first }: { name: string; done: number; sides: number; first: number },
  voice: Voice,
): number {
  if (hasStatus(error, "no-docs") && done > 0) return 0;
  const sheetsDone = Math.floor(done / sides);
  voice.failure(error, hasStatus(error, "no-docs") ? name : `${name}, sheet ${sheetsDone + 1}`);
  if (done > 0) {
    voice.warn(
      `${done} finished ${done === 1 ? "page is" : "pages are"} kept; to go on, load from sheet ` +
        `${sheetsDone + 1} and add --start-count ${first + sheetsDone * sides}`,
    );
  }
  return error.exitStatus;
}

async function scanAll({ device, name, signal }: Session, job: Job, voice: Voice): Promise<number> {
  const { first, last } = job;
  const endless = last === Infinity && !voice.standsIn && await whyEndless(device);
  if (endless === "unknown") voice.warn(UNKNOWN_SOURCE);
  else if (endless) voice.warn("the source is the flatbed, so one page is scanned; see --source");
  const sides = await currentSource(device) === "duplex" ? 2 : 1;

  const { done, stop } = await scanToFiles(device, {
    ...reporting(voice),
    signal,
    count: endless ? 1 : last - first + 1,
    overwrite: job.overwrites,
    pathOf: (done) => job.pattern.nameOf(first + done),
    write: writerFor(job, voice),
    onFile(path, page) {
      voice.chat(`Scanned document ${path}`);
      job.script?.start(path, page);
    },
  });
  let status = 0;
  if (stop && voice.standsIn) status = failAsScanadf(stop, voice);
  else if (stop) status = failAtSheet(stop, { name, done, sides, first }, voice);
  voice.chat(`Scanned ${done} ${done === 1 && !voice.standsIn ? "page" : "pages"}`);
  return status;
}

async function runAdf({ args, alias }: Invocation): Promise<number> {
  const spec = alias ? withoutWorkflow(SPEC, FORMAT_FLAG) : SPEC;
  const flags = parseOwnFlags(spec.flags, args);
  const voice = new Voice(alias, flags.all("verbose").length);
  if (flags.has("version")) {
    const release = `${alias} (sane-frontends) ${SCANADF_VERSION} platen-${VERSION}`;
    writeStdout(`${alias ? release : `platen ${VERSION}`}\n`);
  } else if (flags.has("list-devices")) await printDevices(flags, voice);
  else if (flags.has("help")) await printHelp(spec, args, flags, voice);
  else if (!alias && (wantsWorkflow(flags) || flags.has("format"))) {
    return await (await import("./adf/workflow.ts")).runAdfWorkflow({
      spec,
      args,
      flags,
      voice,
    });
  } else {
    const job = planJob(flags, voice);
    const status = await withDevice(flags, voice, async (session) => {
      await applySettings(session.device, spec, args, voice, { wholeSheet: !alias });
      return await scanAll(session, job, voice);
    });
    const scriptsSucceeded = await job.script?.succeeded() ?? true;
    return status || (scriptsSucceeded || voice.standsIn ? 0 : 1);
  }
  return 0;
}

export function run(invocation: Invocation): Promise<number> {
  return withOldStatus(invocation.alias, () => runAdf(invocation));
}
