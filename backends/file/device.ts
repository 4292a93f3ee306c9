/** A scanner whose paper is image files. */

import type { PixelFormat } from "../../image/pixels.ts";
import { findOption, type FrameParameters } from "../../scan/device.ts";
import type { AUTO, OptionValue, Range, SetResult } from "../../scan/option.ts";
import { representable } from "../../scan/option.ts";
import { DeclaredDevice } from "../../scan/option_set.ts";
import { FLATBED } from "../../scan/standard_options.ts";
import { ScanError } from "../../scan/status.ts";
import { pause, unlessAborted } from "../../scan/waiting.ts";
import { Feeder } from "./feeder.ts";
import { announce, type Frame, framesOf, type FrameType } from "./frames.ts";
import type { Settings, Span } from "./frames.ts";
import { declareOptions, DUPLEX } from "./options.ts";
import { findStack, type Picture, picturesOf, type Stack } from "./stack.ts";

const MODES: Readonly<Record<string, PixelFormat>> = {
  Lineart: { channels: 1, depth: 1 },
  Gray: { channels: 1, depth: 8 },
  Color: { channels: 3, depth: 8 },
};

export class FileDevice extends DeclaredDevice {
  #feeder?: Feeder;
  #job = new AbortController();
  #frame?: Frame;
  #laterFrames: Frame[] = [];
  #sent = 0;
  /** Where in the frame the sheet jams. */
  #jamAfter = Infinity;
  #hasJammed = false;

  /** `first` lies on the flatbed, and gives the bed its size. It may come without its pixels. */
  constructor(
    name: string,
    private stack: Stack,
    private first: Picture,
    isStack: boolean,
  ) {
    super(name, (values) => declareOptions(values, first, isStack));
  }

  protected get scanning(): boolean {
    return this.#frame !== undefined && this.#sent < this.#frame.bytes.length;
  }

  override async set(name: string, value: OptionValue | typeof AUTO): Promise<SetResult> {
    const source = this.value("source"), result = await super.set(name, value);
    if (name === "first-sheet") this.stack = await findStack(this.stack.path);
    if (name === "first-sheet" || source !== this.value("source")) this.#feeder = undefined;
    if (name === "jam-at") this.#hasJammed = false;
    return result;
  }

  async parameters(): Promise<FrameParameters> {
    if (this.scanning) return this.#frame!.parameters;
    const picture = (await this.#loadedFeeder()?.peek(false))?.picture ?? this.first;
    return this.#laterFrames[0]?.parameters ?? announce(picture, this.#settings())[0];
  }

  async start(): Promise<FrameParameters> {
    if (this.scanning) throw new ScanError("busy", "a frame is still being read");
    const { signal } = this.#job = new AbortController();
    this.#frame = undefined;
    this.#jamAfter = Infinity;
    if (this.#laterFrames.length === 0) {
      const feeder = this.#loadedFeeder();
      const side = feeder && await unlessAborted(feeder.peek(this.value("turn-backs")), signal);
      if (feeder && !side) throw new ScanError("no-docs");
      await pause(this.value("page-delay"), signal);
      const frames = framesOf(side?.picture ?? await this.#onFlatbed(), this.#settings());
      this.#laterFrames = await unlessAborted(frames, signal);
      if (!this.#hasJammed && side?.sheet === this.value("jam-at")) {
        this.#jamAfter = this.#laterFrames[0].bytes.length >> 1;
      }
    }
    this.#sent = 0;
    this.#frame = this.#laterFrames.shift()!;
    return this.#frame.parameters;
  }

  read(buffer: Uint8Array): Promise<number | null> {
    if (this.#job.signal.aborted) return Promise.reject(new ScanError("cancelled"));
    if (!this.#frame) return Promise.reject(new ScanError("invalid", "no scan has been started"));
    if (this.#sent >= this.#jamAfter) {
      this.#hasJammed = true;
      return Promise.reject(new ScanError("jammed"));
    }
    if (!this.scanning) return Promise.resolve(null);
    const { bytes, parameters } = this.#frame;
    const piece = bytes.subarray(this.#sent, Math.min(this.#sent + buffer.length, this.#jamAfter));
    buffer.set(piece);
    this.#sent += piece.length;
    // A sheet that jams or is cancelled stays on top, as if someone had put it back.
    if (!this.scanning && parameters.lastFrame) this.#feeder?.advance();
    return Promise.resolve(piece.length);
  }

  cancel(): Promise<void> {
    this.#job.abort();
    this.#frame = undefined;
    this.#laterFrames = [];
    return Promise.resolve();
  }

  async #onFlatbed(): Promise<Picture> {
    if (this.first.raster.data.length > 0) return this.first;
    for await (const picture of picturesOf(this.stack)) return this.first = picture;
    throw new ScanError("no-docs");
  }

  #loadedFeeder(): Feeder | undefined {
    if (this.value("source") === FLATBED) return undefined;
    return this.#feeder ??= new Feeder(this.stack, {
      firstSheet: this.value("first-sheet"),
      duplex: this.value("source") === DUPLEX,
    });
  }

  /** An edge at the end of the bed means the edge of the sheet, so that sizes may be mixed. */
  #span(axis: "x" | "y"): Span {
    const end = representable("fixed", (findOption(this, `br-${axis}`)!.constraint as Range).max);
    const far = this.value<number>(`br-${axis}`);
    return [this.value(`tl-${axis}`), far >= end ? Infinity : far];
  }

  #settings(): Settings {
    return {
      pixels: MODES[this.value<string>("mode")],
      dpi: this.value("resolution"),
      across: this.#span("x"),
      down: this.#span("y"),
      frameType: this.value<FrameType>("frame-type"),
    };
  }
}
