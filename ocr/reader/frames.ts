/** The network's verdict on a line, as kernels/assembly/_classes.ts leaves it. */

/** For each frame, RANKS pairs of class and probability, best first. */
export type Frames = Float32Array;
export const RANKS = 6;
export const FRAME_STEP = 2 * RANKS;

export const BLANK = 0;
export const SPACE = 1;

/** With a letter this likely on both sides of a frame, a blank there would make two of it. */
const MIN_REPEAT = 0.1;

/** A character or space, and a frame that lies on it. */
export interface Spike {
  readonly class: number;
  readonly frame: number;
  readonly confidence: number;
}

export function probabilityAt(frames: Frames, frame: number, wanted: number): number {
  for (
    let at = frame * FRAME_STEP, end = at + FRAME_STEP;
    at < end && frames[at + 1] > 0;
    at += 2
  ) {
    if (frames[at] === wanted) return frames[at + 1];
  }
  return 0;
}

/** Whether a runner-up of at least `minDoubt` in this frame could change the text. */
export function isDoubtful(frames: Frames, frame: number, minDoubt: number): boolean {
  const at = frame * FRAME_STEP;
  if (frames[at + 3] < minDoubt) return false;
  if (frames[at + 5] >= minDoubt || (frames[at] !== BLANK && frames[at + 2] !== BLANK)) {
    return true;
  }
  // Whether a sure character also fills the frame beside it makes no difference to the text.
  const held = frames[at] + frames[at + 2];
  const before = probabilityAt(frames, frame - 1, held),
    after = probabilityAt(frames, frame + 1, held);
  return Math.max(before, after) < 1 - minDoubt ||
    (held !== SPACE && Math.min(before, after) > MIN_REPEAT);
}

/** Whether the mean chance of the characters is under `least`: then the line is no text. */
export function isHopeless(frames: Frames, least: number): boolean {
  let sum = 0, count = 0;
  for (let at = 0; at < frames.length; at += FRAME_STEP) {
    if (frames[at] <= SPACE) continue;
    sum += frames[at + 1];
    count++;
  }
  return count > 2 && sum < least * count;
}
