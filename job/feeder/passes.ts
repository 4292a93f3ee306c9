/** The part of a workflow that needs the scanner: its passes, into the job's folder. */

import { PlatenError } from "../../base/errors.ts";
import { lockFile } from "../../base/lock.ts";
import { nextPage, reload } from "./source.ts";
import type { JobStore, Pass } from "./store.ts";
import { isDuplex, isOnFlatbed } from "../../scan/batch.ts";
import { ScanError } from "../../scan/status.ts";
import { unlessAborted } from "../../scan/waiting.ts";
import type { Arguments } from "../../cli/flags.ts";
import { hashOf } from "../files/inputs.ts";
import type { Session } from "../../cli/device/devices.ts";
import { reporting } from "../../cli/device/reporting.ts";
import { readLine } from "../../cli/terminal.ts";
import type { Voice } from "../../cli/voice.ts";

/** The job is sound, and needs a person before it can go on. Exit status 75, EX_TEMPFAIL. */
export class UnfinishedError extends PlatenError {
  constructor(message: string) {
    super(message, 75);
  }
}

export interface Context {
  readonly flags: Arguments;
  readonly voice: Voice;
  readonly store: JobStore;
  /** Called when a page is safely stored; `index` counts the pass's pages from 0. */
  readonly onPage: (path: string, pass: Pass, index: number) => void;
}

/** The number of pages of a pass that belong to whole sheets. A half sheet is scanned again. */
export function pagesDone(store: JobStore, pass: Pass): number {
  const count = store.pages(pass).length;
  return count - count % (store.state?.sides ?? 1);
}

/** In a place that is the same for cron and for a shell. The test device is each run's own. */
export function lockDevice({ name, device }: Session): Disposable | undefined {
  if (/^test(:|$)/.test(name)) return undefined;
  const folder = Deno.build.os === "windows" ? Deno.env.get("TEMP") : "/tmp";
  return lockFile(`${folder}/.platen-device-${hashOf(device.name).toString(16)}.lock`, name);
}

/** Scans until the feeder is empty or the pass has `limit` pages. */
async function scanPass(
  session: Session,
  pass: Pass,
  limit: number,
  context: Context,
): Promise<void> {
  const { device, name, signal } = session, { flags, voice, store, onPage } = context;
  const seconds = flags.number("wait", 0), sides = store.state?.sides ?? 1;
  let patienceMs = seconds === 0 ? Infinity : 1000 * (seconds ?? 0), done = pagesDone(store, pass);
  if (store.pageCount > 0) await reload(device, done / sides + 1);
  try {
    for (; done < limit; done++, patienceMs = 0) {
      const page = await nextPage(device, patienceMs, {
        ...reporting(voice, flags.has("progress")),
        signal,
      });
      if (!page) break;
      onPage(await store.keep(pass, done + 1, page), pass, done);
      voice.chat(`Scanned ${pass === "back" ? "back" : "page"} ${done + 1}`);
    }
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    throw new ScanError(
      error.status,
      `${name}, sheet ${Math.floor(done / sides) + 1}: ${error.message}`,
    );
  }
}

/** Returns once the backs can be scanned. */
async function awaitTurning({ signal }: Session, { flags, voice }: Context): Promise<void> {
  if (flags.has("wait")) return voice.chat("Turn the stack over and load it again.");
  if (!Deno.stdin.isTerminal()) throw new UnfinishedError("the fronts are scanned");
  voice.say("Turn the stack over, load it again and press Return.");
  await unlessAborted(readLine(), signal);
}

export async function scanPasses(session: Session, count: number, context: Context): Promise<void> {
  const { device, name } = session,
    { flags, store } = context,
    sides = await isDuplex(device) ? 2 : 1;
  if (!store.state) store.update({ sides, twoPass: flags.has("two-pass") && sides === 1 });
  const { phase, twoPass, sides: before } = store.state!;
  if (sides !== before) {
    throw new UnfinishedError(`the job began ${before === 2 ? "two" : "one"}-sided`);
  }

  const isFlatbed = await isOnFlatbed(device);
  const limitOf = (pass: Pass): number =>
    isFlatbed && count === Infinity ? pagesDone(store, pass) + 1 : count;
  if (phase === "front") {
    await scanPass(session, "front", limitOf("front"), context);
    if (store.pageCount === 0) throw new ScanError("no-docs", `${name}: the feeder is empty`);
    if (!twoPass) return;
    store.update({ phase: "back" });
    await awaitTurning(session, context);
  }
  await scanPass(session, "back", limitOf("back"), context);
  const [fronts, backs] = [store.pages("front").length, store.pages("back").length];
  if (fronts !== backs) throw new UnfinishedError(`there are ${fronts} fronts but ${backs} backs`);
}
