/** Limits decoding to a set of characters. */

import { FRAME_STEP, type Frames, RANKS, SPACE } from "./frames.ts";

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
