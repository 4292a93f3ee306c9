/** The network's verdict on a line, as kernels/assembly/_classes.ts leaves it. */

/** For each frame, RANKS pairs of class and probability, best first. They lie in the workspace. */
export type Frames = Float32Array;
export const RANKS = 6;
export const FRAME_STEP = 2 * RANKS;

export const BLANK = 0;
export const SPACE = 1;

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
