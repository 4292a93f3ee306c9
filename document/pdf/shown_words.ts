/**
 * The words of a line as its text layer shows them, from left to right. A PDF holds text in the
 * order in which it is seen, and readers turn right-to-left text round again, code point by code point.
 */

import type { Box, Character, Line, Word } from "../../ocr/page.ts";

/** Along the line. */
export interface Extent {
  readonly left: number;
  readonly right: number;
}

/** Text that is stretched evenly. */
export interface Run extends Extent {
  readonly text: string;
}

type Measure = (box: Box) => Extent;

const RIGHT_TO_LEFT = /[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;
/** In ems: a narrower gap than this, beside a part of a word, is no space. */
const MIN_SPACE = 0.2;

function extentOf(parts: readonly Extent[]): Extent {
  return {
    left: parts.reduce((least, { left }) => Math.min(least, left), Infinity),
    right: parts.reduce((most, { right }) => Math.max(most, right), -Infinity),
  };
}

function directionOf({ text }: Character): "rtl" | "ltr" | undefined {
  return RIGHT_TO_LEFT.test(text) ? "rtl" : /[\p{L}\p{N}]/u.test(text) ? "ltr" : undefined;
}

/** Letters of one direction keep their order whatever their boxes, which overlap in joined writing. */
function piecesOf(word: Word, across: Measure): (Run & { readonly word: Word })[] {
  const groups: Character[][] = [];
  for (const character of word.characters) {
    const group = groups.at(-1), direction = directionOf(character);
    if (group && direction && direction === directionOf(group[0])) group.push(character);
    else groups.push([character]);
  }
  return groups.map((group) => {
    const typed = group.map(({ text }) => text).join("");
    const text = directionOf(group[0]) === "rtl" ? [...typed].reverse().join("") : typed;
    return { ...extentOf(group.map(({ box }) => across(box))), text, word };
  });
}

/** A word may lie in two places: in "(New York)" within Hebrew, the first bracket is right of York. */
function bidirectionalWords(words: readonly Word[], across: Measure, em: number): Run[] {
  const pieces = words.flatMap((word) => piecesOf(word, across))
    .sort((a, b) => a.left + a.right - b.left - b.right);
  const starts = pieces.filter(({ word }, i) => word !== pieces[i - 1]?.word);
  const places = Map.groupBy(starts, ({ word }) => word);
  const shown: Run[] = [];
  pieces.forEach((piece, i) => {
    const last = shown.at(-1), before = pieces[i - 1]?.word;
    const areWhole = [piece.word, before].every((word) => places.get(word)?.length === 1);
    if (
      last && (piece.word === before || (!areWhole && piece.left - last.right < MIN_SPACE * em))
    ) {
      shown[shown.length - 1] = { ...extentOf([last, piece]), text: last.text + piece.text };
    } else shown.push(piece);
  });
  return shown;
}

/** Such a word may be a whole line, of wide and narrow characters, so each pair starts at its ink. */
function pairsOf({ characters }: Word, across: Measure): Run[] {
  const count = characters.length >> 1;
  return Array.from({ length: count }, (_, i) => {
    const pair = characters.slice(2 * i, i + 1 < count ? 2 * i + 2 : undefined);
    const text = pair.map(({ text }) => text).join("");
    return { text, ...extentOf(pair.map(({ box }) => across(box))) };
  });
}

/**
 * What lies between spaces, each as runs that follow each other without a gap. `across` gives the
 * extent of a box along the line, and `em` is the font's size in that measure.
 */
export function shownWords(line: Line, across: Measure, em: number): Run[][] {
  const words = line.words.filter(({ text }) => text !== "");
  if (RIGHT_TO_LEFT.test(line.text)) return bidirectionalWords(words, across, em).map((it) => [it]);
  return words.map((word) =>
    UNSPACED.test(word.text) && word.characters.length > 1
      ? pairsOf(word, across)
      : [{ text: word.text, ...across(word.box) }]
  );
}
