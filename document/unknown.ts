import { type Character, type Page, UNKNOWN } from "../ocr/page.ts";

export interface Doubt {
  /** A character with less confidence than this counts as unknown. */
  readonly certainty: number;
  /** What stands for an unknown character. */
  readonly placeholder: string;
}

/** The page with a placeholder for each unknown character, whose guess becomes an alternative. */
export function withPlaceholders(page: Page, { certainty, placeholder }: Doubt): Page {
  const isUnknown = ({ text, confidence }: Character): boolean =>
    text === UNKNOWN || confidence < certainty;
  const replaced = (character: Character): Character => {
    if (!isUnknown(character)) return character;
    const { text, confidence, box } = character,
      guess = text === UNKNOWN ? [] : [{ text, confidence }];
    return {
      text: placeholder,
      confidence: 0,
      box,
      alternatives: [...guess, ...character.alternatives],
    };
  };
  const blocks = page.blocks.map((block) => ({
    ...block,
    lines: block.lines.map((line) => {
      if (!line.words.some(({ characters }) => characters.some(isUnknown))) return line;
      const words = line.words.map((word) => {
        const characters = word.characters.map(replaced);
        return { ...word, characters, text: characters.map(({ text }) => text).join("") };
      });
      return { ...line, words, text: words.map(({ text }) => text).filter(Boolean).join(" ") };
    }),
  }));
  return { ...page, blocks };
}
