/** Turns decoded spikes into characters with their places in the plane. */

import type { Rect } from "../geometry.ts";
import type { Guess } from "../page.ts";
import { FRAME_STEP, type Frames, SPACE, type Spike } from "./frames.ts";
import { baselineAt } from "./line_image.ts";
import { locate } from "./locate.ts";
import { chanceOf, type Look } from "./look.ts";
import type { Model } from "./model.ts";
import { BOLD, FRAME_WIDTH, ITALIC, LEGIBLE, STRUCK } from "./network.ts";

/** A character with the signs that combine with it. */
export interface Mark extends Rect, Guess {
  readonly alternatives: readonly Guess[];
  readonly startsWord: boolean;
  /** From about 0 for plain type to about 1. */
  readonly bold: number;
  readonly italic: number;
  /** The chance that a line is drawn through it. */
  readonly struck?: number;
  /** The chance that it is print of the network's script, in a line that was read rightly. */
  readonly legibility?: number;
  /** It stands for words in a script that the line was not read as. */
  readonly isUnread?: boolean;
}

/** What one spike says. */
export interface Decoded extends Guess {
  readonly frame: number;
  readonly alternatives: readonly Guess[];
}

/** Less likely readings than this are not worth reporting. */
export const MIN_ALTERNATIVE = 0.02;
const NONE: readonly Guess[] = [];
/** Marks, the non-joiner, and the vowels and final consonants of a Korean syllable. */
const COMBINING = /^[\p{M}\u200c\u1160-\u11ff]/u;
/** Our networks know none outside these, so a Latin page never builds the class. */
const FIRST_COMBINING = "\u0300", LAST_COMBINING = "\u200c";

/** The other classes of a frame, sharing what confidence the chosen one leaves. */
export function alternativesTo(
  spike: Spike,
  frames: Frames,
  textOf: (index: number) => string | undefined,
  least: number = MIN_ALTERNATIVE,
): readonly Guess[] {
  if (spike.confidence > 1 - least) return NONE;
  const guesses: Guess[] = [];
  let others = 0;
  for (let at = spike.frame * FRAME_STEP, end = at + FRAME_STEP; at < end; at += 2) {
    if (frames[at] === spike.class) continue;
    others += frames[at + 1];
    const text = textOf(frames[at]);
    if (text) guesses.push({ text, confidence: frames[at + 1] });
  }
  const share = (1 - spike.confidence) / others;
  return guesses.map(({ text, confidence }) => ({ text, confidence: confidence * share }))
    .filter(({ confidence }) => confidence >= least);
}

export function decodedOf({ spikes, frames }: Look, { classes }: Model, least?: number): Decoded[] {
  const textOf = (index: number): string | undefined =>
    index > SPACE ? classes[index - 1] : undefined;
  return spikes.map((spike) => ({
    text: classes[spike.class - 1],
    confidence: spike.confidence,
    frame: spike.frame,
    alternatives: alternativesTo(spike, frames, textOf, least),
  }));
}

/** Joins each combining sign to the character before it. The frame is then the middle one. */
function combined(symbols: readonly Decoded[]): Decoded[] {
  const joined: Decoded[] = [];
  let firstFrame = 0;
  for (const symbol of symbols) {
    const base = joined.at(-1), { text } = symbol;
    const combines = text >= FIRST_COMBINING && text <= LAST_COMBINING && COMBINING.test(text);
    if (!combines || !base || base.text === " ") {
      joined.push(symbol);
      firstFrame = symbol.frame;
      continue;
    }
    const spelled = (guess: Guess, before: string, after: string): Guess => ({
      text: (before + guess.text + after).normalize(),
      confidence: guess.confidence,
    });
    joined[joined.length - 1] = {
      text: (base.text + text).normalize(),
      confidence: base.confidence * symbol.confidence,
      frame: firstFrame + symbol.frame >> 1,
      alternatives: [
        ...base.alternatives.map((guess) => spelled(guess, "", text)),
        ...symbol.alternatives.map((guess) => spelled(guess, base.text, "")),
      ].sort((a, b) => b.confidence - a.confidence),
    };
  }
  return joined;
}

/** From left to right. */
export function marksOf(look: Look, { baseline }: Model, symbols: readonly Decoded[]): Mark[] {
  const { strip, image, masks } = look, { columnStep, rowStep } = image;
  const characters = combined(symbols), centres: number[] = [];
  for (const { text, frame } of characters) if (text !== " ") centres.push(frame * FRAME_WIDTH + 1);
  const places = locate(masks, centres), marks: Mark[] = [];
  let startsWord = true;
  for (const { text, confidence, alternatives, frame } of characters) {
    if (text !== " ") {
      const place = places[marks.length], left = image.left + place.left * columnStep;
      const top = baselineAt(strip, left) - baseline * rowStep;
      marks.push({
        left,
        top: top + place.top * rowStep,
        right: image.left + place.right * columnStep,
        bottom: top + place.bottom * rowStep,
        text,
        confidence,
        alternatives,
        startsWord,
        bold: look.trait(frame, BOLD),
        italic: look.trait(frame, ITALIC),
        struck: chanceOf(look.trait(frame, STRUCK)),
        legibility: chanceOf(look.trait(frame, LEGIBLE)),
      });
    }
    startsWord = text === " ";
  }
  return marks;
}
