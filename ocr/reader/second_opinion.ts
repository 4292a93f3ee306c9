/**
 * The scout reads a whole line cheaply, and the recogniser reads again the words that it doubts.
 * The two place a character a frame or so apart, so their readings are joined only inside spaces.
 */

import { BLANK, FRAME_STEP, type Frames, SPACE } from "./frames.ts";
import type { Pair } from "./models.ts";
import { FRAME_MULTIPLE, type Network } from "./network.ts";

/**
 * A runner-up as likely as this makes the scout's word worth reading again. On worn print faint
 * doubts are everywhere and the recogniser shares them; on crisp type they are rare and telling.
 * In a code no language model can mend what is missed.
 */
export const MIN_DOUBT = { worn: 0.1, crisp: 0.04, code: 0.01, always: 0 };
/** Frames that the recogniser sees on either side of a doubtful word. */
const CONTEXT = 7;
/** Past this share of a line, reading all of it costs little more and reads better. */
const MAX_SHARE = 0.7;
/** How many frames apart the two may put one space. */
const MAX_SHIFT = 3;

/** The frames between two sure spaces. A line has one before its first frame and after its last. */
interface Stretch {
  readonly before: number;
  after: number;
}

/** Words that lie close together are read in one go. */
function stretchesOver(words: Int32Array): Stretch[] {
  const stretches: Stretch[] = [];
  for (let at = 0; at < words.length; at += 2) {
    const last = stretches.at(-1), before = words[at], after = words[at + 1];
    if (last && before - last.after < 2 * CONTEXT) last.after = after;
    else stretches.push({ before, after });
  }
  return stretches;
}

/** Whether the second reading has the space at `frame` too, with no letter between the two. */
function sharesSpace(second: Frames, frame: number): boolean {
  return [-1, 1].some((direction) => {
    for (let shift = 0; shift <= MAX_SHIFT; shift++) {
      const best = second[(frame + direction * shift) * FRAME_STEP];
      if (best !== BLANK) return best === SPACE;
    }
    return false;
  });
}

/** Returns false if the readings do not fit together. */
function reread(
  scout: Network,
  recogniser: Network,
  models: Pair,
  count: number,
  { before, after }: Stretch,
): boolean {
  const length = Math.min(
    count,
    Math.ceil((after - before + 2 * CONTEXT) / FRAME_MULTIPLE) * FRAME_MULTIPLE,
  );
  const first = Math.min(Math.max(before - CONTEXT, 0), count - length);
  const second = recogniser.readPartOf(models.recogniser, scout, first, length);
  const fits = (space: number): boolean =>
    space < 0 || space === count || sharesSpace(second, space - first);
  if (!fits(before) || !fits(after)) return false;
  scout.adopt(recogniser, before + 1 - first, before + 1, after - before - 1);
  return true;
}

/** Replaces what the scout made of the line in its input, wholly or where it is in doubt. */
export function takeSecondOpinion(
  scout: Network,
  recogniser: Network,
  models: Pair,
  count: number,
  minDoubt: number,
): void {
  const stretches = minDoubt > MIN_DOUBT.always
    ? stretchesOver(scout.doubtfulWords(models.scout, count, minDoubt))
    : [{ before: -1, after: count }];
  const cost = stretches.reduce((sum, { before, after }) => sum + after - before + 2 * CONTEXT, 0);
  if (
    cost < MAX_SHARE * count &&
    stretches.every((one) => reread(scout, recogniser, models, count, one))
  ) {
    return;
  }
  reread(scout, recogniser, models, count, { before: -1, after: count });
}
