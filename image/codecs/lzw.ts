/** LZW with codes of up to 12 bits, as in GIF and TIFF. */

import { damaged } from "./codec.ts";

export interface LzwDialect {
  /** The size of a literal. */
  readonly symbolBits: number;
  /** TIFF 6 packs codes from the highest bit, and widens them one code early. */
  readonly isTiff: boolean;
}

const MAX_CODES = 1 << 12;

// Every string has been written before, so the dictionary only holds places in the output.
const starts = new Uint32Array(MAX_CODES), lengths = new Uint16Array(MAX_CODES);

/** Fills `output`. Codes that follow are ignored. */
export function decodeLzw(
  data: Uint8Array,
  output: Uint8Array,
  { symbolBits, isTiff }: LzwDialect,
): void {
  const clear = 1 << symbolBits, endOfData = clear + 1, early = isTiff ? 1 : 0;
  let codeBits = symbolBits + 1, next = endOfData + 1, lastLength = 0;
  for (let to = 0, from = 0, bits = 0, bitCount = 0; to < output.length;) {
    for (; bitCount < codeBits; bitCount += 8) {
      if (from === data.length) throw damaged("its LZW data is incomplete");
      bits = isTiff ? bits << 8 | data[from++] : bits | data[from++] << bitCount;
    }
    bitCount -= codeBits;
    const code = (isTiff ? bits >> bitCount : bits) & (1 << codeBits) - 1;
    if (!isTiff) bits >>= codeBits;
    if (code === clear) {
      codeBits = symbolBits + 1;
      next = endOfData + 1;
      lastLength = 0;
      continue;
    }
    if (lastLength > 0 && next < MAX_CODES) {
      starts[next] = to - lastLength;
      lengths[next++] = lastLength + 1;
    }
    if (code === endOfData || code >= next) throw damaged("bad or incomplete LZW data");
    if (next + early >= 1 << codeBits && codeBits < 12) codeBits++;
    if (code < clear) {
      output[to++] = code;
      lastLength = 1;
    } else {
      lastLength = lengths[code];
      const stop = Math.min(to + lastLength, output.length);
      for (let at = starts[code]; to < stop;) output[to++] = output[at++];
    }
  }
}
