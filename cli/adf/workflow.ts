/** A feeder job as `adf` and `scan` ask for it. */

import { PlatenError, UsageError } from "../../base/errors.ts";
import { writeStdout } from "../../base/files.ts";
import { runPlan, type WithScanner } from "../../job/feeder/job.ts";
import type { FeederJobOptions } from "../../job/feeder/options.ts";
import { type Plan, planOf, type Request } from "../../job/feeder/plan.ts";
import { targetsOf } from "../../job/output/outputs.ts";
import { chooseFeeder } from "../../scan/source.ts";
import { unlessAborted } from "../../scan/waiting.ts";
import { withDevice } from "../device/devices.ts";
import { reporting } from "../device/reporting.ts";
import { applySettings } from "../device/settings.ts";
import type { Arguments, CommandSpec } from "../flags.ts";
import { wantsBatch } from "../scan/batch.ts";
import { readLine } from "../terminal.ts";
import { idleTextFlags, TEXT_FLAGS, textOptionsFrom } from "../text_flags.ts";
import type { Voice } from "../voice.ts";
import { Narrator } from "./narrator.ts";

export interface Command {
  readonly spec: CommandSpec;
  readonly args: readonly string[];
  readonly flags: Arguments;
  readonly voice: Voice;
}

/** What `scan` and `adf` each make of their own flags. */
type OwnRequest = Pick<Request, "output" | "count" | "numbersPages" | "firstNumber" | "overwrite">;

/** Flags that act on each page as it is scanned, where a workflow has no file for it yet. */
function refuse(flags: Arguments, names: readonly string[]): void {
  const name = names.find((name) => flags.has(name));
  if (name) {
    throw new UsageError(`--${name} does not go with PDF, --ocr or the other workflow flags`);
  }
}

/** Without --wait or a terminal, nobody is there to turn the stack. */
function turning({ flags, voice }: Command): FeederJobOptions["turnStack"] {
  if (flags.has("wait")) {
    return () => Promise.resolve(voice.chat("Turn the stack over and load it again."));
  }
  if (!Deno.stdin.isTerminal()) return undefined;
  return async (signal) => {
    voice.say("Turn the stack over, load it again and press Return.");
    await unlessAborted(readLine(), signal);
  };
}

function requestFrom(command: Command, own: OwnRequest): Request {
  const { flags, voice } = command, seconds = flags.number("wait", 0);
  return {
    ...own,
    ...reporting(voice, flags.has("progress")),
    source: flags.text("device-name") ?? "scanner",
    format: flags.text("format"),
    ocr: flags.has("ocr"),
    reading: { lossless: flags.has("lossless"), ...textOptionsFrom(flags) },
    keepSpacing: flags.has("keep-spacing"),
    sidecar: flags.text("sidecar"),
    deskew: flags.has("deskew"),
    crop: flags.has("crop"),
    skipBlank: flags.has("skip-blank"),
    splitOnBlank: flags.has("split-on-blank"),
    splitOnBarcode: flags.text("split-on-barcode"),
    duplex: flags.has("duplex"),
    rotateBacks: flags.has("rotate-backs"),
    twoPass: flags.has("two-pass"),
    turnStack: turning(command),
    patienceMs: seconds === 0 ? Infinity : 1000 * (seconds ?? 0),
    unfinished: (["finish", "resume"] as const).find((name) => flags.has(name)),
  };
}

function checkTextFlags({ flags, voice }: Command, { kind, sidecar, treatment }: Plan): void {
  const given = TEXT_FLAGS.find(({ name }) => flags.has(name));
  if (given && !treatment.ocr) throw new UsageError(`--${given.name} needs --ocr`);
  const outputs = "document" in kind ? targetsOf("", kind.document, sidecar) : [];
  for (const warning of idleTextFlags(flags, outputs)) voice.warn(warning);
}

/** Returns the names of the outputs. A failure says what is kept and how to go on. */
async function runWorkflow(
  command: Command,
  own: OwnRequest,
  prefersFeeder: boolean,
): Promise<readonly string[]> {
  const { spec, args, flags, voice } = command, duplex = flags.has("duplex");
  using narrator = new Narrator(voice, !flags.has("progress"));
  const plan = planOf({ ...requestFrom(command, own), onEvent: (event) => narrator.tell(event) });
  checkTextFlags(command, plan);
  const isText = "document" in plan.kind && plan.kind.document !== "pdf";
  if (plan.output === "-" && !isText && Deno.stdout.isTerminal()) {
    throw new UsageError("a picture is not for the terminal; name a file with -o, or redirect");
  }
  const withScanner: WithScanner = (work) =>
    withDevice(flags, voice, (session) =>
      work({
        ...session,
        async setUp() {
          if (prefersFeeder || duplex) await chooseFeeder(session.device, duplex);
          await applySettings(session.device, spec, args, voice, { wholeSheet: true });
          narrator.begin();
        },
      }));
  try {
    const result = await runPlan(plan, withScanner);
    narrator.conclude(result);
    return result.outputs;
  } catch (error) {
    if (!(error instanceof PlatenError) || !narrator.advice) throw error;
    throw new PlatenError(`${error.message}\nplaten: ${narrator.advice}`, error.exitStatus);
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
    firstNumber: first,
    overwrite: !flags.has("no-overwrite"),
  }, true);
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
    numbersPages: output === undefined,
    firstNumber: flags.integer("batch-start", 0) ?? 1,
  }, false);
  if (flags.has("batch-print")) writeStdout(names.map((name) => `${name}\n`).join(""));
  return 0;
}
