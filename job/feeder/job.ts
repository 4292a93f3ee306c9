/** From paper to finished documents, in a job that survives whatever stops it. */

import { UsageError } from "../../base/errors.ts";
import { hashOf } from "../../base/hash.ts";
import { lockFile } from "../../base/lock.ts";
import type { Device } from "../../scan/device.ts";
import { isAtLetter, takeWholeSheet } from "../../scan/paper_size.ts";
import { chooseFeeder, currentSource } from "../../scan/source.ts";
import { refuseToReplace, writeOutputs } from "./finish.ts";
import type { FeederJobOptions, FeederJobResult, KeptJob } from "./options.ts";
import { nextSheet, type Pass, scanPasses, UnfinishedError } from "./passes.ts";
import { type Plan, planOf } from "./plan.ts";
import { Preparer } from "./preparer.ts";
import { JobStore } from "./store.ts";

/** An open device, as a job gets it. */
export interface Scanner {
  readonly device: Device;
  /** What messages call it. */
  readonly name: string;
  /** Stops the scanning. */
  readonly signal?: AbortSignal;
  /** Sets the device's options. Called once the device is locked. */
  setUp(): Promise<void>;
}

/** Lends a job its scanner. A job that has only its output to write never asks. */
export type WithScanner = (work: (scanner: Scanner) => Promise<void>) => Promise<void>;

/** In a place that is the same for cron and for a shell. The test device is each run's own. */
function lockDevice({ name, device }: Scanner): Disposable | undefined {
  if (/^test(:|$)/.test(name)) return undefined;
  const folder = Deno.build.os === "windows" ? Deno.env.get("TEMP") : "/tmp";
  return lockFile(`${folder}/.platen-device-${hashOf(device.name).toString(16)}.lock`, name);
}

function keptIn(store: JobStore): KeptJob {
  const { phase: pass } = store.state!;
  const next = pass === "output" ? undefined : { pass, sheet: nextSheet(store, pass) };
  return { folder: store.folder, pages: store.pageCount, next };
}

async function work(
  plan: Plan,
  store: JobStore,
  withScanner: WithScanner,
): Promise<FeederJobResult> {
  const { output, unfinished, treatment, turnStack, onEvent } = plan;
  if (store.state && !unfinished) {
    throw new UnfinishedError("earlier-job", `an earlier job for ${output} is unfinished`);
  }
  if (!store.state && unfinished === "finish") {
    throw new UsageError(`no job for ${output} is unfinished`);
  }
  if (!store.state) refuseToReplace(plan);

  using preparer = new Preparer();
  const prepare = (path: string, pass: Pass, index: number): void => {
    const isBack = pass === "back" || index % store.state!.sides === 1;
    const upsideDown = isBack && plan.rotateBacks === true;
    preparer.start({ path, upsideDown, resolution: store.resolutionOf(path), treatment });
  };
  for (const pass of ["front", "back"] as const) {
    store.pages(pass).forEach((path, index) => prepare(path, pass, index));
  }
  if (unfinished !== "finish" && store.state?.phase !== "output") {
    await withScanner(async (scanner) => {
      const { device, name, signal } = scanner;
      using _lock = lockDevice(scanner);
      await scanner.setUp();
      await scanPasses(device, store, {
        ...plan,
        name,
        signal,
        turnStack: turnStack && (() => turnStack(signal)),
        onWarning: (message) => onEvent?.({ kind: "warning", message }),
        onPage(pass, number) {
          prepare(store.pages(pass)[number - 1], pass, number - 1);
          onEvent?.({ kind: "scanned", pass, number });
        },
      });
    });
    store.update({ phase: "output" });
  }
  return await writeOutputs(plan, preparer, store);
}

/** `scanStack`, for a caller that opens the device only when it is needed. */
export async function runPlan(plan: Plan, withScanner: WithScanner): Promise<FeederJobResult> {
  using store = new JobStore(plan.name.jobFolder, plan.output);
  try {
    const result = await work(plan, store, withScanner);
    store.remove();
    return result;
  } catch (error) {
    if (store.pageCount === 0) store.remove();
    else plan.onEvent?.({ kind: "stopped", ...keptIn(store) });
    throw error;
  }
}

/**
 * Scans the stack in the device's feeder to one document or several, as `platen adf` does. Each page
 * is on the disk before the next is fed. After a failure or an abort the pages stay there, and a call
 * with the same output and `unfinished` carries on. Pages that are dropped are kept for 30 days.
 */
export async function scanStack(
  device: Device,
  options: FeederJobOptions,
): Promise<FeederJobResult> {
  const { name } = device, { signal, duplex = false } = options;
  const setUp = async (): Promise<void> => {
    const source = await currentSource(device);
    const isReady = source === "duplex" || (source === "feeder" && !duplex);
    if (!isReady) await chooseFeeder(device, duplex);
    if (await isAtLetter(device)) await takeWholeSheet(device);
  };
  const plan = planOf({ ...options, source: name });
  return await runPlan(plan, (work) => work({ device, name, signal, setUp }));
}
