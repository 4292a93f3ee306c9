/**
 * Finishes a line of Chinese or Japanese: looks its Han characters up in the network's table, and
 * lets the characters around a doubtful one choose among its readings. How many characters there are
 * is the network's to say.
 */

import type { Address } from "../kernels/workspace.ts";
import type { Guess } from "../page.ts";
import { FRAME_STEP, type Frames } from "./frames.ts";
import type { Look } from "./look.ts";
import { alternativesTo, type Decoded, decodedOf, MIN_ALTERNATIVE } from "./marks.ts";
import { type Model, STAND_IN } from "./model.ts";
import { checkNGrams, type History, type NGrams } from "./ngrams.ts";

/** A reading less likely than this is never chosen, whatever the language model says. */
const MIN_CHANCE = 0.002;
const WIDTH = 8;
/** The network knows which characters are common, so the language model gets part of a vote. */
const LANGUAGE_WEIGHT = 0.6;
/** In natural-log units: however rare a character is, clear print must be able to outweigh it. */
const MAX_COST = 13;

/** The most confidence in a reading on which the eye and the language disagree. */
const MAX_OVERRULED = 0.7;

/** A line keeps to simplified, traditional or Japanese forms. Another's form costs this more. */
const ALIEN_COST = 6;
/** A line without kana is Japanese only if this part of it more is in Japanese forms than in others. */
const NO_KANA_SHARE = 0.1;
const JAPANESE = 4, STANDARDS = [1, 2, JAPANESE], ANY = 7;
const FIRST_HAN = 0x4e00, HAN_COUNT = 0x5200, FIRST_KANA = 0x3041, LAST_KANA = 0x30f6;

interface Path extends History {
  readonly before?: Path;
  readonly cost: number;
  readonly guess?: Guess;
}

function isKana(code: number): boolean {
  return code >= FIRST_KANA && code <= LAST_KANA;
}

function byConfidence(a: Guess, b: Guess): number {
  return b.confidence - a.confidence;
}

/** As training/language.py has it: case and the value of a digit are for the eye to decide. */
function symbolOf(text: string): number {
  return text.replace(/\d/, "0").replace(/[“”]/, '"').toLowerCase().charCodeAt(0);
}

/** `lookUp` gives the table's ranks for some frames. */
export function decodedHan(
  look: Look,
  model: Model,
  lookUp: (frames: readonly number[]) => Frames,
): Decoded[] {
  const decoded = decodedOf(look, model, MIN_CHANCE), { table } = model;
  const chanceOfHan = (one: Decoded): number =>
    [one, ...one.alternatives].find(({ text }) => text === STAND_IN)?.confidence ?? 0;
  const places = [...decoded.keys()].filter((i) => chanceOfHan(decoded[i]) > 0);
  const ranks = lookUp(places.map((i) => decoded[i].frame));
  places.forEach((place, frame) => {
    const [entry, confidence] = ranks.subarray(frame * FRAME_STEP), one = decoded[place];
    const found = { class: entry, frame, confidence };
    const han = [
      { text: table[entry], confidence },
      ...alternativesTo(found, ranks, (other) => table[other], MIN_CHANCE),
    ].map((guess) => ({ text: guess.text, confidence: guess.confidence * chanceOfHan(one) }));
    const others = [{ text: one.text, confidence: one.confidence }, ...one.alternatives]
      .filter(({ text }) => text !== STAND_IN);
    const [best, ...alternatives] = [...han, ...others].sort(byConfidence);
    decoded[place] = { ...best, frame: one.frame, alternatives };
  });
  return decoded;
}

/** What a character costs after others in this line. */
export function costsFor(
  decoded: readonly Decoded[],
  grams: NGrams,
  language: Address,
): (before: History, next: number) => number {
  // After the n-grams, each character has a bit for each of the three standards that holds it.
  const { workspace } = grams,
    standards = workspace.bytes(checkNGrams(workspace, language), HAN_COUNT);
  const standardsOf = (code: number): number =>
    isKana(code) ? JAPANESE : standards[code - FIRST_HAN] ?? ANY;
  const codes = decoded.map(({ text }) => text.charCodeAt(0));
  const handicap = codes.some(isKana) ? 0 : NO_KANA_SHARE * codes.length;
  const counts = STANDARDS.map((bit) =>
    codes.filter((code) => standardsOf(code) & bit).length - (bit === JAPANESE ? handicap : 0)
  );
  const own = STANDARDS.reduce(
    (bits, bit, i) => counts[i] === Math.max(...counts) ? bits | bit : bits,
    0,
  );
  return (before, next) =>
    Math.min(grams.cost(language, before, next), MAX_COST) +
    (standardsOf(next) & own ? 0 : ALIEN_COST);
}

/** Without `costOf`, the likeliest readings stay. */
export function inContext(
  decoded: readonly Decoded[],
  costOf?: ReturnType<typeof costsFor>,
): Decoded[] {
  let beam: Path[] = [{ symbol: symbolOf("。"), cost: 0 }];
  const guessesAt = decoded.map((
    { text, confidence, alternatives },
  ) => [{ text, confidence }, ...alternatives]);
  for (const guesses of guessesAt) {
    beam = beam.flatMap((before) =>
      guesses.map((guess) => {
        const next = symbolOf(guess.text);
        const surprise = costOf?.(before, next) ?? 0;
        const cost = before.cost - Math.log(guess.confidence) + LANGUAGE_WEIGHT * surprise;
        return { symbol: next, before, cost, guess };
      })
    ).sort((a, b) => a.cost - b.cost).slice(0, WIDTH);
  }
  const result: Decoded[] = [];
  for (let i = decoded.length - 1, [path] = beam; i >= 0; i--, path = path.before!) {
    const { frame, confidence } = decoded[i], { guess } = path;
    // A reading that the language model preferred changes places with the network's own.
    const alternatives = guessesAt[i].filter((other) => other !== guess)
      .map((other, k) => ({ text: other.text, confidence: guessesAt[i][k + 1].confidence }))
      .filter((other) => other.confidence >= MIN_ALTERNATIVE);
    result[i] = {
      text: guess!.text,
      confidence: guess === guessesAt[i][0] ? confidence : Math.min(confidence, MAX_OVERRULED),
      frame,
      alternatives,
    };
  }
  return result;
}
