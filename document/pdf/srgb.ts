/** An ICC version 2 display profile for sRGB, which PDF/A needs as its output intent. */

import { ascii, u16, u32, withDirectory, zeros } from "./binary.ts";

const HEADER_BYTES = 128, ENTRY_BYTES = 12;
const D50 = [0.9642, 1, 0.8249];
const CURVE_POINTS = 32;

function fixed(values: readonly number[]): number[] {
  return u32(...values.map((value) => Math.round(value * 65536)));
}

function tag(type: string, ...fields: readonly number[][]): number[] {
  return [...ascii(type), ...zeros(4), ...fields.flat()];
}

function linearLight(level: number): number {
  return level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4;
}

export function srgbProfile(): Uint8Array<ArrayBuffer> {
  const points = zeros(CURVE_POINTS).map((_, i) => 65535 * linearLight(i / (CURVE_POINTS - 1)));
  const curve = tag("curv", u32(CURVE_POINTS), u16(...points.map(Math.round)));
  const tags = {
    desc: tag("desc", u32(5), ascii("sRGB\0"), zeros(78)),
    cprt: tag("text", ascii("CC0\0")),
    wtpt: tag("XYZ ", fixed(D50)),
    // The primaries of IEC 61966-2-1, adapted to D50.
    rXYZ: tag("XYZ ", fixed([0.43607, 0.22249, 0.01392])),
    gXYZ: tag("XYZ ", fixed([0.38515, 0.71687, 0.09708])),
    bXYZ: tag("XYZ ", fixed([0.14307, 0.06061, 0.7141])),
    rTRC: curve,
    gTRC: curve,
    bTRC: curve,
  };
  const count = Object.keys(tags).length, start = HEADER_BYTES + 4 + count * ENTRY_BYTES;
  const rest = withDirectory(
    tags,
    start,
    (name, at, { length }) => [...ascii(name), ...u32(at, length)],
  );
  const header = {
    size: u32(HEADER_BYTES + 4 + rest.length),
    module: zeros(4),
    version: u32(0x02100000),
    classAndSpaces: ascii("mntrRGB XYZ "),
    created: u16(2026, 1, 1, 0, 0, 0),
    signature: ascii("acsp"),
    platformToIntent: zeros(28),
    illuminant: fixed(D50),
    creatorAndReserved: zeros(48),
  };
  return Uint8Array.from([...Object.values(header).flat(), ...u32(count), ...rest]);
}
