/** Scans in progress and lately finished. They go on when their client goes away. */

import { UsageError } from "../../base/errors.ts";
import { scanPasses, UnfinishedError } from "../../job/feeder/passes.ts";
import type { Choices } from "../../scan/choices.ts";
import type { Device } from "../../scan/device.ts";
import type { ScanOptions } from "../../scan/frame_reader.ts";
import { hasStatus, ScanError } from "../../scan/status.ts";
import { failureOf, HttpError } from "../http/failures.ts";
import type { PageStore } from "../store/page_store.ts";
import type { Threads } from "../threads/threads.ts";
import type { Scan, UnfinishedStack } from "../types.ts";
import { describeSource } from "./options.ts";
import { scanPreview } from "./preview.ts";
import type { Scanner } from "./scanner.ts";
import { forgetStack, Stack, type StackRequest, type StackSetup } from "./stack.ts";

const REMEMBERED_SCANS = 200;

export interface ScanJob {
  status: Scan;
  /** Never rejects. */
  finished: Promise<void>;
  /** Why it failed. */
  error?: unknown;
  cancel(): void;
}

interface Run extends ScanOptions {
  report(change: Partial<Scan>): void;
  onWarning(message: string): void;
}

const SKIPPED_AS = { blank: "blank", separator: "a separator sheet" } as const;

/** The device and the sheet are fields of their own in an answer. */
function withoutPlace(error: unknown, name: string): unknown {
  if (!(error instanceof ScanError) || !error.message.startsWith(name)) return error;
  return new ScanError(error.status, error.message.slice(name.length).replace(/^.*?: /, ""));
}

function stopOf(error: unknown, stack: Stack): Pick<UnfinishedStack, "reason" | "error"> {
  const isAtEnd = error instanceof UnfinishedError && error.reason !== "sides-differ";
  if (isAtEnd && stack.pages("back").length === 0) return { reason: "turn" };
  return { reason: isAtEnd ? "mismatch" : "stopped", error: failureOf(error).error };
}

export class Scans {
  readonly #jobs = new Map<string, ScanJob>();

  constructor(
    private readonly store: PageStore,
    private readonly imaging: Threads,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  get(id: string): ScanJob {
    const job = this.#jobs.get(id);
    if (!job) throw new HttpError(404, `there is no scan "${id}"`);
    return job;
  }

  preview(scanner: Scanner, choices?: Choices): ScanJob {
    return this.#launch(scanner, { preview: true, choices }, async (device, run) => {
      const raster = await scanPreview(device, run);
      await this.imaging.run("storePreview", { raster, path: scanner.files.preview });
    });
  }

  /** A stack that was unfinished ends here. */
  start(scanner: Scanner, request: StackRequest): ScanJob {
    const setup = this.#setupOf(scanner);
    return this.#launch(scanner, request, async (device, run) => {
      if (request.twoPass && !(await describeSource(device)).feeder) {
        throw new UsageError("twoPass needs a feeder as the source");
      }
      if (forgetStack(setup)) run.onWarning("an unfinished stack was ended; its pages stay");
      await this.#scanStack(device, setup, Stack.begin(setup, request), run);
    });
  }

  resume(scanner: Scanner): ScanJob {
    const setup = this.#setupOf(scanner), stack = Stack.unfinished(setup);
    if (!stack) throw new HttpError(409, `${scanner.name} has no unfinished stack`);
    return this.#launch(scanner, stack.request, async (device, run) => {
      await this.#scanStack(device, setup, stack, run);
    });
  }

  /** A file that cannot be read must not put the device out of use. */
  unfinished(scanner: Scanner): UnfinishedStack | undefined {
    try {
      return scanner.isScanning ? undefined : Stack.unfinished(this.#setupOf(scanner))?.description;
    } catch (error) {
      this.onFailure(error);
    }
  }

  finish(scanner: Scanner): void {
    scanner.refuseIfScanning();
    forgetStack(this.#setupOf(scanner));
  }

  /** Pages that have arrived whole are still stored, and the next server can carry on. */
  async cancelAll(): Promise<void> {
    for (const job of this.#jobs.values()) job.cancel();
    await Promise.all(this.#jobs.values().map(({ finished }) => finished));
  }

  #setupOf({ name, files }: Scanner): StackSetup {
    return { source: name, path: files.stack, store: this.store, imaging: this.imaging };
  }

  #launch(
    scanner: Scanner,
    { preview = false, choices }: { preview?: boolean; choices?: Choices },
    work: (device: Device, run: Run) => Promise<void>,
  ): ScanJob {
    const id = crypto.randomUUID(), controller = new AbortController();
    const report = (change: Partial<Scan>) => void (job.status = { ...job.status, ...change });
    const run: Run = {
      signal: controller.signal,
      onProgress: (progress) => report({ progress }),
      report,
      onWarning: (message) => report({ warnings: [...new Set(job.status.warnings).add(message)] }),
    };
    const scanning = scanner.scan(
      { id, choices, preview, warn: run.onWarning },
      (device) => work(device, run),
    );
    const job: ScanJob = {
      status: { id, device: scanner.name, preview, state: "running", progress: null, pages: [] },
      cancel: () => controller.abort(),
      finished: scanning.then(() => report({ state: "done", progress: 1 }), (error) => {
        if (hasStatus(error, "cancelled")) return report({ state: "cancelled" });
        if (error instanceof UnfinishedError && error.reason === "turn-stack") {
          return report({ state: "waiting", progress: 1 });
        }
        job.error = error;
        this.onFailure(
          error instanceof ScanError
            ? new ScanError(error.status, `${scanner.name}: ${error.message}`)
            : error,
        );
        report({ state: "failed", ...failureOf(error) });
      }),
    };
    this.#jobs.set(id, job);
    this.#forgetOldest();
    return job;
  }

  /** No sheet is fed until the one before is on the disk, and there is room for it. */
  async #scanStack(device: Device, setup: StackSetup, stack: Stack, run: Run): Promise<void> {
    const { count, twoPass } = stack.request, name = setup.source;
    try {
      await scanPasses(device, stack, {
        ...run,
        name,
        count,
        twoPass,
        beforePage: () => this.store.room() > 0,
        onPage: () => run.report({ pages: [...stack.added] }),
      });
      forgetStack(setup);
    } catch (cause) {
      const error = withoutPlace(cause, name);
      stack.pause(stopOf(error, stack));
      throw error;
    } finally {
      this.#tellSkipped(stack.added, run);
    }
    if (stack.added.length === 0) run.onWarning("the feeder was empty, so the stack ends here");
  }

  #tellSkipped(ids: readonly string[], { onWarning }: Run): void {
    for (const [reason, what] of Object.entries(SKIPPED_AS)) {
      const numbers = this.store.pages
        .flatMap(({ id, skipped }, index) =>
          skipped === reason && ids.includes(id) ? index + 1 : []
        );
      if (numbers.length === 0) continue;
      onWarning(`skipped as ${what}: page${numbers.length > 1 ? "s" : ""} ${numbers.join(", ")}`);
    }
  }

  #forgetOldest(): void {
    if (this.#jobs.size <= REMEMBERED_SCANS) return;
    const oldest = this.#jobs.values().find(({ status }) => status.state !== "running");
    if (oldest) this.#jobs.delete(oldest.status.id);
  }
}
