/** Checks on the text of pages: what must be there, and what must not. */

import type { Box, Character, Page } from "../../ocr/page.ts";
import { boxAround } from "../../ocr/assemble.ts";
import { nearestMatch } from "./nearest_match.ts";

export type Expectation =
  | { readonly kind: "expect" | "reject"; readonly text: string }
  | { readonly kind: "expect-regex"; readonly pattern: RegExp };

export interface CheckOptions {
  /** How many characters may be wrong, missing or extra in a text that counts as found. */
  readonly tolerance?: number;
  /** Expected text counts only if each of its characters has this confidence, from 0 to 1. */
  readonly minConfidence?: number;
}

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

export interface Verdict {
  readonly expectation: Expectation;
  readonly holds: boolean;
  /** The match, or the nearest thing to one. */
  readonly sighting?: Sighting;
}

/** Nobody types curly quotes into a test, and a line break in a picture is a matter of layout. */
function plain(text: string): string {
  return text.normalize("NFC").replace(/[‘’]/g, "'").replace(/[“”„]/g, '"').replace(/[–—]/g, "-")
    .replace(/\s+/g, " ");
}

/** A page's text as one line, with the character behind each of its UTF-16 units. */
class PageText {
  text = "";
  private readonly owners: (Character | undefined)[] = [];

  constructor(page: Page, private readonly pageIndex: number) {
    for (const word of page.blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words)) {
      if (this.text) this.append(" ");
      for (const character of word.characters) this.append(plain(character.text), character);
    }
  }

  private append(text: string, owner?: Character): void {
    this.text += text;
    while (this.owners.length < this.text.length) this.owners.push(owner);
  }

  sighting(start: number, end: number, edits: number): Sighting[] {
    const characters = this.owners.slice(start, end).filter((owner) => owner !== undefined);
    if (characters.length === 0) return [];
    const confidence = characters.reduce((least, one) => Math.min(least, one.confidence), 1);
    const text = this.text.slice(start, end), { pageIndex } = this;
    return [{ text, pageIndex, box: boxAround(characters), confidence, edits }];
  }

  /** Every match within the tolerance; or else the nearest. */
  find(wanted: string, tolerance: number): Sighting[] {
    const found: Sighting[] = [];
    const search = (from: number, to: number): void => {
      const { start, end, edits } = nearestMatch(this.text.slice(from, to), wanted);
      if (edits > tolerance && found.length > 0) return;
      found.push(...this.sighting(from + start, from + end, edits));
      if (edits > tolerance || start === end) return;
      search(from, from + start);
      search(from + end, to);
    };
    search(0, this.text.length);
    return found;
  }

  match(pattern: RegExp): Sighting[] {
    const everywhere = new RegExp(pattern, `${pattern.flags.replace("g", "")}g`);
    return [...this.text.matchAll(everywhere)]
      .flatMap(({ index, 0: text }) => this.sighting(index, index + text.length, 0));
  }
}

/** A text counts as found if it is on any of the pages. Case matters; spacing between words does not. */
export function check(
  pages: readonly Page[],
  expectations: readonly Expectation[],
  { tolerance = 0, minConfidence = 0 }: CheckOptions = {},
): Verdict[] {
  const texts = pages.map((page, index) => new PageText(page, index));
  return expectations.map((expectation) => {
    const sightings = texts.flatMap((text) =>
      expectation.kind === "expect-regex"
        ? text.match(expectation.pattern)
        : text.find(plain(expectation.text).trim(), tolerance)
    ).sort((a, b) => a.edits - b.edits || b.confidence - a.confidence);
    const matches = sightings.filter(({ edits }) => edits <= tolerance);
    if (expectation.kind === "reject") {
      return { expectation, holds: matches.length === 0, sighting: matches[0] };
    }
    const sure = matches.find(({ confidence }) => confidence >= minConfidence);
    return { expectation, holds: sure !== undefined, sighting: sure ?? sightings[0] };
  });
}
