/**
 * CTC decoding. Where the network is sure, each frame's best class is taken as it stands. Only the
 * stretches around a doubt are searched, so clean print costs little and is never "corrected".
 */

import { append, searchBeam, Spike } from "./_beam";
import { BLANK, chanceAt, chanceOf, classAt, isDoubtful, isSameAs, SPACE } from "./_frames";
import { DIGIT, isLetter, Language, setText, shapeOf } from "./_language";

/** A runner-up less likely than this raises no doubt. */
const MIN_DOUBT: f32 = 0.015;
/** The mean chance of a line's characters under which it is no text, and is not searched. */
const HOPELESS = 0.5;
/** A search goes on for this many sure characters after a doubt, as they bear on it too. */
const LOOK_AHEAD = 3;
/** The chance from which a letter among digits is no misread digit. */
const SURE_LETTER = 0.97;

// @inline
function beginsCharacter(frames: usize, count: i32, frame: i32): bool {
  return classAt(frames, frame, 0) !== BLANK && !isSameAs(frames, count, frame, frame - 1);
}

function isHopeless(frames: usize, count: i32): bool {
  let sum = 0.0, characters = 0;
  for (let frame = 0; frame < count; frame++) {
    if (classAt(frames, frame, 0) <= SPACE) continue;
    sum += chanceAt(frames, frame, 0);
    characters++;
  }
  return characters > 2 && sum < HOPELESS * characters;
}

/** Where the doubt that begins at `frame` is over. */
function endOfDoubt(frames: usize, count: i32, frame: i32): i32 {
  for (let sure = 0; ++frame < count;) {
    if (isDoubtful(frames, count, frame, MIN_DOUBT)) sure = 0;
    else if (beginsCharacter(frames, count, frame) && sure++ === LOOK_AHEAD) break;
  }
  return frame;
}

/**
 * Whether the word around a frame is a code: two digits or more, and a letter that is sure. Nothing
 * can be guessed of a code from the words of a language.
 */
function isInCode(frames: usize, count: i32, frame: i32, language: Language): bool {
  let at = frame, digits = 0, hasLetter = false;
  while (at > 0 && classAt(frames, at - 1, 0) !== SPACE) at--;
  for (; at < count && (at <= frame || classAt(frames, at, 0) !== SPACE); at++) {
    if (!beginsCharacter(frames, count, at)) continue;
    const shape = shapeOf(language, classAt(frames, at, 0));
    if (shape === DIGIT) digits++;
    else if (isLetter(shape) && chanceAt(frames, at, 0) > SURE_LETTER) hasLetter = true;
  }
  return digits >= 2 && hasLetter;
}

/**
 * Writes a space and then the line's spikes to `spikes`, and returns their number without the space.
 * With no `scratch` nothing is searched.
 */
export function decodeLine(
  frames: usize,
  count: i32,
  language: Language | null,
  scratch: usize,
  spikes: usize,
): i32 {
  const maySearch = scratch !== 0 && !isHopeless(frames, count);
  let latest = changetype<Spike>(spikes);
  setText(latest, null, SPACE, language);
  for (let frame = 0; frame < count;) {
    if (maySearch && isDoubtful(frames, count, frame, MIN_DOUBT)) {
      const end = endOfDoubt(frames, count, frame);
      const isCode = language ? isInCode(frames, count, frame, language) : false;
      latest = searchBeam(frames, frame, end, end === count, latest, language, isCode, scratch);
      frame = end;
      continue;
    }
    if (beginsCharacter(frames, count, frame)) {
      const best = classAt(frames, frame, 0);
      const confidence = max(chanceAt(frames, frame, 0), chanceOf(frames, count, frame + 1, best));
      latest = append(latest, best, frame, confidence, language);
    }
    frame++;
  }
  return <i32> ((changetype<usize>(latest) - spikes) / offsetof<Spike>());
}
