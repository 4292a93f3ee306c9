/** Unicode's composed form, in which people type, and so search. */

import { boxAround } from "../ocr/assemble.ts";
import type { Character, Line, Page, Word } from "../ocr/page.ts";

function composedWord(word: Word): Word {
  const characters: Character[] = [];
  for (const character of word.characters) {
    const last = characters.at(-1), text = character.text.normalize();
    if (last && (last.text + text).normalize() !== last.text + text) {
      characters[characters.length - 1] = {
        text: (last.text + text).normalize(),
        confidence: last.confidence * character.confidence,
        box: boxAround([last, character]),
        alternatives: [],
      };
    } else characters.push({ ...character, text });
  }
  return { ...word, text: word.text.normalize(), characters };
}

function isComposed({ text }: Line): boolean {
  return text === text.normalize();
}

/** The page with its text in NFC. Characters that compose become one. */
export function inNfc(page: Page): Page {
  if (page.blocks.every(({ lines }) => lines.every(isComposed))) return page;
  const composed = (line: Line): Line => ({
    ...line,
    text: line.text.normalize(),
    words: line.words.map(composedWord),
  });
  return {
    ...page,
    blocks: page.blocks.map((block) => ({ ...block, lines: block.lines.map(composed) })),
  };
}
