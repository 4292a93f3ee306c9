/** What a network made of a strip, before that is turned into characters with places. */

import { type Frames, SPACE, type Spike } from "./frames.ts";
import type { LineImage, Strip } from "./line_image.ts";
import { LEGIBLE } from "./network.ts";

/** Enough to judge how well a strip was cut. It holds until the reader takes its next look. */
export interface Glance {
  readonly strip: Strip;
  readonly image: LineImage;
  trait(frame: number, which: number): number;
}

export interface Look extends Glance {
  readonly frames: Frames;
  readonly spikes: readonly Spike[];
  /** The inked rows of each column, as bits. */
  readonly masks: Int32Array;
}

export function chanceOf(logit: number): number {
  return 1 / (1 + Math.exp(-logit));
}

/** The frames of the characters, without the spaces. */
export function framesOfCharacters({ spikes }: Look): number[] {
  const frames: number[] = [];
  for (const spike of spikes) if (spike.class !== SPACE) frames.push(spike.frame);
  return frames;
}

/** The mean of the network's verdicts on its characters. 0 if there are none. */
export function legibilityOf(look: Look): number {
  const frames = framesOfCharacters(look);
  let sum = 0;
  for (const frame of frames) sum += chanceOf(look.trait(frame, LEGIBLE));
  return sum / Math.max(frames.length, 1);
}
