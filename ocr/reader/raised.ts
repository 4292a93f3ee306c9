/**
 * Reads raised digits again at full size. In their line they are a dozen rows tall, which is enough
 * to see that they are there, and too little to tell a 6 from an 8.
 */

import { enclosing, heightOf } from "../geometry.ts";
import type { Strip } from "./line_image.ts";
import type { Mark } from "./marks.ts";

export const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";
export const DIGITS = "0123456789";

/** A raised digit is taken for one of these. */
const RINGS = "°º";
/** In text heights. A degree sign has about 0.4. */
const MIN_DIGIT_HEIGHT = 0.48;
/** The confidence from which a digit is believed over a ring. */
const SURE_DIGIT = 0.9;

/** An ordinal sign is as tall as a digit, so it counts only after one. */
function mayBeRaised(mark: Mark, { size }: Strip, followsRaised: boolean): boolean {
  return RAISED.includes(mark.text) ||
    ((mark.text === "°" || (followsRaised && mark.text === "º")) &&
      heightOf(mark) >= MIN_DIGIT_HEIGHT * size);
}

function raise<Item extends { readonly text: string }>(guess: Item): Item {
  return { ...guess, text: RAISED[Number(guess.text)] };
}

/** `readDigits` reads a strip as plain digits. */
export function withRaisedReread(
  marks: readonly Mark[],
  line: Strip,
  readDigits: (strip: Strip) => readonly Mark[],
): readonly Mark[] {
  const result = [...marks];
  for (let first = 0, end = 0; first < marks.length; first = ++end) {
    while (end < marks.length && mayBeRaised(marks[end], line, end > first)) end++;
    if (end === first) continue;
    const { left, top, right, bottom } = enclosing(marks.slice(first, end));
    const strip = { ...line, left, right, baseline: [bottom, bottom], size: bottom - top };
    const digits = readDigits(strip).filter((digit) =>
      digit.left + digit.right > 2 * left && digit.left + digit.right < 2 * right
    );
    if (digits.length !== end - first) continue;
    digits.forEach((digit, i) => {
      const { text, confidence } = raise(digit), old = marks[first + i];
      if (!DIGITS.includes(digit.text) || text === old.text) return;
      // Enlarged, a true ring reads as a zero.
      const isBetter = RINGS.includes(old.text)
        ? confidence >= SURE_DIGIT && (digit.text !== "0" || digits.length > 1)
        : confidence >= old.confidence;
      if (!isBetter) return;
      const alternatives = digit.alternatives.filter((one) => DIGITS.includes(one.text)).map(raise);
      result[first + i] = { ...old, text, confidence, alternatives };
    });
  }
  return result;
}
