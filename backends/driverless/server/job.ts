/** One job of the eSCL server. It holds the device from its start until it ends. */

import { encodeImage } from "../../../image/encode.ts";
import type { Raster } from "../../../image/raster.ts";
import type { Device } from "../../../scan/device.ts";
import { scanPage } from "../../../scan/page.ts";
import { pageToRaster } from "../../../scan/page_output.ts";
import { hasStatus, ScanError, type Status } from "../../../scan/status.ts";
import { onCanvas, type Placement } from "../canvas.ts";
import { applyOrder, type Order } from "./offer.ts";

export type JobState = "Processing" | "Completed" | "Canceled" | "Aborted";

const JPEG_QUALITY = 90;
const POINTS_PER_INCH = 72;
/** A PDF holds the whole stack, and some feeders never run out. */
const MAX_PDF_BYTES = 1 << 28;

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
  constructor(readonly order: Order, private readonly idleMs: number) {}

  async start(openDevice: () => Promise<Device>): Promise<void> {
    try {
      this.#placement = await applyOrder(await (this.#device = openDevice()), this.order);
      this.#awaitClient();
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
      if (format === "application/pdf") return await this.#stackAsPdf();
      const page = await this.#nextPage();
      const fileFormat = format === "image/png" ? "png" : format === "image/tiff" ? "tiff" : "jpeg";
      return page && await encodeImage(page, fileFormat, { quality: JPEG_QUALITY });
    } catch (error) {
      if (this.state === "Canceled") return undefined;
      if (error instanceof ScanError) this.stop = { status: error.status, at: Date.now() };
      await this.end("Aborted");
      throw error;
    } finally {
      this.isScanning = false;
      this.#awaitClient();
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

  #awaitClient(): void {
    if (this.state !== "Processing") return;
    this.#idleTimer = setTimeout(() => this.end("Aborted"), this.idleMs);
  }

  async #nextPage(): Promise<Raster | undefined> {
    if (this.state !== "Processing") return undefined;
    try {
      const page = await scanPage(await this.#device!, { signal: this.#ended.signal });
      const raster = onCanvas(await pageToRaster(page), this.order.page, this.#placement);
      this.pagesDone++;
      if (this.order.source === "platen") await this.end("Completed");
      return raster;
    } catch (error) {
      if (!hasStatus(error, "no-docs")) throw error;
      this.stop = { status: "no-docs", at: Date.now() };
      await this.end(this.pagesDone > 0 ? "Completed" : "Aborted");
    }
  }

  async #stackAsPdf(): Promise<Uint8Array<ArrayBuffer> | undefined> {
    const pdf = await (await import("@cantoo/pdf-lib")).PDFDocument.create();
    let size = 0;
    for (let page; (page = await this.#nextPage());) {
      const jpeg = await encodeImage(page, "jpeg", { quality: JPEG_QUALITY });
      if ((size += jpeg.length) > MAX_PDF_BYTES) {
        throw new ScanError("no-memory", `the PDF is over the limit of ${MAX_PDF_BYTES} bytes`);
      }
      const [width, height] = [page.width, page.height]
        .map((pixels) => pixels * POINTS_PER_INCH / this.order.dpi);
      pdf.addPage([width, height]).drawImage(await pdf.embedJpg(jpeg), { width, height });
    }
    return size > 0 ? new Uint8Array(await pdf.save()) : undefined;
  }
}
