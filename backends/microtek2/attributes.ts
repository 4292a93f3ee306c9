/** What a scanner says that it can do, for each of its sources. */

import { ScanError } from "../../scan/status.ts";
import type { Model } from "./models.ts";

export interface Source {
  readonly name: string;
  /** Its number in READ ATTRIBUTES, and its other number in SET WINDOW. */
  readonly query: number;
  readonly window: number;
  /** Its bit among the accessories that a model can take. */
  readonly accessory: number;
  readonly isBacklit: boolean;
}

/** The slide adapter is left out: no driver is known to have used one, and some models fake it. */
export const SOURCES = {
  flatbed: { name: "Flatbed", query: 0, window: 0, accessory: 0, isBacklit: false },
  feeder: { name: "ADF", query: 1, window: 1, accessory: 0x01, isBacklit: false },
  transparency: { name: "TMA", query: 2, window: 2, accessory: 0x02, isBacklit: true },
  filmstrip: { name: "Filmstrip", query: 4, window: 5, accessory: 0x40, isBacklit: true },
} as const satisfies Record<string, Source>;

export type Mode = "Color" | "Gray" | "Halftone" | "Lineart";
export type Layout = "chunky" | "planar" | "segregated" | "paired";

export interface GammaTable {
  readonly entries: number;
  readonly bytesPerEntry: number;
}

/** Lengths are in dots at the optical resolution. */
export interface Attributes {
  readonly source: Source;
  readonly modes: readonly Mode[];
  /** Ascending. */
  readonly depths: readonly number[];
  /** How colours are arranged in a line; undefined if in no way that is known. */
  readonly layout?: Layout;
  /** The planes that hold red, green and blue. */
  readonly planes: readonly number[];
  readonly rightToLeft: boolean;
  readonly ignoresExposure: boolean;
  readonly maxDpi: { readonly x: number; readonly y: number };
  readonly opticalDpi: number;
  readonly bed: { readonly width: number; readonly height: number };
  /** Some models describe a table and yet take none. */
  readonly gammaTable?: GammaTable;
  readonly takesGamma: boolean;
  readonly accessories: number;
  readonly calibrationStrip: { readonly top: number; readonly height: number };
  readonly shadingFunction: number;
  /** Red, green and blue as set at the factory; 255 is 100 %. */
  readonly balance: readonly number[];
}

export const ATTRIBUTE_BYTES = 40;
export const MIN_DPI = 10, MIN_DOTS = 10;

const AT = {
  kind: 0,
  sequence: 1,
  maxDpi: 3,
  bed: 7,
  opticalDpi: 11,
  abilities: 13,
  gammaTable: 16,
  accessories: 18,
  strip: 19,
  shading: 29,
  balance: 30,
};
const ONE_PASS = 0x40;
const MODE_BITS = { Color: 0x08, Gray: 0x04, Halftone: 0x02, Lineart: 0x01 } as const;
const DEPTH_BITS = [[10, 0x20], [12, 0x40], [16, 0x80]];
const LAYOUTS: Readonly<Record<number, Layout>> = {
  1: "chunky",
  2: "planar",
  3: "segregated",
  4: "chunky",
  5: "paired",
};

/** Entries and bytes per entry, from the lowest bit up. */
const GAMMA_TABLES = [[256, 1], [1024, 1], [1024, 2], [4096, 1], [4096, 2], [65536, 2], [16384, 2]];

export function parseAttributes(bytes: Uint8Array, source: Source, model: Model): Attributes {
  const view = new DataView(bytes.buffer, bytes.byteOffset), abilities = bytes[AT.abilities];
  const format = bytes[AT.kind] & (model.misreportsLayout ? 0b101 : 0b111);
  const layout = LAYOUTS[format];
  const planes = [6, 4, 2].map((shift) => bytes[AT.sequence] >> shift & 3);
  // How three-pass models are to be driven in colour is not known.
  const hasColour = (bytes[AT.kind] & ONE_PASS) !== 0 && layout !== undefined &&
    (layout !== "planar" || planes.toSorted().join() === "0,1,2");
  const table = GAMMA_TABLES.findLast((_, bit) => bytes[AT.gammaTable] >> bit & 1);
  const depths = DEPTH_BITS.filter(([, bit]) => abilities & bit).map(([depth]) => depth);
  return {
    source,
    modes: (Object.keys(MODE_BITS) as Mode[])
      .filter((mode) => abilities & MODE_BITS[mode] && (mode !== "Color" || hasColour)),
    depths: [8, ...depths, model.unstatedDepth ?? []].flat().sort((a, b) => a - b),
    layout: hasColour ? layout : undefined,
    planes,
    rightToLeft: (bytes[AT.sequence] & 1) !== 0,
    ignoresExposure: format === 1,
    maxDpi: { x: view.getUint16(AT.maxDpi), y: view.getUint16(AT.maxDpi + 2) },
    opticalDpi: view.getUint16(AT.opticalDpi),
    bed: { width: view.getUint16(AT.bed), height: view.getUint16(AT.bed + 2) },
    gammaTable: table && { entries: table[0], bytesPerEntry: table[1] },
    takesGamma: table !== undefined && !model.hostGamma,
    accessories: bytes[AT.accessories],
    calibrationStrip: { top: view.getUint32(AT.strip), height: view.getUint32(AT.strip + 4) },
    shadingFunction: bytes[AT.shading] >> 2,
    balance: [0, 2, 4].map((offset) => view.getUint16(AT.balance + offset)),
  };
}

/** Refuses attributes from which no safe window could be computed. */
export function checkAttributes({ source, maxDpi, opticalDpi, bed }: Attributes): void {
  const lowestDpi = Math.min(maxDpi.x, maxDpi.y, opticalDpi);
  if (lowestDpi >= MIN_DPI && Math.min(bed.width, bed.height) > MIN_DOTS) return;
  const claim = `${bed.width} x ${bed.height} dots at ${lowestDpi} dpi`;
  throw new ScanError("io-error", `the scanner describes its ${source.name} as ${claim}`);
}
