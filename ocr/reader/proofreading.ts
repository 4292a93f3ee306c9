/**
 * When the crisp scout and the proofreader are asked. They know only crisp type, and so can tell a 0
 * from an O, or rn from m, by a hair's width. On a crisp page they take the places of the scout and
 * the recogniser. They find worn print illegible, so a few words tell them what kind a page is.
 */

import { BLANK, FRAME_STEP, type Frames } from "./frames.ts";
import { baselineAt, type Strip } from "./line_image.ts";
import type { LineReading } from "./line_reader.ts";
import type { Description } from "./model.ts";
import { FRAME_WIDTH, type Network } from "./network.ts";

/** A letter beside a digit, a long number, or a sign that prose does without. */
const UNGUESSABLE = /\d[a-zà-öø-ɏ]|[a-zà-öø-ɏ]\d|(\d[^a-zà-öø-ɏ\d]{0,2}){6}|\( ?\)|[=|{}<>_\\~@]/i;
/** The legibility from which a line is crisp, and the least that any of its characters may have. */
export const CRISP = { mean: 0.85, least: 0.5 };
/** In text heights: enough to judge a page by. */
const PROBE_LENGTH = 14;
/**
 * In frames to a character. Touching letters need frames to part, and Times has only 2.5; with much
 * more, a wide letter is read twice.
 */
const ROOMY_PITCH = 3.1;
const MAX_STRETCH = 1.25;
/** A smaller change of stretch is not worth its time. */
const MIN_CHANGE = 1.08;
/** The letters that run into their neighbours, and what they then look like. */
const TOUCHING = /^[fihlmnrt]$/;
/** The chance of a runner-up from which two of them may have been taken for one. */
const MIN_TOUCHING_DOUBT = 0.02;
/** Fewer say nothing of the pitch. */
const MIN_PITCH_CHARACTERS = 5;

/** Whether the likeliest text of these frames is a code, a long number or program text. */
export function isUnguessable(frames: Frames, { classes }: Description): boolean {
  let text = "";
  for (let at = 0; at < frames.length; at += FRAME_STEP) {
    const best = frames[at];
    if (best !== BLANK && best !== frames[at - FRAME_STEP]) text += classes[best - 1];
  }
  return UNGUESSABLE.test(text);
}

/** The stretch that gives type its ROOMY_PITCH, if it has `pitch` at `stretch`. */
function roomy(pitch: number, stretch: number): number {
  return Math.min(Math.max(stretch * ROOMY_PITCH / pitch, 1), Math.max(MAX_STRETCH, stretch));
}

/** The stretch for a page's usual type, from the reading of its probe. */
export function stretchOf(
  { marks, strip }: LineReading,
  { textHeight, squeeze }: Description,
): number {
  if (marks.length < MIN_PITCH_CHARACTERS) return 1;
  const characters = marks.length + marks.filter(({ startsWord }) => startsWord).length - 1;
  const columns = (marks[marks.length - 1].right - marks[0].left) / strip.size * textHeight *
    squeeze;
  const stretch = roomy(columns / FRAME_WIDTH / characters, 1);
  return stretch >= MIN_CHANGE ** 2 ? stretch : 1;
}

/** Another stretch for a line: less if it is far too wide, more if it is narrow and in doubt. */
export function betterStretch(
  scout: Network,
  count: number,
  description: Description,
  stretch: number,
): number | undefined {
  const frames = scout.frames(count);
  // Code is often in a wider face than the prose around it, and is read worse for being widened.
  if (isUnguessable(frames, description)) {
    return stretch > 1 && stretch <= MAX_STRETCH ? 1 : undefined;
  }
  const { classes } = description;
  const mayTouch = (index: number): boolean => TOUCHING.test(classes[index - 1]);
  let first = 0, last = 0, characters = 0, hasDoubt = false;
  for (let frame = 0, at = 0; at < frames.length; frame++, at += FRAME_STEP) {
    hasDoubt ||= scout.isDoubtful(count, frame, MIN_TOUCHING_DOUBT) &&
      mayTouch(frames[at] || frames[at + 2]);
    if (frames[at] === BLANK || frames[at] === frames[at - FRAME_STEP]) continue;
    if (characters++ === 0) first = frame;
    last = frame;
  }
  if (characters < MIN_PITCH_CHARACTERS) return undefined;
  const better = roomy((last - first) / (characters - 1), stretch);
  const isOff = better * MIN_CHANGE ** 2 <= stretch || (hasDoubt && better >= stretch * MIN_CHANGE);
  return isOff ? better : undefined;
}

/** The start of a strip of middling length, since the longest is often a heading or a rule. */
export function probeOf(strips: readonly Strip[]): Strip {
  const strip = strips[strips.length - 1 >> 1], { left, size } = strip;
  const right = Math.min(strip.right, left + PROBE_LENGTH * size);
  return { ...strip, right, baseline: [baselineAt(strip, left), baselineAt(strip, right)] };
}
