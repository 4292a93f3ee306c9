/** Decides which of the words that were read a page already has as text, so that none is added twice. */

import { grown } from "../../../ocr/geometry.ts";
import type { Line, Word } from "../../../ocr/page.ts";
import type { ReadOptions } from "../../read.ts";
import type { Amendment } from "../amending/amendment.ts";
import type { PageParts } from "./page_parts.ts";
import { Areas, lettersOf, likeness, rectOf } from "./placed_word.ts";

/** The share of a word's box that other text must cover to be the same word, however it is spelled. */
export const MIN_COVER = 0.3;
/** The share of their pairs of letters in which two readings of one word agree. */
const MIN_LIKENESS = 0.5;
/** In text heights: how far an invisible word strays from its ink on a tilted page. */
const MAX_STRAY = 4;
/** A line counts as known if this share of it is. Readers differ on dashes, specks and spaces. */
const KNOWN_SHARE = 0.6;
/** What a line must come to where it may as well be an icon, a rule or a speck. */
const MIN_LETTERS = 3, MIN_CONFIDENCE = 0.85;

/** Whether typed text says the same in the same place, as a caption over its own picture does. */
export function repeats(word: Word, typed: Areas): boolean {
  const there = typed.within(rectOf(word.box)).map(({ text }) => text).join("");
  return typed.cover(word.box) >= MIN_COVER && likeness(word.text, there) >= MIN_LIKENESS;
}

export interface Changes extends Pick<Amendment, "replaces"> {
  readonly added: readonly Word[];
}

function lengthOf(words: readonly Word[]): number {
  return words.reduce((sum, { text }) => sum + text.length, 0);
}

function isScrap({ text, confidence }: Line): boolean {
  return lettersOf(text).length < MIN_LETTERS || confidence < MIN_CONFIDENCE;
}

/** Whether the page itself, and not just an annotation, shows typed text. */
function isTyped({ typed, garbled }: PageParts): boolean {
  return [...typed, ...garbled].some(({ objects }) => objects.length > 0);
}

function replaced(parts: PageParts, rule: ReadOptions["existingText"]): Changes["replaces"] {
  if (rule === "force") return "all";
  if (rule !== "redo" || parts.hidden.length === 0) return undefined;
  // Some programs hide their layer under the scan. That can go only if no other text must stay.
  if (!isTyped(parts)) return "all";
  return parts.hidden.some(({ hasInk }) => !hasInk) ? "invisible" : undefined;
}

/** What a page gains of the lines that were read from its print, and what it gives up for them. */
export function changesTo(
  parts: PageParts,
  lines: readonly Line[],
  rule: ReadOptions["existingText"],
): Changes {
  const replaces = replaced(parts, rule), scans = new Areas(parts.scans);
  const layer = Areas.of(
    parts.hidden.filter(({ hasInk }) => !replaces || (replaces !== "all" && hasInk)),
  );
  const drawn = [...parts.mute, ...parts.garbled.map(({ word }) => rectOf(word.box))];
  const taken = new Areas(replaces === "all" ? [] : drawn);
  const isCovered = ({ box }: Word): boolean => layer.cover(box) + taken.cover(box) >= MIN_COVER;
  const fresh = lines.filter(({ words, textHeight }) => {
    const reach = MAX_STRAY * textHeight;
    const isKnown = (word: Word): boolean =>
      isCovered(word) ||
      layer.within(grown(rectOf(word.box), reach, reach)).some(({ text }) => text === word.text);
    return lengthOf(words.filter(isKnown)) < KNOWN_SHARE * lengthOf(words);
  });
  // What an earlier reader passed over on a page that it read, it may have had reason to.
  const wasRead = 2 * fresh.length <= lines.length, hasType = isTyped(parts);
  const isDoubtful = ({ box }: Line): boolean =>
    wasRead || (hasType && scans.cover(box) < MIN_COVER);
  const added = fresh.filter((line) => !isDoubtful(line) || !isScrap(line))
    .flatMap(({ words }) => words.filter((word) => !isCovered(word)));
  return { added, replaces };
}
