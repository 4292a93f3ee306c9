/** `scan --batch`: a numbered file for each page. */

import { OutputError, UsageError } from "../../base/errors.ts";
import { writeStdout } from "../../base/files.ts";
import { UNKNOWN_SOURCE, whyEndless } from "../../job/feeder/feed.ts";
import { type PageFilesOptions, scanToFiles } from "../../job/feeder/page_files.ts";
import { hasStatus, STATUSES } from "../../scan/status.ts";
import { unlessAborted } from "../../scan/waiting.ts";
import type { Arguments } from "../flags.ts";
import type { Session } from "../device/devices.ts";
import { NamePattern } from "../../job/output/name_pattern.ts";
import { readLine } from "../terminal.ts";
import type { Voice } from "../voice.ts";

export interface Batch {
  readonly pattern: NamePattern;
  readonly first: number;
  readonly increment: number;
  readonly count: number;
  readonly printsNames: boolean;
  readonly prompts: boolean;
}

const INT_MAX = 2 ** 31 - 1;

export function wantsBatch(flags: Arguments): boolean {
  return flags.has("batch") || flags.has("batch-count");
}

export function planBatch(flags: Arguments, extension: string, voice: Voice): Batch {
  const count = flags.integer("batch-count", -1) ?? -1;
  const batch = {
    pattern: new NamePattern(flags.text("batch") || `out%d.${extension}`),
    first: flags.integer("batch-start", -INT_MAX, INT_MAX) ?? 1,
    increment: flags.integer("batch-increment", -INT_MAX, INT_MAX) ??
      (flags.has("batch-double") ? 2 : 1),
    count: count === -1 ? Infinity : count,
    printsNames: flags.has("batch-print"),
    prompts: flags.has("batch-prompt"),
  };
  if (!voice.standsIn && batch.count > 1 && !(batch.pattern.isNumbered && batch.increment)) {
    throw new UsageError(`${batch.pattern.text}: each page would replace the last; use %d`);
  }
  return batch;
}

const pages = (count: number) =>
  `${count === Infinity ? "infinity" : count} page${count === 1 ? "" : "s"}`;

async function isConfirmed(number: number, voice: Voice, signal: AbortSignal): Promise<boolean> {
  voice.say(`Place document no. ${number} on the scanner.`);
  voice.say("Press <RETURN> to continue.\nPress Ctrl + D to terminate.");
  return await unlessAborted(readLine(), signal) !== undefined;
}

/** Returns the exit status. */
export async function runBatch(
  { device, name, signal }: Session,
  batch: Batch,
  voice: Voice,
  options: Omit<PageFilesOptions, "pathOf" | "onFile">,
): Promise<number> {
  const { pattern, first, increment, prompts } = batch;
  const endless = batch.count === Infinity && !prompts && !voice.standsIn &&
    await whyEndless(device);
  if (endless === "unknown") voice.warn(UNKNOWN_SOURCE);
  const count = endless ? 1 : batch.count;
  voice.nag(`Scanning ${pages(count)}, incrementing by ${increment}, numbering from ${first}`);

  let number = first, status = 0;
  const nagScanned = (code: number) =>
    voice.nag(`Scanned page ${number}. (scanner status = ${code})`);
  let { done, stop } = await scanToFiles(device, {
    ...options,
    count,
    async pathOf(done) {
      number = first + done * increment;
      if (prompts && !await isConfirmed(number, voice, signal)) return undefined;
      voice.chat(`Scanning page ${number}`);
      return pattern.nameOf(number);
    },
    onFile(path) {
      nagScanned(STATUSES.indexOf("eof"));
      if (batch.printsNames) writeStdout(`${path}\n`);
    },
  });
  if (stop) {
    const where = `${name}, page ${number}`;
    const isDenied = voice.standsIn && stop instanceof OutputError;
    status = isDenied ? STATUSES.indexOf("access-denied") : stop.exitStatus;
    if (voice.standsIn) voice.failure(stop, where);
    if (voice.standsIn && "step" in stop && stop.step === "read") {
      // scanimage counts a page that it began, whatever became of it.
      nagScanned(status);
      done++;
    }
    if (hasStatus(stop, "no-docs") && count === Infinity && done > 0) status = 0;
    else if (!voice.standsIn) voice.failure(stop, where);
  }
  voice.chat(`Batch terminated, ${pages(done)} scanned`);
  return status;
}
