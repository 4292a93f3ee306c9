/**
 * A driverless scanner as a device. A page arrives as an image file, and only that file tells its
 * size, so a frame begins when the whole of it is in and decoded.
 */

import { DEFAULT_MAX_PIXELS } from "../../image/decode.ts";
import { bytesPerRow, type Raster, type RasterFormat } from "../../image/raster.ts";
import type { Device, FrameParameters } from "../../scan/device.ts";
import { DeclaredDevice } from "../../scan/option_set.ts";
import { ScanError } from "../../scan/status.ts";
import { unlessAborted } from "../../scan/waiting.ts";
import { type Capabilities, type Ticket, toPixels } from "./capabilities.ts";
import type { Job } from "./job.ts";
import { declareOptions } from "./options.ts";
import { finishPage, picturesIn } from "./picture.ts";
import { type Plan, planScan } from "./plan.ts";

/** A scanner in the terms of one protocol. */
export interface Protocol {
  /** The first request. */
  identify(signal: AbortSignal): Promise<Capabilities>;
  /** A job that has not been submitted yet. */
  newJob(ticket: Ticket): Job;
  close(): Promise<void>;
}

function frameOf(page: RasterFormat): FrameParameters {
  return {
    format: page.channels === 3 ? "rgb" : "gray",
    lastFrame: true,
    bytesPerLine: bytesPerRow(page),
    pixelsPerLine: page.width,
    lines: page.height,
    depth: page.depth,
    ...page.resolution && { resolution: page.resolution },
  };
}

/** A job and how far it has come. */
interface Run {
  readonly job: Job;
  readonly plan: Plan;
  /** The rest of the latest file, which may hold many pages. */
  pictures?: AsyncGenerator<Raster>;
}

class DriverlessDevice extends DeclaredDevice {
  #run?: Run;
  /** The page in hand, and how much of it has been read. */
  #frame?: { readonly page: Raster; sent: number };
  #tidying: Promise<unknown> = Promise.resolve();
  #wasCancelled = false;

  constructor(
    name: string,
    private readonly scanner: Protocol,
    private readonly capabilities: Capabilities,
  ) {
    super(name, (values) => declareOptions(values, capabilities));
  }

  /** A feeder's settings hold for its whole stack. */
  protected get scanning(): boolean {
    return this.#isInFrame || this.#run?.job.fromFeeder === true;
  }

  get progressAt(): number | undefined {
    return this.#run?.job.progressAt;
  }

  get #isInFrame(): boolean {
    return this.#frame !== undefined && this.#frame.sent < this.#frame.page.data.length;
  }

  parameters(): Promise<FrameParameters> {
    return Promise.resolve(frameOf(this.#isInFrame ? this.#frame!.page : this.#plan().page));
  }

  async start(): Promise<FrameParameters> {
    if (this.#isInFrame) throw new ScanError("busy", "a frame is still being read");
    if (!this.#run?.job.fromFeeder) this.#endRun();
    this.#frame = undefined;
    this.#wasCancelled = false;
    const isNew = !this.#run, run = this.#run ??= this.#newRun();
    try {
      const page = await unlessAborted(this.#nextPage(run, isNew), run.job.signal);
      this.#frame = { page, sent: 0 };
      return frameOf(page);
    } catch (error) {
      if (this.#run === run) this.#endRun();
      throw error;
    }
  }

  // deno-lint-ignore require-await -- failures are to reject, not throw
  async read(buffer: Uint8Array): Promise<number | null> {
    const frame = this.#frame;
    if (this.#wasCancelled) throw new ScanError("cancelled");
    if (!frame) throw new ScanError("invalid", "no scan has been started");
    if (!this.#isInFrame) return null;
    const piece = frame.page.data.subarray(frame.sent, frame.sent + buffer.length);
    buffer.set(piece);
    frame.sent += piece.length;
    return piece.length;
  }

  async cancel(): Promise<void> {
    this.#wasCancelled ||= this.#run !== undefined;
    await this.#endRun();
  }

  override async close(): Promise<void> {
    await this.cancel();
    await this.scanner.close();
  }

  #plan(): Plan {
    const values = Object.fromEntries(this.options.map(({ name }) => [name, this.value(name)]));
    return planScan(this.capabilities, values);
  }

  #newRun(): Run {
    const plan = this.#plan(), { dpi, region, source } = plan.ticket;
    // A feeder that takes three metres of paper mostly gets sheets of the usual shape.
    const height = source === "platen" ? region.height : Math.min(region.height, 2 * region.width);
    if (toPixels(region.width, dpi) * toPixels(height, dpi) > DEFAULT_MAX_PIXELS) {
      const problem = `the page is over the limit of ${DEFAULT_MAX_PIXELS} pixels`;
      throw new ScanError("no-memory", `${problem}; lower the resolution or scan a smaller area`);
    }
    return { job: this.scanner.newJob(plan.ticket), plan };
  }

  async #nextPage(run: Run, isNew: boolean): Promise<Raster> {
    const { job, plan } = run;
    if (isNew) {
      await this.#tidying;
      await job.submit();
    }
    let next = await run.pictures?.next();
    while (!next || next.done) {
      run.pictures = picturesIn(await job.nextDocument(), plan);
      next = await run.pictures.next();
    }
    return finishPage(next.value, job.pagesDone++, plan);
  }

  #endRun(): Promise<unknown> {
    const run = this.#run;
    this.#run = this.#frame = undefined;
    run?.pictures?.return(undefined).catch(() => {});
    return this.#tidying = Promise.all([this.#tidying, run?.job.end()]).then(() => {});
  }
}

/** Asks the scanner what it can do. If that fails, the scanner is closed. */
export async function openScanner(
  name: string,
  scanner: Protocol,
  signal: AbortSignal,
): Promise<Device> {
  try {
    return new DriverlessDevice(name, scanner, await scanner.identify(signal));
  } catch (error) {
    await scanner.close();
    throw error;
  }
}
