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
import type { History, Language } from "./language.ts";

/** A runner-up less likely than this raises no doubt. */
const MIN_DOUBT = 0.015;
/** The mean chance of a line's characters under which it is not searched. */
const HOPELESS = 0.5;
/** A search goes on for this many sure characters after a doubt, as they bear on it too. */
const LOOK_AHEAD = 3;
const MAX_HELD = 3;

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

/** Training ties a character to three frames at most, so a longer run is likely a doubled letter. */
function partLongRuns(frames: Frames): void {
  for (let at = 0, held = 0; at < frames.length; at += FRAME_STEP) {
    held = frames[at] > SPACE && frames[at] === frames[at - FRAME_STEP] ? held + 1 : 1;
    if (held <= MAX_HELD) continue;
    const middle = at - FRAME_STEP;
    frames.fill(0, middle, at).set([BLANK, 0.6, frames[at], 0.4], middle);
    held = 1;
  }
}

export function decode(frames: Frames, language?: Language): Spike[] {
  const spikes: Spike[] = [], count = frames.length / FRAME_STEP;
  partLongRuns(frames);
  const searches = !isHopeless(frames, HOPELESS);
  let history: History = { class: SPACE };
  for (let frame = 0; frame < count;) {
    const at = frame * FRAME_STEP, best = frames[at], known = spikes.length;
    if (searches && isDoubtful(frames, frame, MIN_DOUBT)) {
      const end = endOfDoubt(frames, frame, count);
      for (const spike of search(frames, frame, end, history, language)) spikes.push(spike);
      frame = end;
    } else {
      if (best !== BLANK && best !== frames[at - FRAME_STEP]) {
        const confidence = Math.max(frames[at + 1], probabilityAt(frames, frame + 1, best));
        spikes.push({ class: best, frame, confidence });
      }
      frame++;
    }
    for (let i = known; i < spikes.length; i++) {
      history = { class: spikes[i].class, before: history };
    }
  }
  return spikes;
}
