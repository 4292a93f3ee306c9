/** The structures of SANE's C interface as plain data. saned sends the same ones over its wire. */

export const TYPE = { bool: 0, int: 1, fixed: 2, string: 3, button: 4, group: 5 } as const;
export const CONSTRAINT = { none: 0, range: 1, words: 2, strings: 3 } as const;
export const ACTION = { get: 0, set: 1, auto: 2 } as const;
export const INFO = { inexact: 1, reloadOptions: 2, reloadParameters: 4 } as const;
export const STATUS = { good: 0, cancelled: 2, eof: 5 } as const;

export const WORD_BYTES = 4;

/** The room for a user name or a password, with its final NUL. */
export const CREDENTIAL_BYTES = 128;

export interface RawDevice {
  readonly name: string;
  readonly vendor: string;
  readonly model: string;
  readonly type: string;
}

export type RawConstraint =
  | { readonly min: number; readonly max: number; readonly step: number }
  | readonly number[]
  | readonly string[];

/** Numbers are 32-bit words, fixed-point ones unscaled. A null string is given as an empty one. */
export interface Descriptor {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly type: number;
  readonly unit: number;
  /** Of the value, in bytes. */
  readonly size: number;
  readonly capabilities: number;
  readonly constraint?: RawConstraint;
}

/** Words or a string. A button has no words. */
export type RawValue = readonly number[] | string;

/** A call of `sane_control_option`. */
export interface Control {
  readonly index: number;
  readonly action: number;
  readonly type: number;
  readonly size: number;
  readonly value: RawValue;
}

export interface ControlResult {
  readonly info: number;
  readonly value: RawValue;
}

/** In the order of the C structure. */
export type RawParameters = readonly [
  format: number,
  lastFrame: number,
  bytesPerLine: number,
  pixelsPerLine: number,
  lines: number,
  depth: number,
];

/** The text before the first NUL. The standard says Latin-1; today's drivers write UTF-8. */
export function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0), text = end < 0 ? bytes : bytes.subarray(0, end);
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(text);
  } catch {
    return new TextDecoder("latin1").decode(text);
  }
}

/** A C string: as long as it needs, or else cut or padded to `size` bytes. */
export function encodeText(text: string, size?: number): Uint8Array<ArrayBuffer> {
  const encoded = new TextEncoder().encode(text);
  const bytes = new Uint8Array(size ?? encoded.length + 1);
  bytes.set(encoded.subarray(0, Math.max(0, bytes.length - 1)));
  return bytes;
}
