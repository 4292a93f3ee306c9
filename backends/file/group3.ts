/** CCITT Group 3 (ITU-T T.4), for the simulated fax frames. Every line is coded by its runs. */

import { LONGEST_RUN, RUN_CODES } from "../../image/codecs/fax_codes.ts";
import { bytesPerRow, type Raster } from "../../image/raster.ts";

const END_OF_LINE = "000000000001";
const LINES_THAT_END_A_PAGE = 6;

function runBits(run: number, colour: number): string {
  const bitsOf = (index: number) => RUN_CODES[colour][index].toString(2).slice(1);
  if (run < 64) return bitsOf(run);
  const part = Math.min(run & ~63, LONGEST_RUN);
  return bitsOf(63 + part / 64) + runBits(run - part, colour);
}

function rowBits(row: Uint8Array, width: number): string {
  let bits = "";
  for (let x = 0, colour = 0; x < width; colour ^= 1) {
    const start = x;
    while (x < width && (row[x >> 3] >> (7 - x % 8) & 1) === colour) x++;
    bits += runBits(x - start, colour);
  }
  return bits;
}

/** In the two-dimensional form a bit before each line says how it is coded: here, always alone. */
export function encodeGroup3(raster: Raster, twoDimensional: boolean): Uint8Array {
  const separator = END_OF_LINE + (twoDimensional ? "1" : ""), length = bytesPerRow(raster);
  const rows = Array.from(
    { length: raster.height },
    (_, y) => separator + rowBits(raster.data.subarray(y * length), raster.width),
  );
  const bits = rows.join("") + separator.repeat(LINES_THAT_END_A_PAGE);
  return new Uint8Array(Math.ceil(bits.length / 8))
    .map((_, i) => parseInt(bits.slice(8 * i, 8 * i + 8).padEnd(8, "0"), 2));
}
