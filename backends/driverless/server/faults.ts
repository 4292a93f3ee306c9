/** Makes a served scanner behave as real ones are reported to. docs/backends.md lists the faults. */

import { ByteBuffer } from "../../../image/codecs/encoder.ts";
import { MARKER } from "../../../image/codecs/jpeg_tables.ts";
import { encodeImage } from "../../../image/encode.ts";
import type { Raster } from "../../../image/raster.ts";
import { resize } from "../../../image/resize.ts";
import { onCanvas } from "./canvas.ts";
import type { FaultName, FaultSettings } from "./fault_names.ts";
import type { Job, Manner } from "./job.ts";
import type { Offer, Order } from "./offer.ts";
import { JPEG_QUALITY } from "./pdf.ts";

export type { FaultSettings };

/** 3.1 metres, which the Brother DS-940DW offers. */
const LONG_PAPER_UNITS = 36600;
const MAX_JPEG_LINES = 0xffff;
/** The lines of a row of coding units, at most, in our encoder. */
const UNIT_LINES = 16;
const JPEG_FAULTS = ["other-resolution", "dnl", "dnl-0", "short-jpeg"] as const;

/** What happens to a request for a page in place of the page. */
export type Mishap = "not-yet" | "false-end" | "drop";

function stateHeight(jpeg: Uint8Array<ArrayBuffer>, height: number): void {
  const view = new DataView(jpeg.buffer, jpeg.byteOffset);
  let at = 2;
  while (jpeg[at + 1] !== MARKER.baseline) at += 2 + view.getUint16(at + 2);
  view.setUint16(at + 5, Math.min(MAX_JPEG_LINES, height));
}

export class Faults {
  /** When the wait of `in-use` began, and for each job that of `slow`. */
  #refusingSince?: number;
  readonly #waitingSince = new WeakMap<Job, number>();
  readonly #happened = new WeakMap<Job, Set<FaultName>>();

  constructor(private readonly settings: FaultSettings = {}) {}

  has(...names: readonly FaultName[]): boolean {
    return names.some((name) => name in this.settings);
  }

  offered(offer: Offer): Offer {
    const isLong = offer.kind !== "platen" && this.has("long-paper", "short-jpeg");
    return {
      ...offer,
      ...isLong && { height: { ...offer.height, max: LONG_PAPER_UNITS } },
      ...this.has(...JPEG_FAULTS) && { formats: ["image/jpeg"] },
    };
  }

  get manner(): Manner {
    return {
      keepsLength: this.has("long-paper", "short-jpeg"),
      encode: this.has(...JPEG_FAULTS) ? (page, order) => this.#encode(page, order) : undefined,
    };
  }

  get isInUse(): boolean {
    return this.#refusingSince !== undefined && this.#lasts("in-use", this.#refusingSince);
  }

  /** The other user's job begins when the first of ours is asked for. */
  refusesJob(): boolean {
    this.#refusingSince ??= performance.now();
    return this.isInUse;
  }

  /** All of these strike after the first page. The job may be ended here. */
  async mishap(job: Job): Promise<Mishap | undefined> {
    if (job.pagesDone !== 1 || job.state !== "Processing") return undefined;
    if (this.#isFirst("reset", job)) return "drop";
    if (this.#isFirst("early-404", job)) return "false-end";
    if (!this.#waitingSince.has(job)) this.#waitingSince.set(job, performance.now());
    if (this.#lasts("slow", this.#waitingSince.get(job)!)) {
      job.awaitClient();
      return "not-yet";
    }
    if (this.has("aborted")) await job.end("Aborted");
    if (this.has("cancelled")) await job.end("Canceled");
  }

  #lasts(name: FaultName, since: number): boolean {
    return performance.now() - since < 1000 * (this.settings[name] ?? 0);
  }

  #isFirst(name: FaultName, job: Job): boolean {
    const happened = this.#happened.get(job) ?? new Set();
    if (!this.has(name) || happened.has(name)) return false;
    this.#happened.set(job, happened.add(name));
    return true;
  }

  async #encode(page: Raster, order: Order): Promise<Uint8Array<ArrayBuffer>> {
    if (this.has("other-resolution")) {
      // The file goes on stating the resolution that was ordered.
      page = { ...resize(page, 2 * page.width, 2 * page.height), resolution: page.resolution };
    }
    if (this.has("short-jpeg")) {
      page = onCanvas(page, { ...page, height: Math.ceil(page.height / UNIT_LINES) * UNIT_LINES });
    }
    const jpeg = await encodeImage(page, "jpeg", { quality: JPEG_QUALITY });
    if (this.has("short-jpeg")) stateHeight(jpeg, Math.max(page.height, order.page.height));
    if (!this.has("dnl", "dnl-0")) return jpeg;
    stateHeight(jpeg, this.has("dnl") ? MAX_JPEG_LINES : 0);
    return new ByteBuffer().append(jpeg.subarray(0, -1)).u8(MARKER.numberOfLines).u16(4)
      .u16(page.height).append(jpeg.subarray(-2)).take();
  }
}
