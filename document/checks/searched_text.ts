/** A page's text as one line in which to search, with the character behind each code point. */

import { boxAround } from "../../ocr/assemble.ts";
import type { Barcode, Box, Character, Line, Word } from "../../ocr/page.ts";
import { folded, isUnspaced } from "./folding.ts";
import { nearestMatch } from "./nearest_match.ts";
import { insideNumbers, NARROW_SPACE } from "./numbers.ts";

/** A stretch of the recognised text. */
export interface Sighting {
  readonly text: string;
  /** Counted from 0 in the pages that were checked. */
  readonly pageIndex: number;
  readonly box: Box;
  /** The lowest among its characters. */
  readonly confidence: number;
  /** Its distance from the text that was sought. */
  readonly edits: number;
}

type Owner = Pick<Character, "box" | "confidence">;

/** In text heights. A space is about half as wide as capitals are high; table cells lie further apart. */
const MAX_GAP_IN_NUMBER = 0.8;

function gapBetween({ box: a }: Word, { box: b }: Word): number {
  return Math.max(
    b.x - a.x - a.width,
    a.x - b.x - b.width,
    b.y - a.y - a.height,
    a.y - b.y - b.height,
  );
}

export class SearchedText {
  private readonly chars: string[] = [];
  private readonly owners: (Owner | undefined)[] = [];
  /** Hyphens and spaces that may be there only because a line ends, or that say nothing. */
  private readonly optional = new Set<number>();
  private readonly narrowSpaces = new Set<number>();

  private constructor(private readonly pageIndex: number) {}

  /** `reading` says what a character counts as. */
  static ofLines(
    lines: readonly Line[],
    pageIndex: number,
    reading: (character: Character) => string,
  ): SearchedText {
    const text = new SearchedText(pageIndex), breaks: number[] = [];
    for (const { words, textHeight } of lines) {
      words.forEach((word, i) => {
        const { length } = text.chars;
        if (length > 0 && text.chars[length - 1] !== " ") {
          text.append(" ");
          if (i === 0) breaks.push(length);
          else if (gapBetween(words[i - 1], word) < MAX_GAP_IN_NUMBER * textHeight) {
            text.narrowSpaces.add(length);
          }
        }
        for (const character of word.characters) text.append(reading(character), character);
      });
    }
    for (const at of breaks) text.softenBreak(at);
    return text.withIdleSpaces();
  }

  static ofBarcode({ text: content, box }: Barcode, pageIndex: number): SearchedText {
    const text = new SearchedText(pageIndex);
    text.append(content, { box, confidence: 1 });
    return text.withIdleSpaces();
  }

  /** Every match within the tolerance; or else the nearest. */
  find(wanted: readonly string[], tolerance: number, inDoubt: "one" | "several"): Sighting[] {
    const { chars, optional, narrowSpaces } = this, found: Sighting[] = [];
    const joined = insideNumbers(
      chars.map((char, at) => narrowSpaces.has(at) ? NARROW_SPACE : char),
      inDoubt,
    );
    const stretches = [[0, chars.length]];
    for (const [from, to] of stretches) {
      const { start, end, edits } = nearestMatch(chars, wanted, { from, to, optional, joined });
      if (edits > tolerance && found.length > 0) continue;
      found.push(...this.sighting(start, end, edits));
      if (edits <= tolerance && start < end) stretches.push([from, start], [end, to]);
    }
    return found;
  }

  /** Matches in the text as it stands, without its optional spaces, and without its hyphens too. */
  match(pattern: RegExp): Sighting[] {
    const { chars, optional } = this;
    const everywhere = new RegExp(pattern, `${pattern.flags.replace("g", "")}g`);
    return (optional.size > 0 ? ["", " ", " -"] : [""]).flatMap((dropped) => {
      const kept = [...chars.keys()].filter((at) =>
        !(optional.has(at) && dropped.includes(chars[at]))
      );
      const indexOfUnit = kept.flatMap((at) => chars[at].length === 1 ? [at] : [at, at]);
      return [...kept.map((at) => chars[at]).join("").matchAll(everywhere)]
        .filter(([text]) => text !== "")
        .flatMap(({ index, 0: { length } }) =>
          this.sighting(indexOfUnit[index], indexOfUnit[index + length - 1] + 1, 0)
        );
    });
  }

  private append(text: string, owner?: Owner): void {
    for (const char of folded(text)) {
      this.chars.push(char);
      this.owners.push(owner);
    }
  }

  /** A line may end within a word: after a hyphen, or between the syllables of Korean. */
  private softenBreak(at: number): void {
    const [beforeLast = " ", last, next = " "] = [-2, -1, 1].map((step) => this.chars[at + step]);
    const isHyphenated = last === "-" && beforeLast !== " ";
    if (isHyphenated || /^\p{sc=Hangul}{2}$/u.test(last + next)) this.optional.add(at);
    if (isHyphenated && /^[\p{L}\p{M}]\p{L}$/u.test(beforeLast + next)) this.optional.add(at - 1);
  }

  private withIdleSpaces(): this {
    this.chars.forEach((char, at, chars) => {
      if (char === " " && (isUnspaced(chars[at - 1] ?? "") || isUnspaced(chars[at + 1] ?? ""))) {
        this.optional.add(at);
      }
    });
    return this;
  }

  private sighting(start: number, end: number, edits: number): Sighting[] {
    const owners = this.owners.slice(start, end).filter((owner) => owner !== undefined);
    if (owners.length === 0) return [];
    const confidence = owners.reduce((least, one) => Math.min(least, one.confidence), 1);
    const text = this.chars.slice(start, end).join(""), { pageIndex } = this;
    return [{ text, pageIndex, box: boxAround(owners), confidence, edits }];
  }
}
