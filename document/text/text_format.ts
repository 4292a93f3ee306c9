import type { Line } from "../../ocr/page.ts";
import { SCRIPTS } from "../../ocr/scripts.ts";
import type { Sheet, WriterOptions } from "../writer.ts";

/** A format that is a head, a body for each page and a tail. */
export interface TextFormat {
  readonly head?: string;
  readonly between?: string;
  readonly tail?: string;
  /** `ordinal` counts the pages of the document from 1. */
  readonly body: (sheet: Sheet, ordinal: number, options: WriterOptions) => string;
  /** UTF-8 by default. */
  readonly encode?: (text: string) => Uint8Array;
  /** The same format with indentation and columns kept, if it is one that can keep them. */
  withSpacing?(): Promise<TextFormat>;
}

/** A confidence as a whole percentage. */
export function percent(confidence: number): number {
  return Math.round(100 * confidence);
}

export function rounded(value: number, digits: number): number {
  return Number(value.toFixed(digits));
}

export interface Writing {
  /** In BCP 47. Without a language, it is an undetermined one in the line's script. */
  readonly lang: string;
  readonly dir: "ltr" | "rtl";
}

export function writingOf({ script = "latin" }: Line, { language }: WriterOptions): Writing {
  const { code, rightToLeft } = SCRIPTS[script];
  return { lang: language ?? `und-${code}`, dir: rightToLeft ? "rtl" : "ltr" };
}
