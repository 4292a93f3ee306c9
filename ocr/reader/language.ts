/**
 * How surprising a character is after the ones before it, by one n-gram model for a script.
 * It knows nothing of case or of which digit is which, so it cannot prefer one number to another.
 */

import type { Address, Workspace } from "../kernels/workspace.ts";
import { type History, NGrams } from "./ngrams.ts";

/** The cost of an average character. Searches refund it, so short readings have no advantage. */
export const TYPICAL_COST = 2.4;
/** In a code, letters keep to letters and digits to digits; leaving them costs this much more. */
const CHANGE_COST = 2.5;
/** In natural-log units: however odd a character is, clear print must be able to outweigh it. */
const MAX_COST = 8;
/** Code and tables use signs far more freely than the prose that the model was made from. */
const MAX_SIGN_COST = 6;
/** The model's one symbol for digits stands for several. */
const DIGIT_COST = 1;

const OTHER = 0, SMALL = 1, CAPITAL = 2, DIGIT = 3, GAP = 4, STOP = 5, COMMA = 6;
const SIGN_SHAPES: Readonly<Record<string, number>> = { " ": GAP, ".": STOP, ",": COMMA };

/** In natural-log units, for a small letter and for a capital, as prose has them. */
const CASE_COSTS = {
  afterSmall: [0, 4.5],
  afterCapitals: [3.5, 0],
  afterStop: [2, 0.15],
  afterComma: [0.25, 1.5],
  elsewhere: [0.4, 0.4],
} as const;

/** What a letter's case costs, given the two characters before it. */
function caseCost(shape: number, last: number, beforeLast: number): number {
  const which = shape === CAPITAL ? 1 : 0;
  if (last === SMALL) return CASE_COSTS.afterSmall[which];
  if (last === CAPITAL && beforeLast === CAPITAL) return CASE_COSTS.afterCapitals[which];
  if (last === GAP && beforeLast === STOP) return CASE_COSTS.afterStop[which];
  if (last === GAP && beforeLast === COMMA) return CASE_COSTS.afterComma[which];
  return CASE_COSTS.elsewhere[which];
}

function shapeOf(char: string): number {
  if ((char >= "0" && char <= "9") || (char >= "٠" && /\p{Nd}/u.test(char))) return DIGIT;
  if (char !== char.toLowerCase()) return CAPITAL;
  return char !== char.toUpperCase() ? SMALL : SIGN_SHAPES[char] ?? OTHER;
}

export interface Prior {
  /** The negative log of the chance of class `next` after `history`. */
  cost(history: History, next: number): number;
}

export class Language implements Prior {
  /** What can be expected of a word that mixes letters and digits. */
  readonly ofCodes: Prior = {
    cost: (history, next) => {
      const shape = this.shapes[next], last = this.shapes[history.class];
      const isChange = shape !== last && last !== GAP && shape !== GAP;
      return TYPICAL_COST + (isChange ? CHANGE_COST : 0) + (shape === OTHER ? CHANGE_COST : 0);
    },
  };
  private readonly grams: NGrams;
  private readonly shapes: readonly number[];

  constructor(workspace: Workspace, file: Address, alphabet: readonly string[]) {
    this.grams = new NGrams(workspace, file, alphabet.length + 1);
    this.shapes = [OTHER, ...Array.from(alphabet, shapeOf)];
  }

  isDigit(index: number): boolean {
    return this.shapes[index] === DIGIT;
  }

  isLetter(index: number): boolean {
    return this.shapes[index] === SMALL || this.shapes[index] === CAPITAL;
  }

  cost(history: History, next: number): number {
    const { shapes } = this, shape = shapes[next];
    // How long a row of zeros or signs is, is for the eye alone to say.
    const isRow = next === history.class && next === history.before?.class;
    if (isRow && !this.isLetter(next)) return TYPICAL_COST;
    const cost = Math.min(
      this.grams.cost(history, next),
      shape === OTHER ? MAX_SIGN_COST : MAX_COST,
    );
    if (shape === DIGIT) return cost + DIGIT_COST;
    if (shape !== SMALL && shape !== CAPITAL) return cost;
    return cost + caseCost(shape, shapes[history.class], shapes[history.before?.class ?? 0]);
  }
}
