/**
 * Letters that look the same share a class, and are told apart here by their company: Cyrillic and
 * Greek letters from their Latin twins by the rest of the word, and Persian from Arabic by the page.
 */

import { heightOf } from "../geometry.ts";
import { median, sum } from "../statistics.ts";
import type { Mark } from "./marks.ts";

type Swaps = Readonly<Record<string, string>>;

function swaps(from: string, to: string): Swaps {
  return Object.fromEntries(Array.from(from, (letter, i) => [letter, to[i]]));
}

interface Twins {
  /** Latin letters to those that share their class, as in training/scripts.py. */
  readonly same: Swaps;
  /** Latin letters to those that they are mistaken for, and back. */
  readonly like: Swaps;
  readonly unlike: Swaps;
}

function twins(latin: string, own: string, nearLatin: string, nearOwn: string): Twins {
  const same = swaps(latin, own);
  return {
    same,
    like: { ...same, ...swaps(nearLatin, nearOwn) },
    unlike: swaps(nearOwn, nearLatin),
  };
}

const TWINS = {
  cyrillic: twins("ABEKMHOPCTXIJaeopcyxij", "АВЕКМНОРСТХІЈаеорсухіј", "bgkmnruYNR", "ьдктпгиУИЯ"),
  greek: twins("ABEZHIKMNOPTYXo", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "aiknptuvwxy", "αικηρτυνωχγ"),
};

const PERSIAN = swaps("يىك٠١٢٣٧٨٩", "ییک۰۱۲۳۷۸۹");
const CANDRA = "\u0972", CANDRA_PARTS = "\u0905\u0945";
export const PERSIAN_LETTER = /[پچژکگ۴۵۶]/;
/** As ranges, because a class of Unicode properties is slow to build, and every page needs this. */
export const ACCENTED = /[À-ÖØ-öø-ɏḀ-ỿ]/;
/** The confidence from which an accent is believed on any page. */
const SURE = 0.9;
export const VIETNAMESE_LETTER = /[ơưƠƯẠ-ỹ]/;
export const KANA = /[ぁ-ヶ]/;

const LATIN_LETTER = /^[A-Za-z]/;
/** A letter or digit of any script but Latin. */
const OWN_LETTER = /(?!\p{Script=Latin})[\p{L}\p{Nd}]/u, FIRST_OWN = "\u0370";
/** Cyrillic text numbers its centuries and chapters with Latin letters. */
const ROMAN_NUMERAL = /^(?=..)X{0,3}(IX|I{0,3})$/;
const UKRAINIAN = /[їєґi]/;
const ENLARGED = /[ВГЖЗИК-ПС-ТХ-ЯЄЉЊ]/;
/** Their heights do not tell, so they go by the letter before. */
const OVERHANGING = /[ДЙЦЩЏ]/;
/** In x-heights. Capitals have 1.3 or more. */
const MIN_CAPITAL_HEIGHT = 1.15;
/** A straight quote is taken for a curly one more often than the other way round. */
const STRAIGHT_ODDS = 0.7;
/** A Latin letter that may be a misread one of the script counts for less than a clear one. */
const LOOK_ALIKE_VOTE = 0.5;

export function hasOwnLetter(text: string): boolean {
  return text >= FIRST_OWN && OWN_LETTER.test(text);
}

function swapped(mark: Mark, by: Swaps): Mark {
  const swap = (text: string): string => (by[text[0]] ?? text[0]) + text.slice(1);
  const text = swap(mark.text);
  const alternatives = mark.alternatives.map((guess) => ({ ...guess, text: swap(guess.text) }))
    .filter((guess) => guess.text !== text);
  return { ...mark, text, alternatives };
}

/** Runs of letters, and each other mark alone. */
function runsOf(marks: readonly Mark[]): Mark[][] {
  const runs: Mark[][] = [];
  let wasLetter = false;
  for (const mark of marks) {
    const isLetter = /^\p{L}/u.test(mark.text);
    if (isLetter && wasLetter && !mark.startsWord) runs[runs.length - 1].push(mark);
    else runs.push([mark]);
    wasLetter = isLetter;
  }
  return runs;
}

/**
 * Gives each run of letters wholly to Latin or to `script`. One of twins alone goes with the words
 * beside it, and if they do not say, to the script only where that is the page's own.
 */
export function withTwinsSettled(
  marks: readonly Mark[],
  script: keyof typeof TWINS,
  isMain: boolean,
): Mark[] {
  const { same, like, unlike } = TWINS[script], runs = runsOf(marks);
  const textOf = (run: readonly Mark[]): string => run.map(({ text }) => text).join("");
  // Above 0 for the script, under 0 for Latin.
  const votes = runs.map((run) =>
    run.reduce((vote, { text, confidence }) => {
      const weight = text in same ? 0 : text in like ? LOOK_ALIKE_VOTE : 1;
      if (LATIN_LETTER.test(text)) return vote - weight * confidence;
      return hasOwnLetter(text) ? vote + confidence : vote;
    }, 0)
  );
  const isUkrainian = UKRAINIAN.test(textOf(marks));
  return runs.flatMap((run, i) => {
    const text = textOf(run);
    if (votes[i] !== 0) return run.map((mark) => swapped(mark, votes[i] > 0 ? like : unlike));
    const isNumeral = ROMAN_NUMERAL.test(text) || (text.includes("I") && !isUkrainian);
    const before = votes.findLast((vote, j) => j < i && vote !== 0) ?? 0;
    const after = votes.find((vote, j) => j > i && vote !== 0) ?? 0;
    // A Latin word's own punctuation ties it closer than a space does: ".com", "ex-".
    const isTied = (!run[0].startsWord && before < 0) ||
      (runs[i + 1]?.[0].startsWord === false && runs[i + 2]?.[0].startsWord === false && after < 0);
    const isOwn = (Math.sign(before) + Math.sign(after) || (isMain || before ? 1 : -1)) > 0;
    const isLatin = (script === "cyrillic" && isNumeral) || (isTied && votes[i + 2] <= 0) || !isOwn;
    return isLatin ? run : run.map((mark) => swapped(mark, same));
  });
}

/**
 * Most Cyrillic capitals are the small letter enlarged. One that is no taller than the line's а and
 * е, whose shapes are small letters' alone, is a small letter.
 */
export function withCaseByHeight(marks: readonly Mark[]): readonly Mark[] {
  const gauges = marks.filter(({ text }) => text === "а" || text === "е");
  if (gauges.length === 0) return marks;
  const least = MIN_CAPITAL_HEIGHT * median(gauges.map(heightOf));
  let wasSmall = false;
  return marks.map((mark) => {
    const { text, startsWord } = mark, small = text.toLowerCase();
    const isSmall = OVERHANGING.test(text)
      ? wasSmall && !startsWord
      : ENLARGED.test(text) && heightOf(mark) < least;
    wasSmall = isSmall || text !== text.toUpperCase();
    if (!isSmall) return mark;
    return {
      ...mark,
      text: small,
      alternatives: mark.alternatives.filter((one) => one.text !== small),
    };
  });
}

/** A line has straight double quotes or curly ones. Where it seems to have both, the surer stay. */
export function withQuotesAlike(marks: readonly Mark[]): readonly Mark[] {
  const weightOf = (quotes: string): number =>
    sum(marks, ({ text, confidence }) => quotes.includes(text) ? confidence : 0);
  const straight = weightOf('"'), curly = weightOf("“”");
  if (curly === 0 || straight === 0) return marks;
  return marks.map((mark) => {
    if (straight >= curly * STRAIGHT_ODDS) return swapped(mark, { "“": '"', "”": '"' });
    return swapped(mark, { '"': mark.startsWord ? "“" : "”" });
  });
}

export function isSure({ confidence }: Mark): boolean {
  return confidence >= SURE;
}

/** For a page that has shown no accents: a doubtful one is a speck, if the letter may be plain. */
export function withoutStrayAccents(marks: readonly Mark[]): readonly Mark[] {
  return marks.map((mark) => {
    if (mark.text <= "~" || isSure(mark) || !ACCENTED.test(mark.text)) return mark;
    const plain = mark.alternatives.find(({ text }) => /[A-Za-z0-9]/.test(text));
    if (!plain) return mark;
    const others = mark.alternatives.filter((other) => other !== plain);
    const accented = { text: mark.text, confidence: plain.confidence };
    return { ...mark, text: plain.text, alternatives: [accented, ...others] };
  });
}

/** The network reads Marathi's candra A in two parts, and normalising does not join them. */
export function withCandraJoined(marks: readonly Mark[]): Mark[] {
  return marks.map((mark) => ({ ...mark, text: mark.text.replace(CANDRA_PARTS, CANDRA) }));
}

export function inPersian(marks: readonly Mark[]): Mark[] {
  return marks.map((mark) => swapped(mark, PERSIAN));
}

/** The characters, with the classes that stand for them. */
export function asClasses(characters: string): string {
  const tables = [PERSIAN, TWINS.cyrillic.same, TWINS.greek.same];
  const standing = tables.flatMap((table) =>
    Object.keys(table).filter((letter) => characters.includes(table[letter]))
  );
  const parts = characters.normalize("NFD").replace(CANDRA, CANDRA_PARTS);
  return characters + parts.replace(/[^\u0900-\u097f\u1100-\u11ff]/g, "") + standing.join("");
}
