/** A line through a word hides the bar of an e, and gives one to an o. The network is sure all the same. */

import { FRAME_STEP, type Frames, probabilityAt } from "./frames.ts";
import type { Look } from "./look.ts";
import type { Description } from "./model.ts";
import { STRUCK } from "./network.ts";

/** The part of its chance that the one letter leaves to the other, for the language model to choose. */
const SHARED = 0.15;

export function doubtStruckLetters(
  frames: Frames,
  trait: Look["trait"],
  { classes }: Description,
): void {
  const e = classes.indexOf("e") + 1, o = classes.indexOf("o") + 1;
  for (let frame = 0, at = 0; at < frames.length; frame++, at += FRAME_STEP) {
    if ((frames[at] !== e && frames[at] !== o) || trait(frame, STRUCK) <= 0) continue;
    const other = e + o - frames[at], share = SHARED * frames[at + 1];
    // Beside a stronger runner-up the word is in doubt already.
    if (frames[at + 3] >= share) continue;
    const given = probabilityAt(frames, frame, other);
    // The other letter moves up to second place, from its own or from the last.
    let rank = at + 2;
    while (frames[rank] !== other && rank < at + FRAME_STEP - 2) rank += 2;
    frames.copyWithin(at + 4, at + 2, rank);
    frames.set([frames[at + 1] - share, other, given + share], at + 1);
  }
}
