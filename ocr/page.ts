/** What recognition yields. Positions are pixels of the input image, from its top left corner. */

import type { Resolution } from "../image/raster.ts";
import type { Script } from "./scripts.ts";

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** The upright rectangle of whole pixels that encloses something. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** The text of a character that is there but is none of those that were allowed. */
export const UNKNOWN = "\ufffd";

/** One possible reading. */
export interface Guess {
  readonly text: string;
  /** The estimated chance, from 0 to 1, that the reading is right. */
  readonly confidence: number;
}

export interface Character extends Guess {
  readonly box: Box;
  /** Other readings worth a thought, likeliest first. Usually there are none. */
  readonly alternatives: readonly Guess[];
}

/** Its confidence is the chance that all its characters are right. */
export interface Word extends Guess {
  readonly box: Box;
  readonly characters: readonly Character[];
  readonly bold: boolean;
  readonly italic: boolean;
  /** Whether a line is drawn through it. Absent from pages that older releases stored. */
  readonly struck?: boolean;
}

/** Its text is its words with single spaces; its confidence is the mean of its characters'. */
export interface Line extends Guess {
  readonly box: Box;
  readonly words: readonly Word[];
  /** Where the baseline starts and ends. On a turned page it may run in any direction. */
  readonly baseline: readonly [Point, Point];
  /** The height of capitals and ascenders above the baseline: about 0.7 of the font size. */
  readonly textHeight: number;
  /** Words are in logical order, whatever its direction. Where it is absent, it is Latin. */
  readonly script?: Script;
}

/** Lines that follow each other in one column. Its confidence is the mean of its characters'. */
export interface Block {
  readonly box: Box;
  readonly confidence: number;
  readonly lines: readonly Line[];
}

export interface Barcode {
  readonly kind: "qr" | "data-matrix" | "code-128" | "code-39" | "ean-13" | "ean-8";
  readonly text: string;
  readonly box: Box;
}

/** Degrees clockwise. */
export type Orientation = 0 | 90 | 180 | 270;

export interface Page {
  readonly width: number;
  readonly height: number;
  /** As the input states it. */
  readonly resolution?: Resolution;
  /** The clockwise turn that sets the input upright. */
  readonly orientation: Orientation;
  /** Degrees by which the lines of the upright page are tilted clockwise. */
  readonly skew: number;
  /** In reading order. */
  readonly blocks: readonly Block[];
  /** What looks like print and was not read. Absent from pages that older releases stored. */
  readonly unread?: readonly Box[];
  /** From the top down. Absent unless they were looked for, which the engine itself does not do. */
  readonly barcodes?: readonly Barcode[];
}

/** The page as plain text: a line for each line, and an empty one between blocks. */
export function pageText({ blocks }: Page): string {
  return blocks.map(({ lines }) => lines.map(({ text }) => `${text}\n`).join("")).join("\n");
}
