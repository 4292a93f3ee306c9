/**
 * Watches a JPEG that is decoded as grey for detail that lies in its hues alone, which grey would
 * lose. It compares the coefficients of each coding unit, so no chroma has to be transformed.
 */

import { type JpegMachine, PLACES } from "./jpeg_machine.ts";
import type { Address } from "./machine.ts";

/** One row of coding units of a component, as coefficients. */
export interface UnitRow {
  readonly blocks: Address;
  /** Its blocks in one coding unit. */
  readonly across: number;
  readonly down: number;
  readonly steps: readonly number[];
}

/** The first coefficients in zigzag order hold the outline of a word, if not its strokes. */
const COEFFICIENTS = 10;
/** A wave of about 8 levels of chroma either way. */
const MIN_CHROMA = 45;
/** Coloured ink on white has more detail in its lightness than this part of that in its chroma. */
const MAX_LUMA_SHARE = 0.7;
/** About a word. */
export const MIN_HUE_UNITS = 4;

/** Counts the units of a row that have such detail, and clears their chroma for the next row. */
export function countHueUnits(
  machine: JpegMachine,
  units: number,
  [luma, ...chroma]: readonly UnitRow[],
): number {
  const memory = new Int16Array(machine.bytes(0, 0).buffer);
  const detail = ({ blocks, across, down, steps }: UnitRow, unit: number): number => {
    let most = 0;
    for (let y = 0; y < down; y++) {
      for (let x = 0; x < across; x++) {
        const block = blocks / 2 + 64 * ((y * units + unit) * across + x);
        for (let k = 1; k < COEFFICIENTS; k++) {
          most = Math.max(most, Math.abs(memory[block + PLACES[k]]) * steps[k]);
        }
      }
    }
    return most;
  };
  let count = 0;
  for (let unit = 0; unit < units; unit++) {
    const hue = Math.max(detail(chroma[0], unit), detail(chroma[1], unit));
    if (hue > MIN_CHROMA && detail(luma, unit) < MAX_LUMA_SHARE * hue) count++;
  }
  for (const { blocks, across, down } of chroma) {
    memory.fill(0, blocks / 2, blocks / 2 + 64 * units * across * down);
  }
  return count;
}
