/**
 * Finds typed text that does not map to the characters that it shows. Most gives itself away by
 * codes that are no characters. For the rest, a few words of each font are read from the page.
 */

import type { Raster } from "../../../image/raster.ts";
import { boxAround } from "../../../ocr/assemble.ts";
import type { Engine } from "../../../ocr/engine.ts";
import { grown, type Rect } from "../../../ocr/geometry.ts";
import { mean } from "../../../ocr/statistics.ts";
import { piecesOf } from "./merge.ts";
import { lettersOf, likeness, rectOf } from "./placed_word.ts";
import type { TypedWord } from "./typed_text.ts";

/** Controls, private use, unassigned codes, and the sign for an unknown one. */
const NO_CHARACTER = /[\p{Cc}\p{Co}\p{Cn}\ufffd]/u;
/** A shorter sample proves nothing, and a longer one only takes time. In characters. */
const MIN_SAMPLE = 8, FULL_SAMPLE = 30;
/** A reading that is less sure, or much shorter, may be of a script or of signs that the engine lacks. */
const MIN_CONFIDENCE = 0.9, MIN_LENGTH_SHARE = 0.6;
/** Unrelated texts share fewer pairs of letters than this, and a poor reading shares more. */
const MAX_LIKENESS = 0.25;
/** Their capitals can be read as Latin ones, wrongly and yet with confidence. */
const LOOKS_LATIN = /[\p{sc=Cyrillic}\p{sc=Greek}]/u;
/** In text heights. More would take in the next line. */
const MARGIN = 0.25;

/** A part of the page with nothing on it but its typed words. */
export type InkFinder = (part: Rect) => Raster;

function textOf(words: readonly TypedWord[]): string {
  return words.map(({ word }) => word.text).join("");
}

function sampleOf(words: readonly TypedWord[]): TypedWord[] {
  const longest = piecesOf(words).reduce((a, b) => textOf(b).length > textOf(a).length ? b : a);
  let length = 0;
  return longest.filter(({ word }) =>
    (length += word.text.length) - word.text.length < FULL_SAMPLE
  );
}

/** Remembers the fonts of one file. */
export class FontJudge {
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly engine: Engine) {}

  /** Those of the words whose characters are wrong. */
  async garbled(words: readonly TypedWord[], inkIn: InkFinder): Promise<Set<TypedWord>> {
    const garbled = new Set(words.filter(({ word }) => NO_CHARACTER.test(word.text)));
    const rest = words.filter((word) => !garbled.has(word));
    for (const [name, set] of Map.groupBy(rest, ({ font }) => font.name)) {
      const misleads = this.verdicts.get(name) ?? await this.misleads(sampleOf(set), inkIn);
      // Fonts without a name cannot be told from those of another page.
      if (name && misleads !== undefined) this.verdicts.set(name, misleads);
      if (misleads) { for (const word of set) garbled.add(word); }
    }
    return garbled;
  }

  /** Undefined if the sample does not tell. */
  private async misleads(
    sample: readonly TypedWord[],
    inkIn: InkFinder,
  ): Promise<boolean | undefined> {
    const typed = textOf(sample), margin = MARGIN * sample[0].size;
    if (typed.length < MIN_SAMPLE) return undefined;
    if (LOOKS_LATIN.test(typed)) return false;
    const ink = rectOf(boxAround(sample.map(({ word }) => word)));
    const { blocks } = await this.engine.recognise(inkIn(grown(ink, margin, margin)));
    const read = blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words)
      .flatMap(({ characters }) => characters);
    const text = read.map(({ text }) => text).join("");
    if (likeness(text, typed) > MAX_LIKENESS && text !== "") return false;
    const isSure = mean(read.map(({ confidence }) => confidence)) >= MIN_CONFIDENCE &&
      lettersOf(text).length >= MIN_LENGTH_SHARE * typed.length;
    return isSure || undefined;
  }
}
