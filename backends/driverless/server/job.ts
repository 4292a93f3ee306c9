/** One job of a served scanner. It holds the device from its start until it ends. */

import { encodeImage } from "../../../image/encode.ts";
import type { Raster } from "../../../image/raster.ts";
import { resize } from "../../../image/resize.ts";
import type { Device } from "../../../scan/device.ts";
import { scanPage } from "../../../scan/page.ts";
import { pageToRaster } from "../../../scan/page_output.ts";
import { hasStatus, ScanError, type Status } from "../../../scan/status.ts";
import { onCanvas, type Placement } from "./canvas.ts";
import { JPEG_QUALITY, JpegPdf } from "./pdf.ts";
import { applyOrder, type Order } from "./offer.ts";

export type JobState = "Processing" | "Completed" | "Canceled" | "Aborted";

/** Long enough for the client to ask why; after that the feeder counts as loaded again. */
const FAULT_SHOWN_MS = 5000;

/** How a job departs from its order, to imitate a real scanner. */
export interface Manner {
  /** A sheet is not padded to the length that was ordered. */
  readonly keepsLength?: boolean;
  /** Makes the file in place of the format that was ordered. */
  encode?(page: Raster, order: Order): Promise<Uint8Array<ArrayBuffer>>;
}

export class Job {
  readonly id = crypto.randomUUID();
  readonly createdAt = Date.now();
  state: JobState = "Processing";
  pagesDone = 0;
  /** Why the device stopped, and when; forgotten once the client deletes the job. */
  stop?: { readonly status: Status; readonly at: number };
  /** A client is waiting for a document. */
  isScanning = false;
  readonly #ended = new AbortController();
  #device?: Promise<Device>;
  #released?: Promise<void>;
  #placement?: Placement;
  #idleTimer?: ReturnType<typeof setTimeout>;

  /** A job whose client asks for nothing for `idleMs` is given up, to free the device. */
  constructor(
    readonly number: number,
    readonly order: Order,
    private readonly idleMs: number,
    private readonly manner: Manner = {},
  ) {}

  /** What the scanner's status is to show. */
  get recentStop(): Status | undefined {
    return this.stop && Date.now() - this.stop.at < FAULT_SHOWN_MS ? this.stop.status : undefined;
  }

  async start(openDevice: () => Promise<Device>): Promise<void> {
    try {
      this.#placement = await applyOrder(await (this.#device = openDevice()), this.order);
      this.awaitClient();
    } catch (error) {
      await this.end("Aborted");
      throw error;
    }
  }

  /** The next file, or undefined when there are no more. */
  async nextDocument(): Promise<Uint8Array<ArrayBuffer> | undefined> {
    clearTimeout(this.#idleTimer);
    this.isScanning = true;
    try {
      const { format } = this.order;
      if (format === "application/pdf" && !this.manner.encode) return await this.#stackAsPdf();
      const page = await this.#nextPage();
      if (page && this.manner.encode) return await this.manner.encode(page, this.order);
      const fileFormat = format === "image/png" ? "png" : format === "image/tiff" ? "tiff" : "jpeg";
      return page && await encodeImage(page, fileFormat, { quality: JPEG_QUALITY });
    } catch (error) {
      if (this.state === "Canceled") return undefined;
      if (error instanceof ScanError) this.stop = { status: error.status, at: Date.now() };
      await this.end("Aborted");
      throw error;
    } finally {
      this.isScanning = false;
      this.awaitClient();
    }
  }

  /** Releases the device. A job that has already ended keeps its state. */
  end(state: JobState): Promise<void> {
    return this.#released ??= (async () => {
      this.state = state;
      clearTimeout(this.#idleTimer);
      this.#ended.abort();
      // The client has its answer by now, and the next job will show if the device is unwell.
      await this.#device?.then((device) => device.close()).catch(() => {});
    })();
  }

  /** Starts the client's time anew. */
  awaitClient(): void {
    clearTimeout(this.#idleTimer);
    if (this.state !== "Processing") return;
    this.#idleTimer = setTimeout(() => this.end("Aborted"), this.idleMs);
  }

  async #nextPage(): Promise<Raster | undefined> {
    if (this.state !== "Processing") return undefined;
    try {
      const page = await scanPage(await this.#device!, { signal: this.#ended.signal });
      const raster = this.#asOrdered(await pageToRaster(page));
      this.pagesDone++;
      if (this.order.source === "platen") await this.end("Completed");
      return raster;
    } catch (error) {
      if (!hasStatus(error, "no-docs")) throw error;
      this.stop = { status: "no-docs", at: Date.now() };
      await this.end(this.pagesDone > 0 ? "Completed" : "Aborted");
    }
  }

  #asOrdered(raster: Raster): Raster {
    const { page, dpi } = this.order, { width, height, resolution = { x: dpi, y: dpi } } = raster;
    if (Math.round(resolution.x) !== dpi || Math.round(resolution.y) !== dpi) {
      const scaled = (pixels: number, from: number) => Math.ceil(pixels * dpi / from);
      raster = resize(raster, scaled(width, resolution.x), scaled(height, resolution.y));
    }
    const sheet = Math.max(1, raster.height - (this.#placement?.y ?? 0));
    const length = this.manner.keepsLength ? Math.min(page.height, sheet) : page.height;
    return onCanvas(raster, { ...page, height: length }, this.#placement);
  }

  async #stackAsPdf(): Promise<Uint8Array<ArrayBuffer> | undefined> {
    const pdf = new JpegPdf();
    for (let page; (page = await this.#nextPage());) await pdf.add(page);
    return pdf.finish();
  }
}
