/**
 * How surprising a character is after the ones before it, by one n-gram model for a script.
 * It knows nothing of case or of which digit is which, so it cannot prefer one number to another.
 */

import { gramCost, History, NGrams, symbolOf } from "./_ngrams";

/** The cost of an average character. Searches refund it, so short readings have no advantage. */
export const TYPICAL_COST = 2.4;
/** In a code, letters keep to letters and digits to digits; leaving them costs this much more. */
const CHANGE_COST = 2.5;
/** In natural-log units: however odd a character is, clear print must be able to outweigh it. */
const MAX_COST = 8.0;
/** Code and tables use signs far more freely than the prose that the model was made from. */
const MAX_SIGN_COST = 6.0;
/** The model's one symbol for digits stands for several. */
const DIGIT_COST = 1.0;

/** The shapes of classes, as in ocr/reader/language.ts. */
const OTHER = 0, SMALL = 1, CAPITAL = 2, GAP = 4, STOP = 5, COMMA = 6;
export const DIGIT = 3;

/** A byte follows for each class: its shape. */
// deno-fmt-ignore
@unmanaged
export class Language {
  file!: usize;

  get grams(): NGrams {
    return changetype<NGrams>(this.file);
  }
}

// deno-fmt-ignore
@unmanaged
export class Text extends History {
  /** The class of its last character. */
  last!: i32;
}

// @inline
export function shapeOf(language: Language, index: i32): i32 {
  return load<u8>(changetype<usize>(language) + offsetof<Language>() + index);
}

// @inline
export function isLetter(shape: i32): bool {
  return shape === SMALL || shape === CAPITAL;
}

export function setText(
  text: Text,
  before: History | null,
  last: i32,
  language: Language | null,
): void {
  text.before = before;
  text.last = last;
  text.symbol = language ? symbolOf(language.grams, last) : 0;
}

/** In natural-log units, as prose has them: what a letter's case costs after two shapes. */
function caseCost(isCapital: bool, last: i32, beforeLast: i32): f64 {
  if (last === SMALL) return isCapital ? 4.5 : 0;
  if (last === CAPITAL && beforeLast === CAPITAL) return isCapital ? 0 : 3.5;
  if (last === GAP && beforeLast === STOP) return isCapital ? 0.15 : 2;
  if (last === GAP && beforeLast === COMMA) return isCapital ? 1.5 : 0.25;
  return 0.4;
}

/** What can be expected of a word that mixes letters and digits. */
export function costInCode(language: Language, text: Text, next: i32): f64 {
  const shape = shapeOf(language, next), last = shapeOf(language, text.last);
  const isChange = shape !== last && last !== GAP && shape !== GAP;
  return TYPICAL_COST + (isChange ? CHANGE_COST : 0) + (shape === OTHER ? CHANGE_COST : 0);
}

/** The negative log of the chance of class `next` after `text`. */
export function costInProse(language: Language, text: Text, next: i32): f64 {
  const shape = shapeOf(language, next), grams = language.grams;
  const beforeLast = text.before ? changetype<Text>(text.before).last : 0;
  // How long a row of zeros or signs is, is for the eye alone to say.
  if (next === text.last && next === beforeLast && !isLetter(shape)) return TYPICAL_COST;
  const limit = shape === OTHER ? MAX_SIGN_COST : MAX_COST;
  const cost = min(gramCost(grams, text, symbolOf(grams, next)), limit);
  if (!isLetter(shape)) return shape === DIGIT ? cost + DIGIT_COST : cost;
  const last = shapeOf(language, text.last);
  return cost + caseCost(shape === CAPITAL, last, shapeOf(language, beforeLast));
}
