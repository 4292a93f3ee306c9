/** Reads the ranks that _classes.ts leaves, and finds the frames that are in doubt. */

import { exp, RANKS } from "./_classes";

export const BLANK = 0, SPACE = 1;

/** With a letter this likely on both sides of a frame, a blank there would make two of it. */
const MIN_REPEAT: f32 = 0.1;
/** Any trace of a letter that the scout has no name for makes its word worth reading again. */
const MIN_STAND_IN: f32 = 0.005;

/** The class at a rank, of which 0 is the best. */
// @inline
export function classAt(frames: usize, frame: i32, rank: i32): i32 {
  return <i32> load<f32>(frames + (frame * RANKS + rank) * 8);
}

// @inline
export function chanceAt(frames: usize, frame: i32, rank: i32): f32 {
  return load<f32>(frames + (frame * RANKS + rank) * 8, 4);
}

/** Whether a frame's best class is that of another frame, which may be outside the line. */
// @inline
export function isSameAs(frames: usize, count: i32, frame: i32, other: i32): bool {
  return <u32> other < <u32> count && classAt(frames, other, 0) === classAt(frames, frame, 0);
}

/** 0 outside the line. */
export function chanceOf(frames: usize, count: i32, frame: i32, wanted: i32): f32 {
  if (<u32> frame >= <u32> count) return 0;
  for (let rank = 0; rank < RANKS; rank++) {
    if (classAt(frames, frame, rank) === wanted) return chanceAt(frames, frame, rank);
  }
  return 0;
}

/** Whether a runner-up of at least `minDoubt` in this frame could change the text. */
export function isDoubtful(frames: usize, count: i32, frame: i32, minDoubt: f32): bool {
  if (chanceAt(frames, frame, 1) < minDoubt) return false;
  const best = classAt(frames, frame, 0), second = classAt(frames, frame, 1);
  if (chanceAt(frames, frame, 2) >= minDoubt || (best !== BLANK && second !== BLANK)) return true;
  // Whether a sure character also fills the frame beside it makes no difference to the text.
  const held = best + second;
  const before = chanceOf(frames, count, frame - 1, held);
  const after = chanceOf(frames, count, frame + 1, held);
  return max(before, after) < 1 - minDoubt || (held !== SPACE && min(before, after) > MIN_REPEAT);
}

/** A letter that fills four frames may be two that touch. */
function isHeld(frames: usize, count: i32, frame: i32): bool {
  return classAt(frames, frame, 0) > SPACE && isSameAs(frames, count, frame, frame + 1) &&
    isSameAs(frames, count, frame, frame - 1) && isSameAs(frames, count, frame, frame - 2);
}

/**
 * Writes the frames of the sure spaces before and after each word that is worth a second opinion, as
 * i32, and returns the number of words. A line has a space before its first frame and after its last.
 * `standIn` is the class of the letters that only the recogniser knows.
 */
export function findDoubtfulWords(
  frames: usize,
  count: i32,
  standIn: i32,
  minDoubt: f32,
  to: usize,
): i32 {
  let found = 0, before = -1, hasDoubt = false;
  for (let frame = 0; frame <= count; frame++) {
    if (frame < count) {
      const isSure = !isHeld(frames, count, frame) && !isDoubtful(frames, count, frame, minDoubt) &&
        chanceOf(frames, count, frame, standIn) < MIN_STAND_IN;
      if (!isSure) hasDoubt = true;
      if (!isSure || classAt(frames, frame, 0) !== SPACE) continue;
    }
    if (hasDoubt) {
      store<i32>(to + found * 8, before);
      store<i32>(to + found * 8, frame, 4);
      found++;
    }
    before = frame;
    hasDoubt = false;
  }
  return found;
}

/** In natural-log units: beyond this a chance is 0 or 1. */
const MAX_LOGIT: f32 = 20;

/**
 * Of the frames in which a network sees characters, writes three f32: the least legibility, the mean,
 * and the mean chance of the likeliest rival. `logits` has each frame's legibility as i16, `step`
 * bytes apart, of which `scale` make one natural-log unit.
 */
export function judgeFrames(
  frames: usize,
  count: i32,
  logits: usize,
  step: i32,
  scale: f32,
  to: usize,
): void {
  let least: f32 = 1, sum: f32 = 0, doubt: f32 = 0, characters: f32 = 0;
  for (let frame = 0; frame < count; frame++) {
    if (classAt(frames, frame, 0) <= SPACE) continue;
    const logit = min(max(<f32> load<i16>(logits + frame * step) / scale, -MAX_LOGIT), MAX_LOGIT);
    const chance: f32 = 1 / (1 + exp(-logit));
    least = min(least, chance);
    sum += chance;
    doubt += chanceAt(frames, frame, classAt(frames, frame, 1) === BLANK ? 2 : 1);
    characters++;
  }
  store<f32>(to, characters > 0 ? least : 0);
  store<f32>(to, sum / max<f32>(characters, 1), 4);
  store<f32>(to, doubt / max<f32>(characters, 1), 8);
}
