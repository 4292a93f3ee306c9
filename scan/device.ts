/** The one interface that every backend implements and every front end uses. */

import type { Resolution } from "../image/raster.ts";
import type { AUTO, Option, OptionValue, SetResult } from "./option.ts";

/** Frame formats by their SANE codes. From "text" on, the bytes are not rows of samples. */
export const FRAME_CODES = {
  gray: 0,
  rgb: 1,
  red: 2,
  green: 3,
  blue: 4,
  text: 10,
  jpeg: 11,
  g31d: 12,
  g32d: 13,
  g42d: 14,
} as const;

/** A format that has no name here goes by its code. */
export type FrameFormat = keyof typeof FRAME_CODES | number;

export function frameCode(format: FrameFormat): number {
  return typeof format === "number" ? format : FRAME_CODES[format];
}

export function frameFormatOf(code: number): FrameFormat {
  const names = Object.keys(FRAME_CODES) as (keyof typeof FRAME_CODES)[];
  return names.find((name) => FRAME_CODES[name] === code) ?? code;
}

/** Whether a frame of this format is rows of samples. */
export function holdsSamples(format: FrameFormat): boolean {
  return typeof format === "string" && FRAME_CODES[format] <= FRAME_CODES.blue;
}

/**
 * The shape of a frame: a whole page, or one colour of it. Unlike in SANE's C interface, 16-bit
 * samples are always big-endian. At depth 1, a set bit is black in a grey frame and bright in a
 * colour frame, and an RGB frame interleaves its colours byte by byte.
 */
export interface FrameParameters {
  readonly format: FrameFormat;
  /** False while more colours of the same page follow. */
  readonly lastFrame: boolean;
  /** May be more than the pixels need; the rest of each line is padding. */
  readonly bytesPerLine: number;
  readonly pixelsPerLine: number;
  /** Null where the height is only known at the end. */
  readonly lines: number | null;
  readonly depth: number;
  /** Where the device knows better than its options what it has scanned at. */
  readonly resolution?: Resolution;
}

export interface DeviceInfo {
  /** What `openDevice` takes, such as `test:0`. */
  readonly name: string;
  readonly vendor: string;
  readonly model: string;
  readonly type: string;
}

/**
 * An open scanner. Calls fail with a `ScanError`. Await each call before making the next, except
 * `cancel` and `close`, which may come at any time.
 */
export interface Device {
  readonly name: string;
  /** The options as they stand; up to date when `set` returns. */
  readonly options: readonly Option[];
  /** When it last answered, by `performance.now()`, on a device whose calls wait for a whole file. */
  readonly progressAt?: number;
  get(name: string): Promise<OptionValue>;
  set(name: string, value: OptionValue | typeof AUTO): Promise<SetResult>;
  /** An estimate of the next frame; exact during a scan. */
  parameters(): Promise<FrameParameters>;
  /** Begins the next frame: the next colour of this page, or the next page. */
  start(): Promise<FrameParameters>;
  /**
   * Fills some of the buffer and returns how much, or null at the end of the frame. A device that
   * is polled may return 0, for nothing yet.
   */
  read(buffer: Uint8Array): Promise<number | null>;
  /**
   * Ends the job, finished or not; a pending `start` or `read` fails as "cancelled". It is called
   * after the last page, not between pages, and does nothing on an idle device.
   */
  cancel(): Promise<void>;
  /** Cancels any job and releases the device. */
  close(): Promise<void>;
}

export function findOption(device: Device, name: string): Option | undefined {
  return device.options.find((option) => option.name === name);
}

/** An option's value, or undefined if the device has no such option or it cannot be read now. */
export async function currentValue(device: Device, name: string): Promise<OptionValue | undefined> {
  const option = findOption(device, name);
  return option?.active && option.readable ? await device.get(name) : undefined;
}

/** Whether the device has this option, and it can be set now. */
export function isSettable(device: Device, name: string): boolean {
  const option = findOption(device, name);
  return option !== undefined && option.active && option.settable;
}

/** The values that an option can be set to now, if they are a list. */
export function choicesOf<T extends string | number>(device: Device, name: string): readonly T[] {
  const constraint = findOption(device, name)?.constraint;
  return isSettable(device, name) && Array.isArray(constraint) ? constraint : [];
}
