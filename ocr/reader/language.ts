/** A script's language model, as kernels/assembly/_language.ts takes it. */

import type { Address, Workspace } from "../kernels/workspace.ts";
import { checkNGrams } from "./ngrams.ts";

const OTHER = 0, SMALL = 1, CAPITAL = 2, DIGIT = 3, GAP = 4, STOP = 5, COMMA = 6;
const SIGN_SHAPES: Readonly<Record<string, number>> = { " ": GAP, ".": STOP, ",": COMMA };
/** As ranges, because a class of Unicode properties is slow to build. */
const ANY_DIGIT = /[0-9٠-٩۰-۹०-९๐-๙]/;

function shapeOf(char: string): number {
  if (char !== char.toLowerCase()) return CAPITAL;
  if (char !== char.toUpperCase()) return SMALL;
  return ANY_DIGIT.test(char) ? DIGIT : SIGN_SHAPES[char] ?? OTHER;
}

export class Language {
  /** The address of the n-grams, then the shape of each class. */
  readonly record: Uint8Array;

  constructor(workspace: Workspace, file: Address, alphabet: readonly string[]) {
    checkNGrams(workspace, file);
    this.record = new Uint8Array([0, 0, 0, 0, OTHER, ...alphabet.map(shapeOf)]);
    new DataView(this.record.buffer).setUint32(0, file, true);
  }
}
