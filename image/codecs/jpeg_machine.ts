/** The kernels of assembly/jpeg.ts, and JPEG's tables in the form in which they read them. */

import { damaged } from "./codec.ts";
import binary from "./jpeg.wasm" with { type: "bytes" };
import { dctScale, forEachCode, ZIGZAG } from "./jpeg_tables.ts";
import { type Address, type Machine, machineSource } from "./machine.ts";

interface Kernels {
  places(): Address;
  setBand(progressive: boolean, first: number, last: number, high: number, low: number): void;
  beginScan(from: Address, to: Address, slots: Address, count: number, restart: number): void;
  decodeUnits(row: number, count: number): boolean;
  inputCursor(): Address;
  isSpent(): boolean;
  inverseDct(blocks: Address, count: number, steps: Address, to: Address): void;
  upsample(
    near: Address,
    far: Address,
    count: number,
    factor: number,
    scratch: Address,
    to: Address,
  ): void;
  interleave(to: Address, width: number, channels: number, ycc: boolean, ...rows: Address[]): void;
}

export type JpegMachine = Machine<Kernels>;

const SHORT_BITS = 10, LONG_CODES = 8192;
const LONG_TABLE = 1 << SHORT_BITS, FIRST_LONG = LONG_TABLE + LONG_CODES;

/** The kernels keep blocks transposed. */
export const PLACES = ZIGZAG.map((place) => (place & 7) << 3 | place >> 3);
const SCALES = Float32Array.from(ZIGZAG, (place) => dctScale(place) / 8);

export const emptyMachine = machineSource<Kernels>(binary, (machine) => {
  machine.bytes(machine.kernels.places(), 80).fill(2 * 63).set(PLACES.map((place) => 2 * place));
});

export const HUFFMAN_TABLE_SIZE = 2 * (FIRST_LONG + 1);

/** Takes a table as a file states it. */
export function storeHuffmanTable(machine: JpegMachine, table: Uint8Array, to: Address): void {
  const entries = machine.u16s(to, FIRST_LONG + 1).fill(0);
  let firstLong: number | undefined;
  forEachCode(table, (symbol, code, length) => {
    if (code >= 1 << length) throw damaged("a Huffman table is invalid");
    const spare = (length > SHORT_BITS ? 16 : SHORT_BITS) - length;
    let start = code << spare;
    if (length > SHORT_BITS) start += LONG_TABLE - (firstLong ??= start);
    entries.fill(length << 8 | symbol, start, start + (1 << spare));
  });
  entries[FIRST_LONG] = firstLong ?? 0;
}

/** Takes the quantisation steps in zigzag order. */
export function allocateSteps(machine: JpegMachine, steps: readonly number[]): Address {
  const factors = new Float32Array(64);
  steps.forEach((step, k) => factors[PLACES[k]] = step * SCALES[k]);
  return machine.copyIn([new Uint8Array(factors.buffer)]);
}
