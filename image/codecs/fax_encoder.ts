/** CCITT Group 4 (ITU-T T.6), as TIFF and PDF (`/K -1`) hold it. The names a0 to b2 are T.6's. */

import type { Raster } from "../raster.ts";
import { ByteBuffer } from "./encoder.ts";
import { codeLength, LONGEST_RUN, RUN_CODES } from "./fax_codes.ts";

// Marked with a leading 1 bit, like the run codes.
const PASS = 0b1_0001, HORIZONTAL = 0b1_001, END_OF_LINE = 0b1_0000_0000_0001;
/** For a1 from three left of b1 to three right of it. */
const VERTICAL = [0b1_0000010, 0b1_000010, 0b1_010, 0b1_1, 0b1_011, 0b1_000011, 0b1_0000011];

/** Lists where a row changes colour, starting from white, and ends the list with its width. */
function findChanges(row: Uint8Array, width: number, changes: Int32Array): void {
  let count = 0, last = 0;
  for (let i = 0; i < row.length; i++) {
    const byte = row[i];
    for (let edges = byte ^ (last << 7 | byte >> 1); edges !== 0;) {
      const bit = Math.clz32(edges) - 24;
      if (i * 8 + bit < width) changes[count++] = i * 8 + bit;
      edges ^= 0x80 >> bit;
    }
    last = byte & 1;
  }
  changes.fill(width, count, count + 3);
}

export class Group4Encoder {
  readonly #output = new ByteBuffer();
  #bits = 0;
  #bitCount = 0;
  #above: Int32Array;
  #current: Int32Array;

  constructor(readonly width: number) {
    this.#above = new Int32Array(width + 3).fill(width);
    this.#current = new Int32Array(width + 3);
  }

  /** Takes whole rows of a bilevel raster. */
  addRows(rows: Uint8Array): void {
    const length = Math.ceil(this.width / 8);
    for (let at = 0; at < rows.length; at += length) {
      findChanges(rows.subarray(at, at + length), this.width, this.#current);
      this.#codeRow(this.#current, this.#above);
      [this.#above, this.#current] = [this.#current, this.#above];
    }
  }

  /** Ends the stream and returns all of it. */
  finish(): Uint8Array {
    this.#put(END_OF_LINE);
    this.#put(END_OF_LINE);
    this.#put(1 << (-this.#bitCount & 7));
    return this.#output.take();
  }

  #put(marked: number): void {
    const length = codeLength(marked);
    this.#bits = this.#bits << length | marked ^ 1 << length;
    for (this.#bitCount += length; this.#bitCount >= 8;) {
      this.#output.u8(this.#bits >> (this.#bitCount -= 8));
    }
  }

  #putRun(run: number, colour: number): void {
    while (run >= 64) {
      const part = Math.min(run & ~63, LONGEST_RUN);
      this.#put(RUN_CODES[colour][63 + (part >> 6)]);
      run -= part;
    }
    this.#put(RUN_CODES[colour][run]);
  }

  #codeRow(changes: Int32Array, above: Int32Array): void {
    // `a` and `b` index a1 and b1. Their lowest bit is the colour at a0.
    for (let a0 = -1, a = 0, b = 0; a0 < this.width;) {
      while (above[b] <= a0) b += 2;
      const a1 = changes[a], b1 = above[b], b2 = above[b + 1];
      if (b2 < a1) {
        this.#put(PASS);
        a0 = b2;
      } else if (Math.abs(a1 - b1) <= 3) {
        this.#put(VERTICAL[a1 - b1 + 3]);
        a0 = a1;
        a++;
        b += b > 0 ? -1 : 1;
      } else {
        this.#put(HORIZONTAL);
        this.#putRun(a1 - Math.max(a0, 0), a & 1);
        this.#putRun(changes[a + 1] - a1, ~a & 1);
        a0 = changes[a + 1];
        a += 2;
      }
    }
  }
}

/** The Group 4 stream of a bilevel raster. */
export function encodeGroup4({ width, data }: Raster): Uint8Array {
  const encoder = new Group4Encoder(width);
  encoder.addRows(data);
  return encoder.finish();
}
