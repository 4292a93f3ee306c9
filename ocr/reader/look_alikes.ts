/**
 * Tells characters of one shape apart by measuring their ink against others of their line, which
 * lie further off than a network sees. Only crisp type has edges exact enough for this.
 */

import { heightOf, widthOf } from "../geometry.ts";
import { median } from "../statistics.ts";
import type { Mark } from "./marks.ts";
import { hasFixedPitch } from "./pitch.ts";

/** In widths of a zero. In proportional faces an O has 1.15 or more. */
const MAX_ZERO_WIDTH = 1.09;
/** Capitals that are only larger small letters, and small letters that give the x-height. */
const ENLARGED = "COSVWXZ", GAUGES = "aemnru";
/** In x-heights. Capitals have 1.3 or more. */
const MAX_SMALL_HEIGHT = 1.12, MIN_CAPITAL_HEIGHT = 1.27;
/** How sure a character is that was chosen by measuring. */
const MEASURED_CONFIDENCE = 0.8;

function asOther(mark: Mark, text: string): Mark {
  const alternatives = [{ text: mark.text, confidence: 1 - MEASURED_CONFIDENCE }];
  return { ...mark, text, confidence: MEASURED_CONFIDENCE, alternatives };
}

function isDigit(mark?: Mark): boolean {
  return mark !== undefined && mark.text >= "0" && mark.text <= "9";
}

/** An O beside a digit is a zero if it is no wider than the line's zeros. */
export function withZerosByWidth(marks: readonly Mark[]): readonly Mark[] {
  const isSuspect = ({ text, startsWord }: Mark, i: number): boolean =>
    text === "O" &&
    ((!startsWord && isDigit(marks[i - 1])) || (isDigit(marks[i + 1]) && !marks[i + 1].startsWord));
  if (!marks.some(isSuspect) || hasFixedPitch(marks) !== false) return marks;
  const zeros = marks.filter(({ text }) => text === "0");
  const gauges = zeros.length > 0 ? zeros : marks.filter(({ text }) => /[2-9]/.test(text));
  if (gauges.length === 0) return marks;
  const most = MAX_ZERO_WIDTH * median(gauges.map(widthOf));
  return marks.map((mark, i) =>
    isSuspect(mark, i) && widthOf(mark) <= most ? asOther(mark, "0") : mark
  );
}

/**
 * A C that is as low as the small letters of its word is a c. The reverse holds only for a
 * word that stands alone: in a paragraph, the line above often adds to a letter's height.
 */
export function withCaseByWord(marks: readonly Mark[]): readonly Mark[] {
  const result = [...marks];
  for (let first = 0, end = 1; first < marks.length; first = end++) {
    while (end < marks.length && !marks[end].startsWord) end++;
    let xHeight = Infinity;
    for (let i = first; i < end; i++) {
      // The arm of a capital reaches over the next letter, and is taken for part of it.
      const isClear = i === first || marks[i - 1].text >= "a";
      if (isClear && GAUGES.includes(marks[i].text)) {
        xHeight = Math.min(xHeight, heightOf(marks[i]));
      }
    }
    const { text } = marks[first], capital = text.toUpperCase();
    const isTall = heightOf(marks[first]) >= MIN_CAPITAL_HEIGHT * xHeight;
    if (
      end - first === marks.length && isTall && text !== capital && capital.length === 1 &&
      ENLARGED.includes(capital)
    ) {
      result[first] = asOther(marks[first], capital);
    }
    for (let i = first; i < end && xHeight < Infinity; i++) {
      const mark = marks[i];
      if (ENLARGED.includes(mark.text) && heightOf(mark) <= MAX_SMALL_HEIGHT * xHeight) {
        result[i] = asOther(mark, mark.text.toLowerCase());
      }
    }
  }
  return result;
}
