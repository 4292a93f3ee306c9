/** The feeder loop. Every command, the page and the library take their sheets from here. */

import { cutWarning, watchedForCut } from "../../scan/cut_sheet.ts";
import type { Device } from "../../scan/device.ts";
import { endJob, type ScanOptions } from "../../scan/frame_reader.ts";
import { type ScannedPage, scanPage } from "../../scan/page.ts";
import { chosenLength } from "../../scan/paper_size.ts";
import { currentSource } from "../../scan/source.ts";
import { hasStatus, type ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";
import { lookAgain } from "./simulated.ts";

const LOOK_FOR_PAPER_MS = 1000;

export interface BatchOptions extends ScanOptions {
  /** The most pages to scan. A flatbed never runs out, so it needs this. */
  readonly count?: number;
}

export interface FeedOptions extends BatchOptions {
  /** How long to wait for the first sheet. */
  readonly patienceMs?: number;
  /** What warnings call a sheet, given how many this loop has fed before it. */
  nameOfSheet?(before: number): string;
  /** Awaited before each page is begun, with the number of pages so far. False ends the loop. */
  beforePage?(done: number): boolean | Promise<boolean>;
  /** Told how the device said that it had no more paper. */
  onEmpty?(error: ScanError): void;
}

/**
 * Why scanning until the paper runs out might never end on this device; undefined for a feeder.
 * Callers that were given no count then scan one page.
 */
export async function whyEndless(device: Device): Promise<"flatbed" | "unknown" | undefined> {
  const source = await currentSource(device) ?? "unknown";
  return source === "flatbed" || source === "unknown" ? source : undefined;
}

export const UNKNOWN_SOURCE =
  "the device does not say that it has a feeder, so one page is scanned; to get more, give a " +
  "count with adf --end-count or scan --batch-count";

/** The next page, or undefined if no paper comes within `patienceMs`. */
async function nextPage(
  device: Device,
  patienceMs: number,
  options: FeedOptions,
): Promise<ScannedPage | undefined> {
  for (const start = performance.now();;) {
    try {
      return await scanPage(device, options);
    } catch (error) {
      if (!hasStatus(error, "no-docs")) throw error;
      if (performance.now() - start >= patienceMs) return void options.onEmpty?.(error);
    }
    await device.cancel();
    await pause(LOOK_FOR_PAPER_MS, options.signal);
    await lookAgain(device);
  }
}

/** Makes pages warn, once for each sheet, of being cut at a length that the user did not ask for. */
async function cutWatcher(
  device: Device,
  { onWarning, nameOfSheet = (before) => `sheet ${before + 1}` }: FeedOptions,
): Promise<((page: ScannedPage, done: number) => ScannedPage) | undefined> {
  const length = await chosenLength(device);
  if (!length || !onWarning) return undefined;
  const sides = await currentSource(device) === "duplex" ? 2 : 1;
  let told: number | undefined;
  return (page, done) =>
    watchedForCut(page, length, () => {
      const before = Math.floor(done / sides);
      if (before !== told) onWarning(cutWarning(nameOfSheet(before), length));
      told = before;
    });
}

/** `scanPages`, with the hooks that the workflows need. */
export async function* feed(
  device: Device,
  options: FeedOptions = {},
): AsyncGenerator<ScannedPage> {
  const { count = Infinity, patienceMs = 0, beforePage = () => true } = options;
  try {
    const watch = await cutWatcher(device, options);
    for (let done = 0; done < count && await beforePage(done); done++) {
      const page = await nextPage(device, done === 0 ? patienceMs : 0, options);
      if (!page) return;
      yield watch?.(page, done) ?? page;
    }
  } finally {
    await endJob(device);
  }
}

/**
 * Pages until the feeder is empty. The next sheet is not fed until it is asked for, and a page's
 * data must be read before that. However the loop ends, the device's job is ended.
 */
export const scanPages: (device: Device, options?: BatchOptions) => AsyncGenerator<ScannedPage> =
  feed;
