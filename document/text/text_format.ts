import type { Sheet } from "../writer.ts";

/** A format that is a head, a body for each page and a tail. */
export interface TextFormat {
  readonly head?: string;
  readonly between?: string;
  readonly tail?: string;
  /** `ordinal` counts the pages of the document from 1. */
  readonly body: (sheet: Sheet, ordinal: number) => string;
  /** UTF-8 by default. */
  readonly encode?: (text: string) => Uint8Array;
}

/** A confidence as a whole percentage. */
export function percent(confidence: number): number {
  return Math.round(100 * confidence);
}

export function rounded(value: number, digits: number): number {
  return Number(value.toFixed(digits));
}
