/** SET WINDOW's data: what to scan, and how. */

import { MM_PER_INCH } from "../../scan/standard_options.ts";
import { type Attributes, MIN_DOTS, type Mode, type Source } from "./attributes.ts";
import type { Model } from "./models.ts";

/** As bytes for the scanner. */
export interface Tone {
  readonly exposure: number;
  readonly shadow: number;
  readonly midtone: number;
  readonly highlight: number;
}

/** In dots at the optical resolution. */
export interface Area {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface ScanWindow extends Area {
  readonly source: Source;
  readonly dpi: { readonly x: number; readonly y: number };
  readonly mode: Mode;
  readonly depth: number;
  readonly brightness: number;
  readonly contrast: number;
  readonly threshold: number;
  readonly halftone: number;
  /** For all colours, then for red, green and blue. */
  readonly tones: readonly Tone[];
  readonly flags: number;
}

export const WINDOW_FLAGS = { fast: 0x08, quality: 0x10, raw: 0x20, carriageStays: 0x40 };
export const NEUTRAL = 0x80;
export const NEUTRAL_TONE: Tone = { exposure: 0, shadow: 0, midtone: NEUTRAL, highlight: 0xff };

const HEADER_BYTES = 8, DESCRIPTOR_BYTES = 61;
const MODE_CODES = { Lineart: 0, Halftone: 1, Gray: 2, Color: 5 };
const WHITE_IS_ONE = 0x80;

/** Offset, size in bytes, value. */
type Field = readonly [number, number, number];

export function encodeWindow(window: ScanWindow): Uint8Array {
  const { brightness, contrast, tones: [master, ...colours] } = window;
  const run = (start: number, ...values: number[]) =>
    values.map((v, i): Field => [start + i, 1, v]);
  const fields: Field[] = [
    [2, 2, window.dpi.x],
    [4, 2, window.dpi.y],
    [6, 4, window.left],
    [10, 4, window.top],
    [14, 4, window.width],
    [18, 4, window.height],
    ...run(22, brightness, window.threshold, contrast, MODE_CODES[window.mode], window.depth),
    ...run(27, master.exposure, window.halftone, WHITE_IS_ONE),
    [31, 1, window.flags | window.source.window],
    ...run(40, master.shadow, master.midtone, master.highlight),
    ...colours.flatMap(({ exposure, shadow, midtone, highlight }, i) =>
      run(43 + 6 * i, brightness, contrast, exposure, shadow, midtone, highlight)
    ),
  ];
  const bytes = new Uint8Array(HEADER_BYTES + DESCRIPTOR_BYTES);
  bytes[HEADER_BYTES - 1] = DESCRIPTOR_BYTES;
  for (const [offset, size, value] of fields) {
    for (let i = 0; i < size; i++) bytes[HEADER_BYTES + offset + i] = value >>> 8 * (size - 1 - i);
  }
  return bytes;
}

/** Two edges in millimetres, in either order. */
export type Span = readonly [number, number];

/** Start and length, which never reach beyond the bed: the carriage has no other guard. */
function spanInDots(span: Span, bed: number, dpi: number): [number, number] {
  const [near, far] = span.map((mm) => Math.floor(mm * dpi / MM_PER_INCH + 0.5))
    .sort((a, b) => a - b);
  const start = Math.max(0, Math.min(near, bed - MIN_DOTS));
  return [start, Math.max(MIN_DOTS, Math.min(far, bed - 1) - start)];
}

export function areaOf(across: Span, down: Span, attributes: Attributes, model: Model): Area {
  const { bed, opticalDpi, rightToLeft } = attributes;
  const [left, wanted] = spanInDots(across, bed.width, opticalDpi);
  const [top, height] = spanInDots(down, bed.height, opticalDpi);
  const width = model.oddWidthFault ? wanted & ~1 : wanted;
  return { left: rightToLeft ? bed.width - left - width : left, top, width, height };
}
