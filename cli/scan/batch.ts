/** `scan --batch`: a numbered file for each page. */

import { OutputError, PlatenError, UsageError } from "../../base/errors.ts";
import { writeStdout } from "../../base/files.ts";
import { isOnFlatbed } from "../../scan/batch.ts";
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

/** Scans each page with `scanTo` and returns the exit status. */
export async function runBatch(
  { device, name, signal }: Session,
  batch: Batch,
  voice: Voice,
  scanTo: (path: string) => Promise<void>,
): Promise<number> {
  const { pattern, first, increment, prompts } = batch;
  const isEndless = batch.count === Infinity && !prompts && await isOnFlatbed(device);
  const count = isEndless && !voice.standsIn ? 1 : batch.count;
  voice.nag(`Scanning ${pages(count)}, incrementing by ${increment}, numbering from ${first}`);

  let done = 0, status = 0;
  const number = () => first + done * increment;
  const nagScanned = (code: number) =>
    voice.nag(`Scanned page ${number()}. (scanner status = ${code})`);
  try {
    for (; done < count && (!prompts || await isConfirmed(number(), voice, signal)); done++) {
      voice.chat(`Scanning page ${number()}`);
      await scanTo(pattern.nameOf(number()));
      nagScanned(STATUSES.indexOf("eof"));
      if (batch.printsNames) writeStdout(`${pattern.nameOf(number())}\n`);
    }
  } catch (error) {
    if (!(error instanceof PlatenError)) throw error;
    const where = `${name}, page ${number()}`;
    const isDenied = voice.standsIn && error instanceof OutputError;
    status = isDenied ? STATUSES.indexOf("access-denied") : error.exitStatus;
    if (voice.standsIn) voice.failure(error, where);
    if (voice.standsIn && "step" in error && error.step === "read") {
      // scanimage counts a page that it began, whatever became of it.
      nagScanned(status);
      done++;
    }
    if (hasStatus(error, "no-docs") && count === Infinity && done > 0) status = 0;
    else if (!voice.standsIn) voice.failure(error, where);
  }
  voice.chat(`Batch terminated, ${pages(done)} scanned`);
  return status;
}
