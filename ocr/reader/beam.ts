/** CTC prefix beam search over a doubtful stretch of a line, with the language model's say. */

import { BLANK, FRAME_STEP, type Frames, SPACE, type Spike } from "./frames.ts";
import { type Prior, TYPICAL_COST } from "./language.ts";
import type { History } from "./ngrams.ts";

/** A class less likely than this in its frame is never chosen, whatever the language model says. */
const MIN_CHANCE = 0.003;
const WIDTH = 10;
/** Readings less likely than the best by this factor are dropped. */
const MIN_SHARE = 0.0005;
/** The network has learned some spelling too, so the language model gets only part of a vote. */
const LANGUAGE_WEIGHT = 0.5;

/** One reading so far. Its chances are of the paths that end in a blank and in its last class. */
class Prefix implements History {
  readonly class: number;
  /** The readings that go on from this one are a list, as few have more than two. */
  private firstLonger?: Prefix = undefined;
  private sibling?: Prefix = undefined;
  /** The last frame in which a path has led here. */
  private reachedIn = -1;
  blank = 0;
  held = 0;
  nextBlank = 0;
  nextHeld = 0;
  /** The frame in which the last class had most of its chance, and that chance. */
  frame = 0;
  peak = 0;

  constructor(last: number, readonly before: History | undefined, readonly bonus: number) {
    this.class = last;
  }

  extended(next: number, language?: Prior): Prefix {
    let prefix = this.firstLonger;
    while (prefix && prefix.class !== next) prefix = prefix.sibling;
    if (prefix) return prefix;
    const cost = language ? language.cost(this, next) - TYPICAL_COST : 0;
    prefix = new Prefix(next, this, Math.exp(-LANGUAGE_WEIGHT * cost));
    prefix.sibling = this.firstLonger;
    return this.firstLonger = prefix;
  }

  /** Lists this among the readings that are `reached` in a frame, once. */
  reach(frame: number, reached: Prefix[]): void {
    if (this.reachedIn !== frame) reached.push(this);
    this.reachedIn = frame;
  }
}

function isSurelyBlank(frames: Frames, frame: number): boolean {
  return frames[frame * FRAME_STEP] === BLANK && frames[frame * FRAME_STEP + 3] < MIN_CHANCE;
}

function advance(
  beam: readonly Prefix[],
  frames: Frames,
  frame: number,
  language?: Prior,
): Prefix[] {
  const reached: Prefix[] = [];
  for (let at = frame * FRAME_STEP, end = at + FRAME_STEP; at < end; at += 2) {
    const next = frames[at], chance = frames[at + 1];
    if (chance < MIN_CHANCE) break;
    for (let i = 0; i < beam.length; i++) {
      const prefix = beam[i], both = prefix.blank + prefix.held;
      if (next === BLANK) {
        prefix.nextBlank += both * chance;
        prefix.reach(frame, reached);
        continue;
      }
      const repeats = next === prefix.class;
      // Two spaces in a row are one.
      const staying = !repeats ? 0 : next === SPACE ? both : prefix.held;
      if (staying > 0) {
        prefix.nextHeld += staying * chance;
        prefix.reach(frame, reached);
      }
      if (both === staying) continue;
      const longer = prefix.extended(next, language),
        gain = (both - staying) * chance * longer.bonus;
      longer.nextHeld += gain;
      if (gain > longer.peak) {
        longer.peak = gain;
        longer.frame = frame;
      }
      longer.reach(frame, reached);
    }
  }
  let best = 0;
  for (let i = 0; i < reached.length; i++) {
    best = Math.max(best, reached[i].nextBlank + reached[i].nextHeld);
  }
  const alive: Prefix[] = [];
  for (let i = 0; i < reached.length; i++) {
    const prefix = reached[i];
    prefix.blank = prefix.nextBlank / best;
    prefix.held = prefix.nextHeld / best;
    prefix.nextBlank = prefix.nextHeld = 0;
    if (prefix.blank + prefix.held > MIN_SHARE) alive.push(prefix);
  }
  if (alive.length > WIDTH) {
    alive.sort((a, b) => b.blank + b.held - a.blank - a.held).length = WIDTH;
  }
  return alive;
}

/**
 * Decodes the frames from `first` up to `end`, after the text `history`. A character's confidence is
 * the share of all readings that have it in that place.
 */
export function search(
  frames: Frames,
  first: number,
  end: number,
  history: History,
  language?: Prior,
): Spike[] {
  const root = new Prefix(history.class, history.before, 1);
  if (first > 0 && frames[(first - 1) * FRAME_STEP] === root.class) root.held = 1;
  else root.blank = 1;
  let beam = [root];
  for (let frame = first; frame < end; frame++) {
    const isGap = isSurelyBlank(frames, frame) && frame > first && isSurelyBlank(frames, frame - 1);
    if (!isGap) beam = advance(beam, frames, frame, language);
  }

  const endsLine = end * FRAME_STEP === frames.length;
  const readings = beam.map((last) => {
    const path: Prefix[] = [];
    for (let prefix = last; prefix !== root; prefix = prefix.before as Prefix) path.push(prefix);
    const ending = endsLine && last.class !== SPACE ? last.extended(SPACE, language).bonus : 1;
    return { path: path.reverse(), weight: (last.blank + last.held) * ending };
  }).sort((a, b) => b.weight - a.weight);
  const total = readings.reduce((sum, { weight }) => sum + weight, 0);
  return readings[0].path.map(({ class: chosen, frame }) => {
    let agreeing = 0;
    for (const { path, weight } of readings) {
      const agrees = path.some((other) =>
        other.class === chosen && Math.abs(other.frame - frame) < 2
      );
      if (agrees) agreeing += weight;
    }
    return { class: chosen, frame, confidence: agreeing / total };
  });
}
