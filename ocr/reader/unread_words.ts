/**
 * Finds the words of a legible line that are in a script which its network does not know, such as an
 * Armenian name in an English sentence. Both the classifier and the network must say so. Each
 * stretch of them becomes one unknown character, which the page lists as unread.
 */

import { enclosing } from "../geometry.ts";
import { UNKNOWN } from "../page.ts";
import { mean } from "../statistics.ts";
import type { Span } from "./classify.ts";
import type { Mark } from "./marks.ts";

/** What a network makes of a foreign word is less legible than this, or less sure. */
const MAX_LEGIBILITY = 0.6, MAX_CONFIDENCE = 0.8;

/** `spans` are those of other kinds than the line was read as. */
export function withUnreadWords(marks: readonly Mark[], spans: readonly Span[]): readonly Mark[] {
  return spans.reduce((kept, { left, right }) => {
    const inside = kept.filter((mark) => mark.right > left && mark.left < right);
    const isNonsense = mean(inside.map(({ legibility = 1 }) => legibility)) < MAX_LEGIBILITY ||
      mean(inside.map(({ confidence }) => confidence)) < MAX_CONFIDENCE;
    // A line that is foreign throughout is dropped whole, and listed as unread by its strip.
    if (inside.length === 0 || 2 * inside.length > kept.length || !isNonsense) return kept;
    const gap = { ...inside[0], ...enclosing(inside), text: UNKNOWN, confidence: 0 };
    const unread = { ...gap, alternatives: [], isUnread: true };
    return kept.toSpliced(kept.indexOf(inside[0]), inside.length, unread);
  }, marks);
}
