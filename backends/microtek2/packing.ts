/** Rows of samples as the lines of a frame. */

import { Spool } from "../../scan/spool.ts";
import type { Row } from "./layouts.ts";

/** Colours interleaved. More than 8 bits are stretched to 16, high byte first. */
export function packSamples(row: Row, bits: number): Uint8Array {
  const size = bits > 8 ? 2 : 1, step = size * row.length;
  const line = new Uint8Array(step * row[0].length), max = 2 ** bits - 1;
  for (const [colour, plane] of row.entries()) {
    for (let x = 0, at = colour * size; x < plane.length; x++, at += step) {
      const value = Math.min(max, plane[x]);
      if (size === 1) line[at] = value;
      else {
        const word = value << (16 - bits) | value >> (2 * bits - 16);
        line[at] = word >> 8;
        line[at + 1] = word;
      }
    }
  }
  return line;
}

/** Sets the bit of each sample that is below the threshold, which is black. */
export function packBits(samples: ArrayLike<number>, threshold: number): Uint8Array {
  const line = new Uint8Array(Math.ceil(samples.length / 8));
  for (let x = 0; x < samples.length; x++) {
    if (samples[x] < threshold) line[x >> 3] |= 0x80 >> (x & 7);
  }
  return line;
}

/** Holds a grey page until its mean is known, and then gives it as lineart. */
export class MeanThreshold {
  readonly #spool = new Spool();
  #sum = 0;

  add(line: Uint8Array): void {
    this.#spool.append(line);
    for (const sample of line) this.#sum += sample;
  }

  *lines(width: number): Generator<Uint8Array> {
    const { length } = this.#spool, line = new Uint8Array(width);
    for (let at = 0; at < length; at += width) {
      this.#spool.take(line);
      yield packBits(line, Math.floor(this.#sum / length));
    }
  }

  [Symbol.dispose](): void {
    this.#spool.close();
  }
}
