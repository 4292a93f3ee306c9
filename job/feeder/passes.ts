/**
 * The part of a feeder job that needs the scanner: the fronts, and for a one-sided feeder the turned
 * stack. It goes on from what its store holds, so after a jam it is simply called again.
 */

import { PlatenError } from "../../base/errors.ts";
import type { Device } from "../../scan/device.ts";
import type { ScannedPage } from "../../scan/page.ts";
import { currentSource } from "../../scan/source.ts";
import { ScanError } from "../../scan/status.ts";
import { feed, type FeedOptions, UNKNOWN_SOURCE, whyEndless } from "./feed.ts";
import { reload } from "./simulated.ts";

/** The first pass takes every page, unless the backs follow in a pass of their own. */
export type Pass = "front" | "back";

export interface PassState {
  /** How many pages each sheet gives in one pass. */
  readonly sides: 1 | 2;
  readonly twoPass: boolean;
  /** What is being scanned; at "output" the scanning is over. */
  readonly phase: Pass | "output";
}

/** Where the pages of the passes are kept. */
export interface PassStore {
  /** Undefined until a job is begun. */
  readonly state?: PassState;
  update(change: Partial<PassState>): void;
  pages(pass: Pass): readonly unknown[];
  /** Stores a page under its number in the pass, from 1, in place of any that has that number. */
  keep(pass: Pass, number: number, page: ScannedPage): Promise<unknown>;
}

/** The job is sound, and needs a person before it can go on. Exit status 75, EX_TEMPFAIL. */
export class UnfinishedError extends PlatenError {
  constructor(
    readonly reason: "turn-stack" | "counts-differ" | "sides-differ" | "earlier-job",
    message: string,
  ) {
    super(message, 75);
  }
}

export interface PassOptions extends Omit<FeedOptions, "onEmpty" | "nameOfSheet"> {
  /** What messages call the device. */
  readonly name?: string;
  /** Counts only for a new job on a device that scans one side. */
  readonly twoPass?: boolean;
  /** Resolves once the backs can be scanned. Without it, the job stops there as "turn-stack". */
  turnStack?(): Promise<void>;
  /** Called when a page is safely stored, with its number in the pass. */
  onPage?(pass: Pass, number: number): void;
}

/** The number of pages of a pass that belong to whole sheets. A half sheet is scanned again. */
function pagesDone(store: PassStore, pass: Pass): number {
  const count = store.pages(pass).length;
  return count - count % (store.state?.sides ?? 1);
}

/** The sheet, from 1, that must lie on top for the pass to go on. */
export function nextSheet(store: PassStore, pass: Pass): number {
  return pagesDone(store, pass) / (store.state?.sides ?? 1) + 1;
}

/** Scans until the feeder is empty or the pass has `count` pages. */
async function scanPass(
  device: Device,
  store: PassStore,
  pass: Pass,
  { count = Infinity, name = device.name, onPage, ...options }: PassOptions,
): Promise<void> {
  let done = pagesDone(store, pass);
  const endless = count === Infinity && await whyEndless(device), left = endless ? 1 : count - done;
  if (endless === "unknown") options.onWarning?.(UNKNOWN_SOURCE);
  const first = nextSheet(store, pass), stack = pass === "back" ? " of the turned stack" : "";
  const nameOfSheet = (before: number) => `sheet ${first + before}${stack}`;
  if (store.pages("front").length > 0) await reload(device, first);
  try {
    for await (const page of feed(device, { ...options, count: left, nameOfSheet })) {
      await store.keep(pass, done + 1, page);
      done++;
      onPage?.(pass, done);
    }
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    const sheet = Math.floor(done / store.state!.sides) + 1;
    throw new ScanError(error.status, `${name}, sheet ${sheet}: ${error.message}`);
  }
}

/** Returns when all is scanned. `count` and `patienceMs` hold for each pass. */
export async function scanPasses(
  device: Device,
  store: PassStore,
  options: PassOptions = {},
): Promise<void> {
  const { name = device.name, turnStack } = options;
  const sides = await currentSource(device) === "duplex" ? 2 : 1;
  if (!store.state) {
    store.update({ sides, twoPass: options.twoPass === true && sides === 1, phase: "front" });
  }
  const { phase, twoPass, sides: before } = store.state!;
  if (sides !== before) {
    const began = `the job began ${before === 2 ? "two" : "one"}-sided`;
    throw new UnfinishedError("sides-differ", began);
  }

  if (phase === "front") {
    await scanPass(device, store, "front", options);
    if (store.pages("front").length === 0) {
      throw new ScanError("no-docs", `${name}: the feeder is empty`);
    }
    if (!twoPass) return;
    store.update({ phase: "back" });
    if (!turnStack) throw new UnfinishedError("turn-stack", "the fronts are scanned");
    await turnStack();
  }
  await scanPass(device, store, "back", options);
  const [fronts, backs] = [store.pages("front").length, store.pages("back").length];
  if (fronts !== backs) {
    throw new UnfinishedError("counts-differ", `there are ${fronts} fronts but ${backs} backs`);
  }
}
