/** Limits decoding to a set of characters. */

import { UNKNOWN } from "../page.ts";
import { FRAME_STEP, type Frames, RANKS, SPACE } from "./frames.ts";
import type { Mark } from "./marks.ts";
import { type Description, STAND_IN } from "./model.ts";
import { RAISED } from "./raised.ts";
import { asClasses } from "./spelling.ts";

/** A glyph is taken for an allowed character that is at least this part as likely as the best. */
const MIN_RESEMBLANCE = 0.002;

/**
 * Gives the chance of the classes that are not allowed to the likeliest one that is, so a doubtful S
 * becomes a 5. Where none comes near, the frame is left alone: its glyph is outside the set.
 */
export function restrict(frames: Frames, isAllowed: (index: number) => boolean): void {
  for (let start = 0; start < frames.length; start += FRAME_STEP) {
    const ranks = Array.from({ length: RANKS }, (_, rank) => ({
      index: frames[start + 2 * rank],
      chance: frames[start + 2 * rank + 1],
    }));
    const barred = ranks.filter(({ index }) => index > SPACE && !isAllowed(index));
    const heir = ranks.find(({ index }) => index > SPACE && isAllowed(index));
    if (!heir || barred.length === 0 || heir.chance < MIN_RESEMBLANCE * barred[0].chance) continue;
    for (const rank of barred) {
      heir.chance += rank.chance;
      rank.chance = 0;
    }
    ranks.sort((a, b) => b.chance - a.chance);
    frames.set(ranks.flatMap(({ index, chance }) => [index, chance]), start);
  }
}

/** A raised digit is let through as a plain one. */
function lowered(text: string): string {
  return RAISED.includes(text) ? text.normalize("NFKC") : text;
}

/** Whether a class of the model may give one of the characters. */
export function classFilter(
  { classes, table }: Description,
  characters: string,
): (index: number) => boolean {
  const allowed = asClasses(characters);
  const usesTable = table !== "" && Array.from(characters).some((one) => table.includes(one));
  return (index) => {
    const text = classes[index - 1];
    return text === STAND_IN
      ? usesTable
      : allowed.includes(text) || allowed.includes(lowered(text));
  };
}

/** Puts `UNKNOWN` for each character that has no name, or that is not among `characters`. */
export function withinSet(marks: readonly Mark[], characters?: string): readonly Mark[] {
  const isAllowed = (text: string): boolean =>
    text !== STAND_IN && (!characters || Array.from(text).every((one) => characters.includes(one)));
  return marks.map((mark) => {
    if (isAllowed(mark.text) && mark.alternatives.length === 0) return mark;
    const alternatives = mark.alternatives.filter(({ text }) => isAllowed(text));
    const text = [mark.text, lowered(mark.text)].find(isAllowed);
    return { ...mark, alternatives, ...text ? { text } : { text: UNKNOWN, confidence: 0 } };
  });
}
