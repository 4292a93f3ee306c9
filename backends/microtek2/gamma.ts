/** Gamma curves as tables: for the scanner, or for the host where the scanner takes none. */

import type { GammaTable } from "./attributes.ts";
import type { Plan } from "./plan.ts";
import { ALL_COLOURS, type Scanner } from "./scanner.ts";

/** A straight line, a gamma, or a table whose values have the range of its indexes. */
export type Curve = undefined | number | readonly number[];

/** The most that the length field of SEND GAMMA holds. */
const MAX_TABLE_BYTES = 0xffff;

export function tabulate(curve: Curve, entries: number, bits: number): Uint16Array {
  const levels = 2 ** bits;
  return Uint16Array.from({ length: entries }, (_, i) => {
    if (typeof curve !== "number") return Math.floor((curve?.[i] ?? i) * levels / entries);
    return Math.floor((levels - 1) * (i / (entries - 1)) ** (1 / curve) + 0.5);
  });
}

/** Little-endian, or a byte each. */
export function tableBytes(tables: readonly Uint16Array[], bytesPerEntry: number): Uint8Array {
  const bytes = new Uint8Array(tables.length * tables[0].length * bytesPerEntry);
  let at = 0;
  for (const table of tables) {
    for (const value of table) {
      bytes[at++] = value;
      if (bytesPerEntry > 1) bytes[at++] = value >> 8;
    }
  }
  return bytes;
}

function deviceTables({ attributes, window, curves }: Plan, shape: GammaTable): Uint16Array[] {
  const bits = Math.min(attributes.depths.at(-1)!, 8 * shape.bytesPerEntry);
  // Chunky models ignore the window's exposure, so their tables make up for it.
  const emulatesExposure = attributes.ignoresExposure && shape.bytesPerEntry > 1;
  const gain = (channel: number) =>
    emulatesExposure ? 1 + Math.floor(window.tones[channel].exposure / 50) : 1;
  return curves.map((curve, colour) =>
    tabulate(curve, shape.entries, bits)
      .map((value) => Math.min(2 ** bits - 1, value * gain(0) * gain(1 + colour)))
  );
}

export async function sendGamma(scanner: Scanner, plan: Plan): Promise<void> {
  const { gammaTable: shape, takesGamma } = plan.attributes;
  if (!shape || !takesGamma) return;
  const tables = deviceTables(plan, shape), { entries, bytesPerEntry } = shape;
  const send = (tables: Uint16Array[], colour: number) =>
    scanner.sendGamma(tableBytes(tables, bytesPerEntry), { colour, hasWords: bytesPerEntry > 1 });
  if (3 * entries * bytesPerEntry <= MAX_TABLE_BYTES) await send(tables, ALL_COLOURS);
  else for (const [colour, table] of tables.entries()) await send([table], colour);
}
