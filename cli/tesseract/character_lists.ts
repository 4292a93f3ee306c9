/** Tesseract's white and black lists. Callers count on nothing outside them being in the result. */

import { type Page, UNKNOWN, type Word } from "../../ocr/page.ts";
import { canRead } from "../../ocr/reader/alphabets.ts";
import type { Script } from "../../ocr/scripts.ts";
import type { Parameters } from "./command_line.ts";
import { textOf } from "./parameters.ts";

function everyCharacter(scripts?: readonly Script[]): string[] {
  return Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code))
    .filter((character) => canRead(character, scripts));
}

/** Undefined where there is no list. */
export function allowedCharacters(
  parameters: Parameters,
  scripts?: readonly Script[],
): string | undefined {
  const white = textOf(parameters, "tessedit_char_whitelist");
  const black = textOf(parameters, "tessedit_char_blacklist");
  if (!white && !black) return undefined;
  return (white ? [...white] : everyCharacter(scripts)).filter((one) => !black.includes(one))
    .join("") + textOf(parameters, "tessedit_char_unblacklist");
}

/** The page without the characters that resemble no allowed one, and how many those were. */
export function withoutUnknown(page: Page): { readonly page: Page; readonly leftOut: number } {
  let leftOut = 0;
  const cleaned = (text: string): string => text.replaceAll(UNKNOWN, "").replace(/ +/g, " ").trim();
  const known = (word: Word): Word[] => {
    const characters = word.characters.filter(({ text }) => text !== UNKNOWN);
    leftOut += word.characters.length - characters.length;
    return characters.length > 0 ? [{ ...word, characters, text: cleaned(word.text) }] : [];
  };
  const blocks = page.blocks.map((block) => ({
    ...block,
    lines: block.lines
      .map((line) => ({ ...line, words: line.words.flatMap(known), text: cleaned(line.text) }))
      .filter(({ words }) => words.length > 0),
  })).filter(({ lines }) => lines.length > 0);
  return { page: { ...page, blocks }, leftOut };
}
