/**
 * From the order in which a line is seen to the order in which it was typed: the inverse of the
 * Unicode bidirectional algorithm (UAX #9), for text without control characters. Each item gets a
 * letter for its class, and patterns over those letters find the runs that go against the line.
 *
 * The algorithm shows some different texts alike. A number beside a Latin word is then taken to go
 * with that word, as in "Windows 11", unless the word is a unit, as in "64 GB".
 */

/** A base character with its combining signs, or a space. */
interface Item {
  readonly text: string;
}

/** The first that matches counts. Other signs are `.`, and a bracket that ends a run becomes `B`. */
const CLASSES: readonly (readonly [letter: string, pattern: RegExp])[] = [
  ["E", /^[0-9۰-۹²³¹⁰⁴-⁹]/], // European and Persian digits
  ["N", /^[\u0660-\u0669\u066b\u066c]/], // Arabic-Indic digits and their separators
  [",", /^[,.:/\u060c]/], // within any number
  ["+", /^[+\-−]/], // within a European number
  ["%", /^[#%‰°±\u066a\p{Sc}]/u], // at either end of a European number
  ["R", /^[\u0590-\u05ff\ufb1d-\ufb4f]/], // Hebrew
  ["A", /^[\u0600-\u06ff\u0750-\u077f\u08a0-\u08ff\ufb50-\ufdff\ufe70-\ufefc]/], // Arabic
  ["L", /^[\p{L}\p{Nd}]/u],
  [" ", /^\s/],
];

const BRACKETS = "()[]{}";
const MIRRORED = `${BRACKETS}<>«»‹›≤≥`;
const UNIT = /^(?:[kKMGT]B|[kcm]?m|[km]?g|ml|[kMG]?Hz|[kM]?Wh?|mAh|dpi)$/;

const EUROPEAN_NUMBER = "%*E(?:[,+]?E|%+E)*%*";
const NUMBERS = new RegExp(`${EUROPEAN_NUMBER}|N(?:,?N)*`, "g");
/** A number counts as Latin where the letter before it, which is on its right, is Latin. */
const LATIN_RUNS = /(?:L|%*E(?=[^RA]*L))(?:[^RANB]*[LE])?(?:(?<=E)%+)?/g;
const RIGHT_TO_LEFT_RUNS = /(?:E(?:,?E)*\+?(?=[RA]))?[RAN](?:[^LB]*[RAN])?/g;

function classesOf(items: readonly Item[]): string[] {
  return items.map(({ text }) => CLASSES.find(([, pattern]) => pattern.test(text))?.[0] ?? ".");
}

/** The sign that a right-to-left run shows in place of this one. Most are their own. */
export function mirrored(text: string): string {
  const index = text.length === 1 ? MIRRORED.indexOf(text) : -1;
  return index < 0 ? text : MIRRORED[index ^ 1];
}

/** Where each pair of brackets opens and closes, from the left. */
function bracketPairs(items: readonly Item[]): [number, number][] {
  const pairs: [number, number][] = [], open: number[] = [];
  items.forEach(({ text }, at) => {
    const index = text.length === 1 ? BRACKETS.indexOf(text) : -1;
    if (index < 0) return;
    if (index % 2 === 0) return void open.push(at);
    const depth = open.findLastIndex((start) => items[start].text === mirrored(text));
    if (depth >= 0) pairs.push([open.splice(depth)[0], at]);
  });
  return pairs.sort(([a], [b]) => a - b);
}

/** For each item of right-to-left text, whether it is in a Latin run or a number. */
function findLeftToRight(items: readonly Item[]): boolean[] {
  const letters = classesOf(items);
  const between = (from: number, to?: number): string => letters.slice(from, to).join("");
  for (const [open, close] of bracketPairs(items)) {
    const inside = between(open, close);
    if (!/[LERAN]/.test(inside)) continue;
    const followsLatin = !/[RAN]/.test(inside) &&
      /(?:^|[RANB])[^ERANB]*L[^RANB]*$/.test(between(0, open));
    letters[open] = letters[close] = followsLatin ? "L" : "B";
  }
  for (
    const { index, 1: word } of between(0).matchAll(/(?<![LE][^RANB]*)(L+) E[E,]*(?![^RANB]*L)/g)
  ) {
    const end = index + word.length;
    if (UNIT.test(items.slice(index, end).map(({ text }) => text).join(""))) letters[end] = "B";
  }
  const toLatin = (run: string): string => "L".repeat(run.length);
  const resolved = between(0).replace(LATIN_RUNS, toLatin)
    // After an Arabic letter, any digits make an Arabic number, which takes no sign into itself.
    .replace(/E(?=[^LRA]*A)/g, "N")
    .replace(NUMBERS, toLatin);
  return Array.from(resolved, (letter) => letter === "L");
}

function fromRightToLeft<T extends Item>(items: readonly T[]): T[] {
  const isLeftToRight = findLeftToRight(items), logical: T[] = [];
  for (let end = items.length, start; end > 0; end = start) {
    start = end - 1;
    if (isLeftToRight[start]) {
      while (isLeftToRight[start - 1]) start--;
      logical.push(...items.slice(start, end));
    } else {
      const item = items[start], text = mirrored(item.text);
      logical.push(text === item.text ? item : { ...item, text });
    }
  }
  return logical;
}

function fromLeftToRight<T extends Item>(items: readonly T[]): T[] {
  const letters = classesOf(items), logical = [...items];
  const between = (from: number, to?: number): string => letters.slice(from, to).join("");
  for (const [open, close] of bracketPairs(items).sort(([, a], [, b]) => b - a)) {
    const inside = between(open, close);
    if (!/[LERAN]/.test(inside)) continue;
    const followsRun = !inside.includes("L") && /^[^LB]*[RA]/.test(between(close + 1)) &&
      (/[RAN]/.test(inside) || /[RA][^LB]*$/.test(between(0, open)));
    letters[open] = letters[close] = followsRun ? "R" : "B";
  }
  for (const { index, 0: { length } } of between(0).matchAll(RIGHT_TO_LEFT_RUNS)) {
    logical.splice(index, length, ...fromRightToLeft(items.slice(index, index + length)));
  }
  return logical;
}

/**
 * The items of a line, given from left to right, in logical order. A bracket or other paired sign
 * is given by the shape that is seen; in a right-to-left run it comes back as a copy of the item with
 * the other sign as its text. A lam-alef ligature is two items, the alef on the left.
 */
export function toLogicalOrder<T extends Item>(
  items: readonly T[],
  { rightToLeft = false }: { readonly rightToLeft?: boolean } = {},
): T[] {
  if (rightToLeft) return fromRightToLeft(items);
  return items.some(({ text }) => text >= "\u0590") ? fromLeftToRight(items) : [...items];
}
