/**
 * An eSCL scanner as a device. A page arrives as an image file, so it is decoded whole, and then
 * cut or padded to the size that was announced.
 */

import { InputError } from "../../base/errors.ts";
import { decodePages, DEFAULT_MAX_PIXELS } from "../../image/decode.ts";
import { bytesPerRow, type Raster, type RasterFormat } from "../../image/raster.ts";
import { resize } from "../../image/resize.ts";
import type { Device, FrameParameters } from "../../scan/device.ts";
import { DeclaredDevice } from "../../scan/option_set.ts";
import { ScanError } from "../../scan/status.ts";
import { unlessAborted } from "../../scan/waiting.ts";
import { type Capabilities, toPixels } from "../escl/capabilities.ts";
import { Job } from "../escl/job.ts";
import { declareOptions } from "./options.ts";
import { finishPage, type Plan, planScan } from "./plan.ts";
import type { Scanner } from "../escl/scanner.ts";
import { writeTicket } from "../escl/ticket.ts";

function frameOf(page: RasterFormat): FrameParameters {
  return {
    format: page.channels === 3 ? "rgb" : "gray",
    lastFrame: true,
    bytesPerLine: bytesPerRow(page),
    pixelsPerLine: page.width,
    lines: page.height,
    depth: page.depth,
  };
}

/** The pictures in a file, whatever its format: some scanners do not send the one they were asked for. */
async function* picturesIn(
  file: Promise<Uint8Array>,
  { page, ticket }: Plan,
): AsyncGenerator<Raster> {
  const bytes = await file, isPdf = new TextDecoder().decode(bytes.subarray(0, 4)) === "%PDF";
  try {
    const options = { name: "the scanner's picture", grey: page.channels === 1 };
    for await (const picture of decodePages(bytes, options)) {
      // A PDF is drawn at a resolution of the decoder's choosing. What other files state is no guide.
      const { width, height, resolution } = picture;
      const scale = isPdf && resolution ? ticket.dpi / resolution.x : 1;
      const isOff = Math.abs(scale - 1) > 0.01 && width * height * scale ** 2 <= DEFAULT_MAX_PIXELS;
      yield isOff ? resize(picture, Math.ceil(width * scale), Math.ceil(height * scale)) : picture;
    }
  } catch (cause) {
    throw cause instanceof InputError ? new ScanError("io-error", cause.message, { cause }) : cause;
  }
}

/** A job and how far it has come. */
interface Run {
  readonly job: Job;
  readonly plan: Plan;
  /** The rest of the latest file, which may hold many pages. */
  pictures?: AsyncGenerator<Raster>;
  pagesDone: number;
}

class EsclDevice extends DeclaredDevice {
  #run?: Run;
  /** The frame in hand, and how much of it has been read. */
  #frame?: { readonly data: Promise<Uint8Array>; readonly length: number; sent: number };
  #tidying: Promise<unknown> = Promise.resolve();
  #wasCancelled = false;

  constructor(
    name: string,
    private readonly scanner: Scanner,
    private readonly capabilities: Capabilities,
  ) {
    super(name, (values) => declareOptions(values, capabilities, scanner.quirks.maxDpi));
  }

  /** A feeder's settings hold for its whole stack. */
  protected get scanning(): boolean {
    return this.#isInFrame || this.#run?.job.fromFeeder === true;
  }

  get progressAt(): number | undefined {
    return this.#run?.job.progressAt;
  }

  get #isInFrame(): boolean {
    return this.#frame !== undefined && this.#frame.sent < this.#frame.length;
  }

  parameters(): Promise<FrameParameters> {
    return Promise.resolve(frameOf(this.#plan().page));
  }

  async start(): Promise<FrameParameters> {
    if (this.#isInFrame) throw new ScanError("busy", "a frame is still being read");
    if (!this.#run?.job.fromFeeder) this.#endRun();
    this.#frame = undefined;
    this.#wasCancelled = false;
    const isNew = !this.#run, run = this.#run ??= this.#newRun(), { job, plan } = run;
    await this.#guarded(run, async () => {
      if (isNew) {
        await this.#tidying;
        await job.submit(writeTicket(plan.ticket, plan.usesFormatExt));
      }
      let next = run.pictures?.next();
      if (!next || (await next).done) {
        run.pictures = picturesIn((await job.nextDocument()).bytes, plan);
        next = run.pictures.next();
      }
      const data = next.then(({ value }) => finishPage(value, run.pagesDone++, plan).data);
      // A failure is for `read` to report, if the caller gets that far.
      data.catch(() => {});
      if (job.signal.aborted) return;
      this.#frame = { data, length: bytesPerRow(plan.page) * plan.page.height, sent: 0 };
    });
    return frameOf(plan.page);
  }

  async read(buffer: Uint8Array): Promise<number | null> {
    const frame = this.#frame, run = this.#run;
    if (this.#wasCancelled) throw new ScanError("cancelled");
    if (!frame || !run) throw new ScanError("invalid", "no scan has been started");
    if (!this.#isInFrame) return null;
    const data = await this.#guarded(run, () => frame.data);
    const piece = data.subarray(frame.sent, frame.sent + buffer.length);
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
    const plan = this.#plan(), { width, height } = plan.ticket.region;
    if (toPixels(width, plan.ticket.dpi) * toPixels(height, plan.ticket.dpi) > DEFAULT_MAX_PIXELS) {
      const problem = `the page is over the limit of ${DEFAULT_MAX_PIXELS} pixels`;
      throw new ScanError("no-memory", `${problem}; lower the resolution or scan a smaller area`);
    }
    return { job: new Job(this.scanner, plan.ticket.source !== "platen"), plan, pagesDone: 0 };
  }

  /** Runs a step of a job. It fails at once if the job is cancelled, and a failure ends the job. */
  async #guarded<T>(run: Run, step: () => Promise<T>): Promise<T> {
    try {
      return await unlessAborted(step(), run.job.signal);
    } catch (error) {
      if (this.#run === run) this.#endRun();
      throw error;
    }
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
  scanner: Scanner,
  signal: AbortSignal,
): Promise<Device> {
  try {
    return new EsclDevice(name, scanner, await scanner.identify(signal));
  } catch (error) {
    await scanner.close();
    throw error;
  }
}
