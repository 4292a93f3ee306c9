/**
 * When the proofreader is asked. It knows only crisp type, and so can tell a 0 from an O, or rn from
 * m, by a hair's width. On a crisp page it takes the recogniser's place, and reads all of a line that
 * cannot be guessed. It finds worn print illegible, so a few words tell it what kind a page is.
 */

import { BLANK, FRAME_STEP, type Frames } from "./frames.ts";
import { baselineAt, type Strip } from "./line_image.ts";
import type { Description } from "./model.ts";

/** A letter beside a digit, a long number, or a sign that prose does without. */
const UNGUESSABLE = /\d\p{L}|\p{L}\d|(\d[^\p{L}\d]{0,2}){5}|[=|{}<>_\\~@]/u;
/** The proofreader's legibility from which type is crisp. */
export const CRISP = 0.8;
/** In text heights: enough to judge a page by. */
const PROBE_LENGTH = 14;

/** Whether the likeliest text of these frames is a code, a long number or program text. */
export function isUnguessable(frames: Frames, { classes }: Description): boolean {
  let text = "";
  for (let at = 0; at < frames.length; at += FRAME_STEP) {
    const best = frames[at];
    if (best !== BLANK && best !== frames[at - FRAME_STEP]) text += classes[best - 1];
  }
  return UNGUESSABLE.test(text);
}

/** The start of a strip of middling length, since the longest is often a heading or a rule. */
export function probeOf(strips: readonly Strip[]): Strip {
  const strip = strips[strips.length - 1 >> 1], { left, size } = strip;
  const right = Math.min(strip.right, left + PROBE_LENGTH * size);
  return { ...strip, right, baseline: [baselineAt(strip, left), baselineAt(strip, right)] };
}
