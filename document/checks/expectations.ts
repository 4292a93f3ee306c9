/** Checks on the text of pages: what must be there, and what must not. */

import type { Character, Page } from "../../ocr/page.ts";
import { inNfc } from "../nfc.ts";
import { searchTerm } from "./folding.ts";
import { SearchedText, type Sighting } from "./searched_text.ts";

export type { Sighting };

export type Expectation =
  | { readonly kind: "expect" | "reject"; readonly text: string }
  | { readonly kind: "expect-regex"; readonly pattern: RegExp };

export interface CheckOptions {
  /** How many characters may be wrong, missing or extra in a text that counts as found. */
  readonly tolerance?: number;
  /** Expected text counts only if each of its characters has this confidence, from 0 to 1. */
  readonly minConfidence?: number;
}

export interface Verdict {
  readonly expectation: Expectation;
  readonly holds: boolean;
  /** The match, or the nearest thing to one. */
  readonly sighting?: Sighting;
  /** Why a rejection that holds proves little: some print was not read, or there is no text at all. */
  readonly caveat?: "unread" | "no-text";
}

function textsOf(
  pages: readonly Page[],
  reading: (character: Character) => string,
): SearchedText[] {
  return pages.map(inNfc).flatMap(({ blocks, barcodes = [] }, index) => [
    SearchedText.ofLines(blocks.flatMap(({ lines }) => lines), index, reading),
    ...barcodes.map((barcode) => SearchedText.ofBarcode(barcode, index)),
  ]);
}

/** A placeholder has no confidence, and the guess that it replaced is its first alternative. */
function bestGuess({ text, confidence, alternatives }: Character): string {
  return confidence === 0 ? alternatives[0]?.text ?? text : text;
}

export function caveatOf(pages: readonly Page[]): Pick<Verdict, "caveat"> {
  if (pages.some(({ unread }) => unread?.length)) return { caveat: "unread" };
  const hasText = pages.some(({ blocks, barcodes }) => blocks.length > 0 || barcodes?.length);
  return hasText ? {} : { caveat: "no-text" };
}

/**
 * A text counts as found if it is on any of the pages, in print or in a barcode. Case matters;
 * spacing and line breaks do not. A number matches only as a whole, and where it is in doubt what
 * makes the whole, as in `10 000`, the check fails.
 */
export function check(
  pages: readonly Page[],
  expectations: readonly Expectation[],
  { tolerance = 0, minConfidence = 0 }: CheckOptions = {},
): Verdict[] {
  const texts = textsOf(pages, ({ text }) => text);
  let guessed: SearchedText[] | undefined;
  const sightingsOf = (expectation: Expectation): Sighting[] => {
    if (expectation.kind === "expect-regex") {
      return texts.flatMap((text) => text.match(expectation.pattern));
    }
    const wanted = searchTerm(expectation.text);
    return expectation.kind === "expect"
      ? texts.flatMap((text) => text.find(wanted, tolerance, "one"))
      : [...texts, ...guessed ??= textsOf(pages, bestGuess)]
        .flatMap((text) => text.find(wanted, tolerance, "several"));
  };
  return expectations.map((expectation) => {
    const sightings = sightingsOf(expectation)
      .sort((a, b) => a.edits - b.edits || b.confidence - a.confidence);
    const matches = sightings.filter(({ edits }) => edits <= tolerance);
    if (expectation.kind === "reject") {
      const holds = matches.length === 0;
      return { expectation, holds, sighting: matches[0], ...holds ? caveatOf(pages) : {} };
    }
    const sure = matches.find(({ confidence }) => confidence >= minConfidence);
    return { expectation, holds: sure !== undefined, sighting: sure ?? sightings[0] };
  });
}
