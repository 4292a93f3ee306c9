/**
 * zlib streams, read piece by piece. The runtime's own inflaters hand over the whole output in
 * fresh memory, which on a colour page costs several times as much as inflating it.
 */

import { damaged } from "./codec.ts";
import { type Address, type Machine, machineSource } from "./machine.ts";
import binary from "./png.wasm" with { type: "bytes" };

/** See assembly/png.ts. */
export interface PngKernels {
  beginInflate(data: Address, length: number): void;
  inflate(window: Address, to: Address, until: Address): Address;
  prepareCrc(): void;
  crc32(crc: number, at: Address, length: number): number;
  unfilter(from: Address, above: Address, to: Address, length: number, pixel: number): boolean;
  luminance(from: Address, to: Address, width: number, channels: number): boolean;
  hasColour(row: Address, width: number, channels: number, limit: number): boolean;
}

export const emptyMachine = machineSource<PngKernels>(
  binary,
  ({ kernels }) => kernels.prepareCrc(),
);

/** How far back Deflate may refer. */
const HISTORY = 1 << 15;
const OVERSHOOT = 320;
const PIECE = 1 << 18;

export class Inflater {
  readonly #window: Address;
  readonly #limit: Address;
  #consumed: Address;
  #produced: Address;

  /** Starts on the stream at `data`, to be read in pieces of at most `maxPiece` bytes. */
  constructor(
    private readonly machine: Machine<PngKernels>,
    data: Address,
    length: number,
    maxPiece: number,
  ) {
    const [method, flags] = machine.bytes(data, 2), needsDictionary = flags & 0x20;
    if (length < 2 || (method & 15) !== 8 || (method << 8 | flags) % 31 || needsDictionary) {
      throw damaged("bad compressed data");
    }
    const capacity = HISTORY + maxPiece + Math.min(PIECE, 64 * maxPiece);
    this.#window = this.#consumed = this.#produced = machine.allocate(capacity + OVERSHOOT);
    this.#limit = this.#window + capacity;
    machine.kernels.beginInflate(data + 2, length - 2);
  }

  /** Where the next `length` bytes lie until the next call. */
  read(length: number): Address {
    if (this.#consumed + length > this.#limit) {
      const dropped = this.#consumed - HISTORY - this.#window;
      this.machine.bytes(this.#window, this.#produced - this.#window).copyWithin(0, dropped);
      this.#consumed -= dropped;
      this.#produced -= dropped;
    }
    this.#consumed += length;
    this.#produced = this.machine.kernels.inflate(this.#window, this.#produced, this.#consumed) >>>
      0;
    if (this.#produced === 0) throw damaged("bad or incomplete compressed data");
    return this.#consumed - length;
  }
}

/** Fills `output` from a zlib stream. */
export function inflateInto(data: Uint8Array, output: Uint8Array): void {
  const machine = emptyMachine(), piece = Math.min(PIECE, output.length);
  const inflater = new Inflater(machine, machine.copyIn([data]), data.length, piece);
  for (let at = 0; at < output.length; at += piece) {
    const length = Math.min(piece, output.length - at);
    output.set(machine.bytes(inflater.read(length), length), at);
  }
}
