/** What the simplest models leave to the host: shading, balance, brightness, contrast and gamma. */

import { ScanError } from "../../scan/status.ts";
import type { Shading } from "./calibration.ts";
import { tabulate } from "./gamma.ts";
import type { Row } from "./layouts.ts";
import type { Plan } from "./plan.ts";
import { NEUTRAL } from "./window.ts";

/** Changes a row in place. */
export type Correction = (row: Row) => void;

/** How many bits of a sample's word are in use. */
export function sampleBits({ window: { depth }, model }: Plan): number {
  return depth > 8 && model.fullRangeWords ? 16 : depth;
}

/** For each pixel, the column of the shading tables that belongs to its sensor cell. */
function columnsOf(
  controlBits: Uint8Array,
  { model, attributes }: Plan,
  columns: number,
): number[] {
  const { first } = model.controlBits!, found = [];
  for (let bit = first; bit < 8 * controlBits.length; bit++) {
    const mask = attributes.rightToLeft ? 1 << (bit & 7) : 0x80 >> (bit & 7);
    if (controlBits[bit >> 3] & mask) found.push(model.storesShading ? bit : bit - first);
  }
  return found.filter((column) => column < columns);
}

export function shadingCorrection(
  plan: Plan,
  shading: Shading,
  controlBits: Uint8Array,
): Correction {
  const { window: { depth, mode, brightness, contrast }, model } = plan;
  const columns = columnsOf(controlBits, plan, shading.white[0].length);
  if (columns.length === 0) throw new ScanError("io-error", "the scanner uses none of its sensor");
  const max = 2 ** depth - 1, scale = 2 ** (depth - shading.depth), unit = 2 ** (depth - 8);
  const lift = model.hostEnhancement ? 2 * (brightness - NEUTRAL) * unit : 0;
  const slope = model.hostEnhancement ? contrast / NEUTRAL : 1, middle = NEUTRAL * unit;
  return (row) => {
    for (const [i, plane] of row.entries()) {
      // Grey is the green row of the sensor.
      const colour = row.length === shading.white.length ? i : 1;
      const whites = shading.white[colour], darks = shading.dark?.[colour];
      const gain = max * (mode === "Color" ? plan.balance[i] : 1);
      for (let x = 0; x < plane.length; x++) {
        // Rounding can leave the last pixels without a cell; they take their neighbour's.
        const column = columns[Math.min(x, columns.length - 1)];
        const white = whites[column] * scale, dark = (darks?.[column] ?? 0) * scale;
        const value = gain * Math.max(0, plane[x] - dark) / Math.max(1, white - dark);
        plane[x] = Math.max(0, Math.min(max, (value + lift - middle) * slope + middle));
      }
    }
  };
}

/** Nothing if the scanner applies the curves, or they are straight. */
export function gammaCorrection(plan: Plan): Correction | undefined {
  const { attributes, curves, window: { depth } } = plan, bits = sampleBits(plan);
  if (attributes.takesGamma || curves.every((curve) => curve === undefined)) return undefined;
  const tables = curves.map((curve) => tabulate(curve, 2 ** depth, bits)), last = 2 ** depth - 1;
  return (row) => {
    for (const [colour, plane] of row.entries()) {
      const table = tables[colour];
      for (let x = 0; x < plane.length; x++) {
        plane[x] = table[Math.min(last, plane[x] >> (bits - depth))];
      }
    }
  };
}
