/**
 * CTC decoding. Where the network is sure, each frame's best class is taken as it stands. Only the
 * stretches around a doubt are searched, so clean print costs little and is never "corrected".
 */

import { search } from "./beam.ts";
import {
  BLANK,
  FRAME_STEP,
  type Frames,
  isDoubtful,
  isHopeless,
  probabilityAt,
  SPACE,
  type Spike,
} from "./frames.ts";
import type { Language } from "./language.ts";
import type { History } from "./ngrams.ts";

/** A runner-up less likely than this raises no doubt. */
const MIN_DOUBT = 0.015;
/** The mean chance of a line's characters under which it is not searched. */
const HOPELESS = 0.5;
/** A search goes on for this many sure characters after a doubt, as they bear on it too. */
const LOOK_AHEAD = 3;
/** The chance from which a letter among digits is no misread digit. */
const SURE_LETTER = 0.97;

/** Where the doubt that begins at `frame` is over. */
function endOfDoubt(frames: Frames, frame: number, count: number): number {
  for (let sure = 0; ++frame < count;) {
    const best = frames[frame * FRAME_STEP];
    if (isDoubtful(frames, frame, MIN_DOUBT)) sure = 0;
    else if (best !== BLANK && best !== frames[(frame - 1) * FRAME_STEP] && sure++ === LOOK_AHEAD) {
      break;
    }
  }
  return frame;
}

/**
 * Whether the word around a frame is a code: two digits or more, and a letter that is sure. Nothing
 * can be guessed of a code from the words of a language.
 */
function isInCode(frames: Frames, frame: number, language: Language): boolean {
  let at = frame * FRAME_STEP, digits = 0, letters = 0;
  while (at > 0 && frames[at - FRAME_STEP] !== SPACE) at -= FRAME_STEP;
  for (
    ;
    at < frames.length && (at <= frame * FRAME_STEP || frames[at] !== SPACE);
    at += FRAME_STEP
  ) {
    if (frames[at] === frames[at - FRAME_STEP]) continue;
    if (language.isDigit(frames[at])) digits++;
    else if (language.isLetter(frames[at]) && frames[at + 1] > SURE_LETTER) letters++;
  }
  return digits >= 2 && letters > 0;
}

/** The character that begins in a frame, if its best class is taken as it stands. */
function spikeAt(frames: Frames, frame: number): Spike | undefined {
  const at = frame * FRAME_STEP, best = frames[at];
  if (best === BLANK || (frame > 0 && best === frames[at - FRAME_STEP])) return undefined;
  const confidence = Math.max(frames[at + 1], probabilityAt(frames, frame + 1, best));
  return { class: best, frame, confidence };
}

/** Without any search, for a line whose details do not matter. */
export function bestPath(frames: Frames): Spike[] {
  const spikes: Spike[] = [];
  for (let frame = 0; frame * FRAME_STEP < frames.length; frame++) {
    const spike = spikeAt(frames, frame);
    if (spike) spikes.push(spike);
  }
  return spikes;
}

export function decode(frames: Frames, language?: Language): Spike[] {
  if (isHopeless(frames, HOPELESS)) return bestPath(frames);
  const spikes: Spike[] = [], count = frames.length / FRAME_STEP;
  let history: History = { class: SPACE };
  for (let frame = 0; frame < count;) {
    const known = spikes.length;
    if (isDoubtful(frames, frame, MIN_DOUBT)) {
      const end = endOfDoubt(frames, frame, count);
      const prior = language && isInCode(frames, frame, language) ? language.ofCodes : language;
      for (const spike of search(frames, frame, end, history, prior)) spikes.push(spike);
      frame = end;
    } else {
      const spike = spikeAt(frames, frame++);
      if (spike) spikes.push(spike);
    }
    for (let i = known; i < spikes.length; i++) {
      history = { class: spikes[i].class, before: history };
    }
  }
  return spikes;
}
