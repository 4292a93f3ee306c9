/** What a driverless scanner can do, and what it is asked for, whichever protocol it speaks. */

import type { PixelFormat } from "../../image/pixels.ts";
import type { Region } from "../../image/transform.ts";
import type { Range } from "../../scan/option.ts";
import { MM_PER_INCH } from "../../scan/standard_options.ts";

/** Every length is in these units, as in eSCL. */
export const UNITS_PER_INCH = 300;

export const toMillimetres = (units: number): number => units * MM_PER_INCH / UNITS_PER_INCH;
export const toUnits = (mm: number): number => Math.round(mm * UNITS_PER_INCH / MM_PER_INCH);
export const toPixels = (units: number, dpi: number): number =>
  Math.round(units * dpi / UNITS_PER_INCH);

/** SANE's fixed-point millimetres end here. */
export const MAX_UNITS = toUnits(32767);

export const COLOR_MODES = {
  BlackAndWhite1: { channels: 1, depth: 1 },
  Grayscale8: { channels: 1, depth: 8 },
  Grayscale16: { channels: 1, depth: 16 },
  RGB24: { channels: 3, depth: 8 },
  RGB48: { channels: 3, depth: 16 },
} as const satisfies Record<string, PixelFormat>;

export type ColorMode = keyof typeof COLOR_MODES;

export function isColorMode(name: string): name is ColorMode {
  return Object.hasOwn(COLOR_MODES, name);
}

export type SourceKind = "platen" | "simplex" | "duplex";

export const JUSTIFICATIONS = ["left", "center", "right"] as const;

export type Justification = typeof JUSTIFICATIONS[number];

/** The picture settings that a scanner may offer, by their names and in their order in eSCL. */
export const ADJUSTMENTS = ["CompressionFactor", "Brightness", "Contrast", "Sharpen"] as const;

export type Adjustment = typeof ADJUSTMENTS[number];

/** Those that can be had on both axes at once. A list is in ascending order. */
export type Resolutions = readonly number[] | Range;

export interface Source {
  readonly kind: SourceKind;
  /** The sizes of area that it scans, in units. */
  readonly width: Range;
  readonly height: Range;
  /** At least one, each with its own resolutions. */
  readonly colorModes: ReadonlyMap<ColorMode, Resolutions>;
  /** MIME types. */
  readonly formats: readonly string[];
  readonly intents: readonly string[];
}

export interface Capabilities {
  /** At least one. */
  readonly sources: readonly Source[];
  readonly adjustments: Partial<Record<Adjustment, Range & { readonly normal?: number }>>;
  /** Where a sheet that is narrower than the feeder lies in it. */
  readonly justification?: Justification;
  /** Resolutions above this are listed, but do not work. */
  readonly maxDpi?: number;
  /** The area in an order cannot be relied on, so the whole bed is ordered, and cut here. */
  readonly ignoresArea?: boolean;
}

export interface Ticket {
  readonly source: SourceKind;
  /** In units of 1/300 inch. */
  readonly region: Region;
  readonly colorMode: ColorMode;
  /** A MIME type. */
  readonly format: string;
  readonly dpi: number;
  readonly intent?: string;
  readonly adjustments?: Partial<Record<Adjustment, number>>;
}

/** A client's ticket, in which anything may be left to the scanner. */
export type Wishes = Partial<Omit<Ticket, "region">> & { readonly region: Partial<Region> };
