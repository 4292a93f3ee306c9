/** Turns decoded spikes into characters with their places in the plane. */

import type { Rect } from "../geometry.ts";
import { type Guess, UNKNOWN } from "../page.ts";
import { FRAME_STEP, type Frames, SPACE, type Spike } from "./frames.ts";
import { baselineAt, type LineImage, type Strip } from "./line_image.ts";
import { locate } from "./locate.ts";
import type { Model } from "./model.ts";

/** What the network says of each frame beside its classes, as training/common.py defines it. */
export const SCALE = 0, LIFT = 1, BOLD = 2, ITALIC = 3;

export interface Mark extends Rect, Guess {
  readonly alternatives: readonly Guess[];
  readonly startsWord: boolean;
  /** From about 0 for plain type to about 1. */
  readonly bold: number;
  readonly italic: number;
}

/** One look at a strip. The arrays and `trait` hold until the reader takes its next look. */
export interface Look {
  readonly strip: Strip;
  readonly image: LineImage;
  readonly frames: Frames;
  readonly spikes: readonly Spike[];
  /** The inked rows of each column, as bits. */
  readonly masks: Int32Array;
  trait(frame: number, which: number): number;
}

/** Less likely readings than this are not worth reporting. */
const MIN_ALTERNATIVE = 0.02;
const NONE: readonly Guess[] = [];

/** The other classes of a spike's frame, sharing what confidence the spike leaves. */
function alternativesTo(spike: Spike, frames: Frames, alphabet: string): readonly Guess[] {
  if (spike.confidence > 1 - MIN_ALTERNATIVE) return NONE;
  const guesses: Guess[] = [];
  let others = 0;
  for (let at = spike.frame * FRAME_STEP, end = at + FRAME_STEP; at < end; at += 2) {
    if (frames[at] === spike.class) continue;
    others += frames[at + 1];
    if (frames[at] > SPACE) {
      guesses.push({ text: alphabet[frames[at] - 1], confidence: frames[at + 1] });
    }
  }
  const share = (1 - spike.confidence) / others;
  return guesses.map(({ text, confidence }) => ({ text, confidence: confidence * share }))
    .filter(({ confidence }) => confidence >= MIN_ALTERNATIVE);
}

export function marksOf(look: Look, { alphabet, baseline }: Model, allowed = alphabet): Mark[] {
  const { strip, image, frames, spikes, masks } = look, { columnStep, rowStep } = image;
  const frameWidth = image.columns / (frames.length / FRAME_STEP), centres: number[] = [];
  for (const spike of spikes) if (spike.class !== SPACE) centres.push(spike.frame * frameWidth + 1);
  const places = locate(masks, centres), marks: Mark[] = [];
  let startsWord = true;
  for (const spike of spikes) {
    if (spike.class !== SPACE) {
      const place = places[marks.length], left = image.left + place.left * columnStep;
      const top = baselineAt(strip, left) - baseline * rowStep;
      const text = alphabet[spike.class - 1], isAllowed = allowed.includes(text);
      const alternatives = alternativesTo(spike, frames, alphabet);
      marks.push({
        left,
        top: top + place.top * rowStep,
        right: image.left + place.right * columnStep,
        bottom: top + place.bottom * rowStep,
        text: isAllowed ? text : UNKNOWN,
        confidence: isAllowed ? spike.confidence : 0,
        alternatives: alternatives.filter((guess) => allowed.includes(guess.text)),
        startsWord,
        bold: look.trait(spike.frame, BOLD),
        italic: look.trait(spike.frame, ITALIC),
      });
    }
    startsWord = spike.class === SPACE;
  }
  return marks;
}
