/**
 * Which scripts a strip is in. The classifier names the script of each frame, and a strip's evidence
 * is the sum, so a Chinese word in an English line counts as much as it would alone.
 */

import { mean } from "../statistics.ts";
import { BLANK, FRAME_STEP, type Frames } from "./frames.ts";
import type { LineImage } from "./line_image.ts";
import type { LineReading, Survey } from "./line_reader.ts";
import type { Description } from "./model.ts";
import type { Writing } from "./models.ts";
import { FRAME_WIDTH } from "./network.ts";

/** Unknown is writing that no network can read: foreign, handwritten, blurred or upside down. */
export type Kind = Writing | "latin" | "unknown";

/** How many frames are of each kind. A letter has about three. */
export type Evidence = Partial<Record<Kind, number>>;

export function evidenceOf(frames: Frames, { classes }: Description): Evidence {
  const sums = new Float64Array(classes.length + 1), evidence: Evidence = {};
  for (let at = 0; at < frames.length; at += 2) sums[frames[at]] += frames[at + 1];
  classes.forEach((kind, i) => evidence[kind as Kind] = sums[i + 1]);
  return evidence;
}

export function total(evidence: Evidence): number {
  return Object.values(evidence).reduce((sum, frames) => sum + frames, 0);
}

/** The part of a strip's frames from which it is fully in a script; and the frames that tell. */
const ENOUGH_SHARE = 0.4, BENEFIT_OF_DOUBT = 3;
/**
 * The classifier takes small, worn print for unknown writing. Against a reading of this mean
 * confidence, such frames count for only this part. A longer strip may run over two lines, and is
 * listed as unread if it is dropped.
 */
const SURE = { confidence: 0.95, unknownWeight: 0.3, maxMarks: 20 };

/**
 * From 0 to 1: how far the evidence allows that a strip is in Latin or `writing`. A network finds the
 * letters of a like script more legible than they are, so its verdict is weighed by this.
 */
function plausibility(evidence: Evidence, isSure: boolean, writing?: Writing): number {
  const all = total(evidence) - (isSure ? (1 - SURE.unknownWeight) * (evidence.unknown ?? 0) : 0);
  const own = (evidence.latin ?? 0) + (writing ? evidence[writing] ?? 0 : 0);
  const share = (own + ENOUGH_SHARE * BENEFIT_OF_DOUBT) / (all + BENEFIT_OF_DOUBT);
  return Math.min(share / ENOUGH_SHARE, 1);
}

export function weighed(reading: LineReading, survey?: Survey, writing?: Writing): LineReading {
  if (!survey) return reading;
  const isSure = !writing && reading.marks.length <= SURE.maxMarks &&
    mean(reading.marks.map(({ confidence }) => confidence)) >= SURE.confidence;
  return {
    ...reading,
    legibility: reading.legibility * plausibility(survey.evidence, isSure, writing),
  };
}

/** On a page of unknown writing, a strip is Latin only if this part of its frames is. */
const MIN_LATIN_AMONG_UNKNOWN = 0.7;

/** Some scripts look so much like Latin that the networks read them with assurance. */
export function isClearlyLatin({ evidence }: Survey): boolean {
  return (evidence.latin ?? 0) >= MIN_LATIN_AMONG_UNKNOWN * total(evidence);
}

/** The frames that are more likely writing than not. */
export function writtenFrames(frames: Frames): number[] {
  const written: number[] = [];
  for (let at = 0; at < frames.length; at += FRAME_STEP) {
    if (frames[at] !== BLANK) written.push(at / FRAME_STEP);
  }
  return written;
}

/** A stretch of a strip, in the plane, that is clearly of one kind other than Latin. */
export interface Span {
  readonly kind: Kind;
  readonly left: number;
  readonly right: number;
}

/** A span has this many frames of this chance, and none of another kind between them. */
const MIN_SPAN = { frames: 9, chance: 0.8 };

export function spansOf(frames: Frames, { classes }: Description, image: LineImage): Span[] {
  const spans: Span[] = [],
    xOf = (frame: number): number => image.left + frame * FRAME_WIDTH * image.columnStep;
  let run = { kind: BLANK, first: 0, last: 0, sure: 0 };
  for (let frame = 0, at = 0; at <= frames.length; frame++, at += FRAME_STEP) {
    const kind = frames[at];
    if (kind === BLANK) continue;
    if (kind !== run.kind) {
      const name = classes[run.kind - 1] as Kind;
      if (run.sure >= MIN_SPAN.frames && name !== "latin") {
        spans.push({ kind: name, left: xOf(run.first), right: xOf(run.last + 1) });
      }
      run = { kind, first: frame, last: frame, sure: 0 };
    }
    run.last = frame;
    if (frames[at + 1] >= MIN_SPAN.chance) run.sure++;
  }
  return spans;
}
