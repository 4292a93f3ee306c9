/** CTC prefix beam search over a doubtful stretch of a line, with the language model's say. */

import { exp, RANKS } from "./_classes";
import { BLANK, chanceAt, classAt, SPACE } from "./_frames";
import { costInCode, costInProse, Language, setText, Text, TYPICAL_COST } from "./_language";

/** A class less likely than this in its frame is never chosen, whatever the language model says. */
const MIN_CHANCE = 0.003;
const WIDTH = 10;
/** Readings less likely than the best by this factor are dropped. */
const MIN_SHARE = 0.0005;
/** The network has learned some spelling too, so the language model gets only part of a vote. */
const LANGUAGE_WEIGHT = 0.5;

/** A character or space, and a frame that lies on it. With those before, it is a text. */
// deno-fmt-ignore
@unmanaged
export class Spike extends Text {
  frame!: i32;
  confidence!: f32;
}

/** One reading so far. Its chances are of the paths that end in a blank and in its last class. */
// deno-fmt-ignore
@unmanaged
export class Prefix extends Text {
  /** The readings that go on from this one are a list, as few have more than two. */
  firstLonger!: Prefix | null;
  sibling!: Prefix | null;
  /** The frame after the last in which a path has led here. */
  reachedBefore!: i32;
  /** The frame in which the last class had most of its chance, and that chance. */
  frame!: i32;
  peak!: f64;
  /** What the language model makes of the last class, as a factor. */
  bonus!: f64;
  blank!: f64;
  held!: f64;
  nextBlank!: f64;
  nextHeld!: f64;
}

/** Each reading of the beam may stay, and go on with each rank. */
const MAX_REACHED = WIDTH * (RANKS + 1);

/** The two lists follow it in memory, and then the prefixes. */
// deno-fmt-ignore
@unmanaged
export class Search {
  language!: Language | null;
  isInCode!: bool;
  free!: usize;
  beamSize!: i32;
  reachedCount!: i32;

  get beam(): usize {
    return changetype<usize>(this) + offsetof<Search>();
  }

  get reached(): usize {
    return this.beam + WIDTH * 4;
  }
}

// @inline
function itemOf(list: usize, index: i32): Prefix {
  return load<Prefix>(list + index * 4);
}

// @inline
function weightOf(prefix: Prefix): f64 {
  return prefix.blank + prefix.held;
}

// @inline
function shorter(prefix: Prefix): Prefix {
  return changetype<Prefix>(prefix.before);
}

function newPrefix(search: Search): Prefix {
  const address = search.free;
  search.free += offsetof<Prefix>();
  memory.fill(address, 0, offsetof<Prefix>());
  return changetype<Prefix>(address);
}

function extended(search: Search, prefix: Prefix, next: i32): Prefix {
  let known = prefix.firstLonger;
  while (known) {
    if (known.last === next) return known;
    known = known.sibling;
  }
  const longer = newPrefix(search), language = search.language;
  setText(longer, prefix, next, language);
  longer.bonus = 1;
  if (language) {
    const cost = search.isInCode
      ? costInCode(language, prefix, next)
      : costInProse(language, prefix, next);
    longer.bonus = exp(<f32> (LANGUAGE_WEIGHT * (TYPICAL_COST - cost)));
  }
  longer.sibling = prefix.firstLonger;
  prefix.firstLonger = longer;
  return longer;
}

/** Lists a reading among those that are reached in a frame, once. */
function reach(search: Search, prefix: Prefix, frame: i32): void {
  if (prefix.reachedBefore > frame) return;
  prefix.reachedBefore = frame + 1;
  store<Prefix>(search.reached + search.reachedCount * 4, prefix);
  search.reachedCount++;
}

/** Puts a reading into its place in the beam, from which the least likely may drop. */
function admit(search: Search, prefix: Prefix): void {
  const beam = search.beam;
  let place = search.beamSize;
  for (; place > 0 && weightOf(itemOf(beam, place - 1)) < weightOf(prefix); place--) {
    if (place < WIDTH) store<Prefix>(beam + place * 4, itemOf(beam, place - 1));
  }
  if (place < WIDTH) store<Prefix>(beam + place * 4, prefix);
  search.beamSize = min(search.beamSize + 1, WIDTH);
}

/** Makes the likeliest of the readings that were reached the new beam. */
function prune(search: Search): void {
  let best = 0.0;
  for (let i = 0; i < search.reachedCount; i++) {
    best = max(best, itemOf(search.reached, i).nextBlank + itemOf(search.reached, i).nextHeld);
  }
  search.beamSize = 0;
  for (let i = 0; i < search.reachedCount; i++) {
    const prefix = itemOf(search.reached, i);
    prefix.blank = prefix.nextBlank / best;
    prefix.held = prefix.nextHeld / best;
    prefix.nextBlank = prefix.nextHeld = 0;
    if (weightOf(prefix) > MIN_SHARE) admit(search, prefix);
  }
}

function advance(search: Search, frames: usize, frame: i32): void {
  search.reachedCount = 0;
  for (let rank = 0; rank < RANKS && chanceAt(frames, frame, rank) >= MIN_CHANCE; rank++) {
    const next = classAt(frames, frame, rank), chance: f64 = chanceAt(frames, frame, rank);
    for (let i = 0; i < search.beamSize; i++) {
      const prefix = itemOf(search.beam, i), both = weightOf(prefix);
      if (next === BLANK) {
        prefix.nextBlank += both * chance;
        reach(search, prefix, frame);
        continue;
      }
      // Two spaces in a row are one.
      const staying = next !== prefix.last ? 0 : next === SPACE ? both : prefix.held;
      if (staying > 0) {
        prefix.nextHeld += staying * chance;
        reach(search, prefix, frame);
      }
      if (both === staying) continue;
      const longer = extended(search, prefix, next),
        gain = (both - staying) * chance * longer.bonus;
      longer.nextHeld += gain;
      if (gain > longer.peak) {
        longer.peak = gain;
        longer.frame = frame;
      }
      reach(search, longer, frame);
    }
  }
  prune(search);
}

// @inline
function isSurelyBlank(frames: usize, frame: i32): bool {
  return classAt(frames, frame, 0) === BLANK && chanceAt(frames, frame, 1) < MIN_CHANCE;
}

/** Weighs each reading by how well a word ends with it, and sorts the beam again. */
function endLine(search: Search): void {
  const count = search.beamSize;
  search.beamSize = 0;
  for (let i = 0; i < count; i++) {
    const prefix = itemOf(search.beam, i);
    const ending = prefix.last === SPACE ? 1 : extended(search, prefix, SPACE).bonus;
    prefix.blank *= ending;
    prefix.held *= ending;
    admit(search, prefix);
  }
}

/** The share of all readings that have the last character of `chosen` in its place. */
function agreementOn(search: Search, root: Prefix, chosen: Prefix): f64 {
  let agreeing = 0.0, total = 0.0;
  for (let i = 0; i < search.beamSize; i++) {
    const reading = itemOf(search.beam, i);
    total += weightOf(reading);
    for (let other = reading; other !== root; other = shorter(other)) {
      if (other.last !== chosen.last || abs(other.frame - chosen.frame) > 1) continue;
      agreeing += weightOf(reading);
      break;
    }
  }
  return agreeing / total;
}

/** Fills in the spike that follows `latest` in memory, and returns it. */
export function append(
  latest: Spike,
  index: i32,
  frame: i32,
  confidence: f32,
  language: Language | null,
): Spike {
  const spike = changetype<Spike>(changetype<usize>(latest) + offsetof<Spike>());
  setText(spike, latest, index, language);
  spike.frame = frame;
  spike.confidence = confidence;
  return spike;
}

/**
 * Decodes the frames from `first` up to `end`, appends their characters to `latest`, and returns the
 * last. `scratch` has room for 5,000 bytes to a frame.
 */
export function searchBeam(
  frames: usize,
  first: i32,
  end: i32,
  endsLine: bool,
  latest: Spike,
  language: Language | null,
  isInCode: bool,
  scratch: usize,
): Spike {
  const search = changetype<Search>(scratch);
  search.language = language;
  search.isInCode = isInCode;
  search.free = search.reached + MAX_REACHED * 4 + 7 & ~7;
  search.beamSize = 0;
  const root = newPrefix(search);
  setText(root, latest.before, latest.last, language);
  if (first > 0 && classAt(frames, first - 1, 0) === root.last) root.held = 1;
  else root.blank = 1;
  admit(search, root);
  for (let frame = first; frame < end; frame++) {
    const isGap = frame > first && isSurelyBlank(frames, frame) && isSurelyBlank(frames, frame - 1);
    if (!isGap) advance(search, frames, frame);
  }
  if (endsLine) endLine(search);

  // The lists of longer readings have served, so the best one is linked forwards through them.
  const best = itemOf(search.beam, 0);
  for (let step = best; step !== root; step = shorter(step)) shorter(step).firstLonger = step;
  for (let step = root; step !== best;) {
    step = changetype<Prefix>(step.firstLonger);
    latest = append(latest, step.last, step.frame, <f32> agreementOn(search, root, step), language);
  }
  return latest;
}
