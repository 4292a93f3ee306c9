/** One frame of a device as a stream of bytes or of whole lines. */

import { type Device, type FrameParameters, holdsSamples } from "./device.ts";
import { hasStatus, ScanError } from "./status.ts";
import { pause, unlessAborted } from "./waiting.ts";

export interface ScanOptions {
  /** Aborting cancels the device, and the scan fails as "cancelled". */
  readonly signal?: AbortSignal;
  /** The most bytes to ask for in one read. The default is 256 KiB. */
  readonly bufferSize?: number;
  /** Called as each frame begins. */
  onFrame?(frame: FrameParameters): void;
  /** The part of the page that has arrived, from 0 to 1, or null where its size is not known. */
  onProgress?(fraction: number | null): void;
  /** Told when a device sends more or less than it announced. */
  onWarning?(message: string): void;
}

/** Bytes are passed on in pieces of about this size, however small the reads. */
export const PIECE_BYTES = 1 << 18;

/** A line of a metre at 9600 dpi in 48-bit colour is far shorter. */
const MAX_LINE_BYTES = 1 << 24;
const POLL_MS = 2;

/** A device that never waits would otherwise keep timers and signal handlers from running. */
const YIELD_EVERY_MS = 50;

/** The bytes of a line that hold pixels. */
export function usedBytesPerLine({ format, pixelsPerLine, depth }: FrameParameters): number {
  return (format === "rgb" ? 3 : 1) * Math.ceil(pixelsPerLine * depth / 8);
}

/** What makes a frame of samples impossible, if anything. */
export function flawOf(frame: FrameParameters): string | undefined {
  const { depth, pixelsPerLine, bytesPerLine, lines } = frame;
  if (!holdsSamples(frame.format)) return undefined;
  if (![1, 8, 16].includes(depth)) return `a depth of ${depth} bits`;
  if (!(pixelsPerLine > 0 && (lines ?? 1) > 0)) return `${pixelsPerLine} x ${lines ?? "?"} pixels`;
  if (!(bytesPerLine >= usedBytesPerLine(frame) && bytesPerLine <= MAX_LINE_BYTES)) {
    return `${bytesPerLine} bytes for a line of ${pixelsPerLine} pixels`;
  }
}

/** An empty feeder ends a batch without complaint, which must not swallow half a page. */
function inMidPage(error: unknown): unknown {
  if (!hasStatus(error, "no-docs")) return error;
  return new ScanError("jammed", "the feeder lost the sheet in mid-page", { cause: error });
}

async function perform<T>(
  step: "start" | "read",
  device: Device,
  signal: AbortSignal | undefined,
  call: () => Promise<T>,
): Promise<T> {
  try {
    if (signal?.aborted) throw new ScanError("cancelled");
    return await unlessAborted(call(), signal);
  } catch (error) {
    if (signal?.aborted) await endJob(device);
    if (error instanceof ScanError) error.step = step;
    throw error;
  }
}

/** Cancels the device. If it fails to, that must not hide the result of the scan. */
export async function endJob(device: Device): Promise<void> {
  try {
    await device.cancel();
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
  }
}

export class FrameReader {
  #received = 0;
  #ended = false;
  #yieldedAt = performance.now();

  private constructor(
    private readonly device: Device,
    readonly frame: FrameParameters,
    private readonly pass: number,
    private readonly options: ScanOptions,
  ) {}

  /** Begins a frame. `pass` counts the frames of this page that came before. */
  static async start(device: Device, pass: number, options: ScanOptions): Promise<FrameReader> {
    const frame = await perform("start", device, options.signal, async () => {
      const frame = await device.start().catch((error) => {
        throw pass > 0 ? inMidPage(error) : error;
      });
      const flaw = flawOf(frame);
      if (flaw) throw new ScanError("io-error", `the device announced ${flaw}`);
      return frame;
    });
    options.onFrame?.(frame);
    return new FrameReader(device, frame, pass, options);
  }

  /** The bytes as they come. Each piece is valid until the next is asked for. */
  async *bytes(unit = 1): AsyncGenerator<Uint8Array> {
    const wanted = Math.max(PIECE_BYTES, this.options.bufferSize ?? 0);
    const buffer = new Uint8Array(Math.ceil(wanted / unit) * unit);
    while (!this.#ended) {
      const filled = await this.#fill(buffer);
      if (filled > 0) yield buffer.subarray(0, filled);
    }
  }

  /** Whole lines without their padding. A last line that is cut short is dropped. */
  async *lines(): AsyncGenerator<Uint8Array> {
    const { bytesPerLine } = this.frame, used = usedBytesPerLine(this.frame);
    for await (const piece of this.bytes(bytesPerLine)) {
      const count = Math.floor(piece.length / bytesPerLine);
      for (let line = 1; line < count && used < bytesPerLine; line++) {
        piece.copyWithin(line * used, line * bytesPerLine, line * bytesPerLine + used);
      }
      if (count > 0) yield piece.subarray(0, count * used);
    }
  }

  async #fill(buffer: Uint8Array): Promise<number> {
    const { signal, bufferSize = PIECE_BYTES } = this.options;
    let filled = 0;
    await perform("read", this.device, signal, async () => {
      while (filled < buffer.length && !this.#ended && !signal?.aborted) {
        const count = await this.#read(buffer.subarray(filled, filled + bufferSize));
        filled += count;
        if ((count === 0 && !this.#ended) || performance.now() - this.#yieldedAt > YIELD_EVERY_MS) {
          await pause(count === 0 ? POLL_MS : 0);
          this.#yieldedAt = performance.now();
        }
      }
    });
    return filled;
  }

  async #read(buffer: Uint8Array): Promise<number> {
    let count: number | null;
    try {
      count = await this.device.read(buffer);
    } catch (error) {
      throw this.#received + this.pass > 0 ? inMidPage(error) : error;
    }
    this.#ended = count === null;
    if (!count) return 0;
    this.#received += count;
    this.options.onProgress?.(this.#progress());
    return count;
  }

  #progress(): number | null {
    const { format, lines, bytesPerLine } = this.frame;
    if (lines === null || !holdsSamples(format)) return null;
    const passes = format === "gray" || format === "rgb" ? 1 : 3;
    return (this.pass + Math.min(1, this.#received / (lines * bytesPerLine))) / passes;
  }
}
