/** CCITT fax data, as TIFF holds it. The rows themselves are decoded by assembly/fax.ts. */

import { damaged } from "./codec.ts";
import binary from "./fax.wasm" with { type: "bytes" };
import { codeLength, RUN_CODES, runOfCode } from "./fax_codes.ts";
import { type Address, machineSource } from "./machine.ts";

/** Runs with each row on a new byte; Group 3 in one or two dimensions; Group 4. */
export type FaxCoding = "runs" | "group3" | "group3-2d" | "group4";

interface Kernels {
  runTables(): Address;
  begin(data: Address, length: number, width: number, scratch: Address): void;
  decodeRuns(to: Address): boolean;
  decodeDifferences(to: Address): boolean;
  isAtEndOfLine(): boolean;
  isAtEndOfPage(): boolean;
  skipEndOfLine(): void;
  readBit(): boolean;
  alignToByte(): void;
}

const TABLE_BITS = 13;
/** Rows that are copied out of the machine at a time. */
const STRIP_ROWS = 64;

const emptyMachine = machineSource<Kernels>(binary, (machine) => {
  const tables = machine.u16s(machine.kernels.runTables(), 2 << TABLE_BITS);
  RUN_CODES.forEach((codes, colour) =>
    codes.forEach((marked, index) => {
      const length = codeLength(marked), spare = TABLE_BITS - length;
      const start = colour << TABLE_BITS | (marked ^ 1 << length) << spare;
      tables.fill(runOfCode(index) << 4 | length, start, start + (1 << spare));
    })
  );
});

/**
 * Fills `output` with rows in which 1 is black. Group 3 was made for noisy lines and recovers at
 * the next row, so it is only refused when most rows are bad.
 */
export function decodeFax(
  data: Uint8Array,
  output: Uint8Array,
  width: number,
  coding: FaxCoding,
): void {
  const machine = emptyMachine(), { kernels } = machine;
  const length = Math.ceil(width / 8), height = output.length / length;
  kernels.begin(machine.copyIn([data]), data.length, width, machine.allocate(24 * (width + 8)));
  const strip = machine.allocate(STRIP_ROWS * length);
  const hasLineEnds = coding.startsWith("group3") && kernels.isAtEndOfLine();

  function decodeRow(to: Address): boolean {
    // A page may end before its stated height, and the rest is then blank.
    if (coding === "group4") return kernels.decodeDifferences(to) || kernels.isAtEndOfPage();
    if (coding === "runs") kernels.alignToByte();
    else if (hasLineEnds || kernels.isAtEndOfLine()) kernels.skipEndOfLine();
    const isRelative = coding === "group3-2d" && !kernels.readBit();
    return isRelative ? kernels.decodeDifferences(to) : kernels.decodeRuns(to);
  }

  let badRowsAllowed = coding.startsWith("group3") ? height >> 1 : 0;
  for (let top = 0; top < height; top += STRIP_ROWS) {
    const count = Math.min(STRIP_ROWS, height - top);
    for (let y = 0; y < count; y++) {
      if (!decodeRow(strip + y * length) && --badRowsAllowed < 0) throw damaged("bad fax data");
    }
    output.set(machine.bytes(strip, count * length), top * length);
  }
}
