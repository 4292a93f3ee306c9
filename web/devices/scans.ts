/** Scans in progress and lately finished. They go on when their client goes away. */

import { scanPages } from "../../job/feeder/feed.ts";
import type { Choices } from "../../scan/choices.ts";
import type { Device } from "../../scan/device.ts";
import type { ScanOptions } from "../../scan/frame_reader.ts";
import { pageToRaster } from "../../scan/page_output.ts";
import { hasStatus, ScanError } from "../../scan/status.ts";
import { failureOf, HttpError } from "../http/failures.ts";
import type { PageStore } from "../store/page_store.ts";
import type { Pool } from "../threads/pool.ts";
import type { Scan } from "../types.ts";
import { isOnFeeder } from "./options.ts";
import { scanPreview } from "./preview.ts";
import type { Scanner } from "./scanner.ts";

const REMEMBERED_SCANS = 200;

export interface ScanRequest {
  readonly preview: boolean;
  /** The most pages. By default a feeder is emptied, and anything else gives one. */
  readonly count?: number;
  /** In place of the settings that are kept for the device. */
  readonly choices?: Choices;
}

export interface ScanJob {
  status: Scan;
  /** Never rejects. */
  finished: Promise<void>;
  /** Why it failed. */
  error?: unknown;
  cancel(): void;
}

export class Scans {
  readonly #jobs = new Map<string, ScanJob>();

  constructor(
    private readonly store: PageStore,
    private readonly imaging: Pool,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  get(id: string): ScanJob {
    const job = this.#jobs.get(id);
    if (!job) throw new HttpError(404, `there is no scan "${id}"`);
    return job;
  }

  start(scanner: Scanner, { preview, count, choices }: ScanRequest): ScanJob {
    const id = crypto.randomUUID(), controller = new AbortController();
    const report = (change: Partial<Scan>) => void (job.status = { ...job.status, ...change });
    const options: ScanOptions = {
      signal: controller.signal,
      onProgress: (progress) => report({ progress }),
    };
    const work = scanner.scan(id, choices, async (device) => {
      if (preview) {
        const raster = await scanPreview(device, options);
        return await this.imaging.run("storePreview", { raster, path: scanner.previewPath });
      }
      for await (const page of this.#pages(device, scanner.name, count, options)) {
        report({ pages: [...job.status.pages, page] });
      }
      if (job.status.pages.length === 0) throw new ScanError("no-docs", "the feeder is empty");
    });
    const job: ScanJob = {
      status: { id, device: scanner.name, preview, state: "running", progress: null, pages: [] },
      cancel: () => controller.abort(),
      finished: work.then(() => report({ state: "done", progress: 1 }), (error) => {
        if (hasStatus(error, "cancelled")) return report({ state: "cancelled" });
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

  /** Pages that have arrived whole are still stored. */
  async cancelAll(): Promise<void> {
    for (const job of this.#jobs.values()) job.cancel();
    await Promise.all(this.#jobs.values().map(({ finished }) => finished));
  }

  /** No sheet is fed until the one before is on the disk, and there is room for it. */
  async *#pages(
    device: Device,
    source: string,
    count: number | undefined,
    options: ScanOptions,
  ): AsyncGenerator<string> {
    count ??= await isOnFeeder(device) ? Infinity : 1;
    this.store.room();
    for await (const page of scanPages(device, { ...options, count })) {
      yield (await this.store.addScan(await pageToRaster(page), source)).id;
      if (--count > 0) this.store.room();
    }
  }

  #forgetOldest(): void {
    if (this.#jobs.size <= REMEMBERED_SCANS) return;
    const oldest = this.#jobs.values().find(({ status }) => status.state !== "running");
    if (oldest) this.#jobs.delete(oldest.status.id);
  }
}
