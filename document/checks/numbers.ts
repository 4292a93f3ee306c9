/** Where the numbers of a text lie, so that a check does not match a part of one. */

const DIGITS = String.raw`\p{Nd}+`, SEPARATOR = "[.,'\u066b\u066c]";
/** A minus or a bare decimal point counts only where a word starts: in `A-5` it is a hyphen. */
const LEAD = String.raw`(?:(?<![^\s(:=\p{Sc}])(?:-\.?|\.))?`;
const RUN = new RegExp(`${LEAD}${DIGITS}(?:${SEPARATOR}${DIGITS})*[⁰¹²³⁴-⁹]*`, "gu");

/** At most one separator; or groups of thousands, as in India too, and then a fraction. */
const QUANTITY = new RegExp(
  String.raw`^-?(?:\p{Nd}*|\p{Nd}{1,3}(?:(${SEPARATOR})(?:\p{Nd}{2}\1)*\p{Nd}{3})+)` +
    `(?:${SEPARATOR}${DIGITS})?$`,
  "u",
);
const DATE = /^(?:\d\d?\.\d\d?\.\d{4}|\d{4}\.\d\d?\.\d\d?|\d\d\.\d\d\.\d\d)$/;

/** Stands for a space that is narrow enough to lie within a number. */
export const NARROW_SPACE = "\u202f";
const SPACED_THOUSANDS = new RegExp(
  String.raw`(?<![\p{L}\d.,:/])\d{1,3}(?:${NARROW_SPACE}\d{3})+(?!\d)`,
  "gu",
);

/**
 * The indices of the code points that continue a number. `inDoubt` says what to make of digits that
 * may be one number or several: `10 000`, `1.2.3`, `1,2,3` and `10⁶`.
 */
export function insideNumbers(text: readonly string[], inDoubt: "one" | "several"): Set<number> {
  // One UTF-16 unit for each code point, so that indices agree.
  const flat = text.map((char) => char.length === 1 ? char : "?").join("");
  const inside = new Set<number>();
  const join = ({ index, 0: { length } }: RegExpExecArray, offset = 0): void => {
    for (let at = 1; at < length; at++) inside.add(offset + index + at);
  };
  for (const run of flat.matchAll(RUN)) {
    if (QUANTITY.test(run[0]) || (inDoubt === "one" && !DATE.test(run[0]))) join(run);
    else for (const digits of run[0].matchAll(/\p{Nd}+/gu)) join(digits, run.index);
  }
  if (inDoubt === "one") { for (const run of flat.matchAll(SPACED_THOUSANDS)) join(run); }
  return inside;
}
