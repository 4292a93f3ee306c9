/** A simulated scanner that can misbehave in every way that SANE allows. */

import type { FrameFormat, FrameParameters } from "../../scan/device.ts";
import { DeclaredDevice } from "../../scan/option_set.ts";
import { FEEDER, MM_PER_INCH } from "../../scan/standard_options.ts";
import { ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";
import type { BackendContext } from "../backend.ts";
import type { TestConfig } from "./config.ts";
import { declareOptions, READ_STATUSES } from "./options.ts";
import { linePainter, type PictureName } from "./pictures.ts";

const HAND_SCANNER_MM = { x: 110, y: 170 };
const SHEETS_IN_FEEDER = 10;
const BYTES_BETWEEN_DELAYS = 1 << 16;
const PLANES: Readonly<Record<string, FrameFormat>> = { R: "red", G: "green", B: "blue" };

interface Transfer {
  readonly frame: FrameParameters;
  readonly length: number;
  readonly lineAt: (y: number) => Uint8Array;
  readonly cancelled: AbortController;
  sent: number;
  /** When the next byte is ready, on the clock of `performance.now`. */
  readyAt: number;
}

export class TestDevice extends DeclaredDevice {
  #transfer?: Transfer;
  #pass = 0;
  #sheetsFed = 0;
  readonly #debug: BackendContext["debug"];

  constructor(name: string, config: TestConfig, debug: BackendContext["debug"]) {
    const buttons = {
      say: (message: string) => debug(0, message),
      printOptions: () => this.options.forEach((option) => debug(0, JSON.stringify(option))),
    };
    super(name, (values) =>
      declareOptions(values, config.limits, buttons)
        .map((declaration) => ({ ...declaration, initial: config.initialOf(declaration) })));
    this.#debug = debug;
  }

  protected get scanning(): boolean {
    return this.#transfer !== undefined && !this.#transfer.cancelled.signal.aborted &&
      this.#transfer.sent < this.#transfer.length;
  }

  parameters(): Promise<FrameParameters> {
    if (this.scanning) return Promise.resolve(this.#transfer!.frame);
    return Promise.resolve(
      this.#frame(this.value("fuzzy-parameters") ? 0.9 + Math.random() / 5 : 1),
    );
  }

  start(): Promise<FrameParameters> {
    if (this.scanning) return Promise.reject(new ScanError("busy", "a frame is still being read"));
    if (this.#pass === 0 && this.value("source") === FEEDER) {
      // Having reported that it is empty, the feeder is full again.
      this.#sheetsFed = (this.#sheetsFed + 1) % (SHEETS_IN_FEEDER + 1);
      if (this.#sheetsFed === 0) return Promise.reject(new ScanError("no-docs"));
    }
    const frame = this.#frame();
    this.#pass = frame.lastFrame ? 0 : this.#pass + 1;
    this.#debug(2, `starting ${JSON.stringify(frame)}`);
    this.#transfer = {
      frame,
      length: this.#pixels("y") * frame.bytesPerLine,
      lineAt: linePainter(frame, {
        picture: this.value<PictureName>("test-picture"),
        dpi: this.value("resolution"),
        swapBytes: this.value("invert-endianess"),
      }),
      cancelled: new AbortController(),
      sent: 0,
      readyAt: 0,
    };
    return Promise.resolve(frame);
  }

  async read(buffer: Uint8Array): Promise<number | null> {
    const transfer = this.#transfer;
    if (!transfer) throw new ScanError("invalid", "no scan has been started");
    if (transfer.cancelled.signal.aborted) throw new ScanError("cancelled");
    const forced = READ_STATUSES[this.value<string>("read-return-value")];
    if (forced === "eof") transfer.sent = transfer.length;
    else if (forced !== "good") throw new ScanError(forced);
    if (transfer.sent === transfer.length) return null;

    const wait = transfer.readyAt - performance.now();
    if (wait > 0 && this.value("non-blocking") && !this.value("select-fd")) return 0;
    if (wait > 0) await pause(wait, transfer.cancelled.signal);
    const count = this.#send(transfer, buffer);
    this.#debug(4, `read ${count} of ${buffer.length} bytes`);
    return count;
  }

  cancel(): Promise<void> {
    this.#transfer?.cancelled.abort();
    this.#pass = 0;
    return Promise.resolve();
  }

  #send(transfer: Transfer, buffer: Uint8Array): number {
    const delayed = this.value("read-delay"), { bytesPerLine } = transfer.frame;
    const count = Math.min(
      buffer.length,
      transfer.length - transfer.sent,
      this.value("read-limit") ? this.value("read-limit-size") : Infinity,
      delayed ? BYTES_BETWEEN_DELAYS - transfer.sent % BYTES_BETWEEN_DELAYS : Infinity,
    );
    for (let at = 0; at < count;) {
      const from = transfer.sent % bytesPerLine;
      const line = transfer.lineAt(Math.floor(transfer.sent / bytesPerLine));
      const piece = line.subarray(from, from + count - at);
      buffer.set(piece, at);
      at += piece.length;
      transfer.sent += piece.length;
    }
    if (delayed && transfer.sent % BYTES_BETWEEN_DELAYS === 0) {
      transfer.readyAt = performance.now() + this.value<number>("read-delay-duration") / 1000;
    }
    return count;
  }

  #pixels(axis: "x" | "y", error = 1): number {
    const millimetres = this.value("hand-scanner")
      ? HAND_SCANNER_MM[axis]
      : Math.abs(this.value<number>(`br-${axis}`) - this.value<number>(`tl-${axis}`));
    const exact = this.value<number>("resolution") * millimetres / MM_PER_INCH;
    return Math.max(1, Math.floor(exact * error));
  }

  #frame(error = 1): FrameParameters {
    const depth = this.value<number>("depth"), width = this.#pixels("x", error);
    const inColour = this.value("mode") === "Color";
    const inPasses = inColour && this.value<boolean>("three-pass");
    const plane = PLANES[this.value<string>("three-pass-order")[this.#pass]];
    const format = inPasses ? plane : inColour ? "rgb" : "gray";
    return {
      format,
      lastFrame: !inPasses || this.#pass === 2,
      bytesPerLine: (format === "rgb" ? 3 : 1) * Math.ceil(width * depth / 8),
      pixelsPerLine: Math.max(1, width - this.value<number>("ppl-loss")),
      lines: this.value("hand-scanner") ? null : this.#pixels("y", error),
      depth,
    };
  }
}
