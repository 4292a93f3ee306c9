/** How far a reading is from the truth, by each of the measures in docs/figures.md. */

/** Summed over the pages of a set, so that a long page counts for more. */
export interface Score {
  readonly wrong: number;
  readonly total: number;
}

/** Removes what transcriptions differ in: quotes, dashes, hyphenation, spacing, marks without ink. */
export function normalised(text: string): string {
  return text.normalize("NFKC")
    .replace(/[‘’`]/g, "'").replace(/[“”„]|''/g, '"').replace(/[–—‐¬]/g, "-")
    .replace(/[\u200b-\u200f\u202a-\u202e\u0640]/g, "")
    .replace(/(?<=[\p{L}\p{N}_])-[ \t]*\n\s*(?=[\p{L}\p{N}_])/gu, "")
    .replace(/\s+/g, " ").replace(/-+/g, "-").replace(/ (?=[;:!?»])|(?<=«) /g, "").trim();
}

/** The Levenshtein distance, in code points, of the length of the truth. */
function edits(truth: string, text: string): Score {
  const [wanted, read] = [truth, text].map((it) =>
    Int32Array.from(it, (char) => char.codePointAt(0)!)
  );
  const row = Int32Array.from({ length: wanted.length + 1 }, (_, i) => i);
  for (const char of read) {
    for (let i = 1, diagonal = row[0]++; i < row.length; i++) {
      const changed = diagonal + (wanted[i - 1] === char ? 0 : 1);
      diagonal = row[i];
      row[i] = Math.min(changed, row[i] + 1, row[i - 1] + 1);
    }
  }
  return { wrong: row[wanted.length], total: wanted.length };
}

function counts(words: readonly string[]): Map<string, number> {
  const counted = new Map<string, number>();
  for (const word of words) counted.set(word, (counted.get(word) ?? 0) + 1);
  return counted;
}

/** 1 − F1 over the words in any order. */
function bagOfWords(truth: string, text: string, word: RegExp): Score {
  const wanted = truth.match(word) ?? [], read = text.match(word) ?? [], found = counts(read);
  let shared = 0;
  for (const [one, count] of counts(wanted)) shared += Math.min(count, found.get(one) ?? 0);
  const total = wanted.length + read.length;
  return { wrong: total - 2 * shared, total };
}

/** The truth's words that are nowhere in the text, whatever its case and spaces. */
function phrasesMissed(truth: string, text: string): Score {
  const wanted = truth.toUpperCase().match(/\S+/g) ?? [], read = unspaced(text.toUpperCase());
  let wrong = 0;
  for (const [one, count] of counts(wanted)) {
    wrong += Math.max(count - read.split(one).length + 1, 0);
  }
  return { wrong, total: wanted.length };
}

function unspaced(text: string): string {
  return text.replaceAll(" ", "");
}

const WORD = /[\p{L}\p{N}]+/gu;

/** Each takes normalised text. */
export const MEASURES: Readonly<Record<string, (truth: string, text: string) => Score>> = {
  "characters": edits,
  "characters, no spaces": (truth, text) => edits(unspaced(truth), unspaced(text)),
  "words": (truth, text) => bagOfWords(truth, text, WORD),
  "words, any case": (truth, text) => bagOfWords(truth.toUpperCase(), text.toUpperCase(), WORD),
  "words with punctuation": (truth, text) => bagOfWords(truth, text, /\S+/g),
  "phrases": phrasesMissed,
};

export function percentWrong(scores: readonly Score[]): number {
  const sum = (key: keyof Score): number => scores.reduce((all, score) => all + score[key], 0);
  return 100 * sum("wrong") / Math.max(sum("total"), 1);
}
