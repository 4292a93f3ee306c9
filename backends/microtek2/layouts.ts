/** The scanner's lines, in any of its layouts, as rows of samples. */

import { ScanError } from "../../scan/status.ts";
import type { Attributes } from "./attributes.ts";
import type { Model } from "./models.ts";
import type { ImageInfo } from "./scanner.ts";
import { MAX_TRANSFER } from "./transport.ts";
import type { ScanWindow } from "./window.ts";

/** One array for grey, or red, green and blue. The pixels are in the order that they came in. */
export type Row = readonly Uint16Array[];

/** The colour's letter, and a byte without meaning. */
const TAG_BYTES = 2;
const TAGS = "RGB";

/** The sensor's rows are at most 255 lines apart at the optical resolution; this leaves room. */
const MAX_LINES_APART = 8192;

export class LineDecoder {
  readonly #sampleBytes: number;
  readonly #layout;
  /** Segregated colours that wait for the rest of their row. */
  readonly #queues: Uint16Array[][] = [[], [], []];

  /** Fails if the lines that the scanner announces cannot hold their pixels. */
  constructor(
    private readonly info: ImageInfo,
    private readonly window: ScanWindow,
    private readonly attributes: Attributes,
    private readonly model: Model,
  ) {
    const { pixelsPerLine, bytesPerLine, lines } = info;
    const { depth, mode } = this.window;
    this.#sampleBytes = depth > 8 ? 2 : 1;
    const isChunky = attributes.layout === "paired" && depth > 8;
    this.#layout = mode !== "Color" ? undefined : isChunky ? "chunky" : attributes.layout;
    const fits = bytesPerLine >= this.#leastBytesPerLine() && bytesPerLine <= MAX_TRANSFER;
    if (pixelsPerLine > 0 && lines > 0 && fits) return;
    const claim = `${lines} lines of ${pixelsPerLine} pixels in ${bytesPerLine} bytes`;
    throw new ScanError("io-error", `the scanner announced ${claim}`);
  }

  /** The rows that a strip of whole lines completes. */
  *rows(strip: Uint8Array): Generator<Row> {
    const { bytesPerLine } = this.info;
    for (let at = 0; at < strip.length; at += bytesPerLine) {
      const line = strip.subarray(at, at + bytesPerLine);
      if (this.#layout === "segregated") yield* this.#segregated(line);
      else yield this.#row(line);
    }
  }

  /** Fails if the image has ended with colours left over. */
  finish(): void {
    if (this.#queues.some((queue) => queue.length > 0)) throw unevenColours();
  }

  #leastBytesPerLine(): number {
    const width = this.info.pixelsPerLine, plane = width * this.#sampleBytes;
    switch (this.#layout) {
      case undefined:
        return this.window.depth === 1 ? Math.ceil(width / 8) : plane;
      case "chunky":
        return this.#chunkyStart() + 3 * plane;
      case "planar":
        return 3 * plane;
      case "segregated":
        return 3 * (TAG_BYTES + plane);
      case "paired":
        return 3 * width + (width % 2 ? 2 : 0);
    }
  }

  #chunkyStart(): number {
    return this.model.oddWidthFault && this.info.pixelsPerLine * this.#sampleBytes % 2 ? 2 : 0;
  }

  #row(line: Uint8Array): Row {
    const { pixelsPerLine: length } = this.info, third = Math.floor(line.length / 3);
    if (this.window.depth === 1) {
      return [new Uint16Array(length).map((_, x) => line[x >> 3] >> (7 - (x & 7)) & 1)];
    }
    if (!this.#layout) return [this.#samples(line, 0, 1)];
    return [0, 1, 2].map((colour) => {
      if (this.#layout === "planar") {
        return this.#samples(line, this.attributes.planes[colour] * third, 1);
      }
      if (this.#layout === "paired") {
        return new Uint16Array(length).map((_, x) => line[6 * (x >> 1) + 2 * colour + (x & 1)]);
      }
      return this.#samples(line, this.#chunkyStart() + colour * this.#sampleBytes, 3);
    });
  }

  *#segregated(line: Uint8Array): Generator<Row> {
    const third = Math.floor(line.length / 3);
    for (const start of [0, third, 2 * third]) {
      const queue = this.#queues[TAGS.indexOf(String.fromCharCode(line[start]))];
      if (!queue) throw new ScanError("io-error", "the scanner sent a line of no known colour");
      if (queue.push(this.#samples(line, start + TAG_BYTES, 1)) > MAX_LINES_APART) {
        throw unevenColours();
      }
    }
    while (this.#queues.every((queue) => queue.length > 0)) {
      yield this.#queues.map((queue) => queue.shift()!);
    }
  }

  /** Every `stride`th sample from the byte at `start`. */
  #samples(line: Uint8Array, start: number, stride: number): Uint16Array {
    const samples = new Uint16Array(this.info.pixelsPerLine), step = stride * this.#sampleBytes;
    const hasWords = this.#sampleBytes === 2;
    for (let x = 0, at = start; x < samples.length; x++, at += step) {
      samples[x] = hasWords ? line[at] | line[at + 1] << 8 : line[at];
    }
    return samples;
  }
}

function unevenColours(): ScanError {
  return new ScanError("io-error", "the scanner sent more lines of one colour than of another");
}
