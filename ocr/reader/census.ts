/**
 * Chooses the script of each strip, with the rest of the page as evidence.
 *
 * The classifier proposes and the networks decide: a strip is read again in the scripts that it or
 * its page suggests, and the reading that its network finds most legible stays. A script that the
 * page has not shown yet needs more evidence than one that it is full of.
 */

import { sum } from "../statistics.ts";
import { type Evidence, total } from "./classify.ts";
import type { LineReading } from "./line_reader.ts";
import type { Mark } from "./marks.ts";
import type { Writing } from "./models.ts";
import { hasOwnLetter } from "./spelling.ts";

/** In frames, of which a letter has three and a Han character six. */
const MIN_EVIDENCE = { onItsPage: 1.5, elsewhere: 5 };
/** Where the page has not shown it, a script must have this part of a strip, or a clear span. */
const SUSPECT_SHARE = 0.4;
/** And this part of the strip must look like writing: a blot is not worth loading a network for. */
const MIN_PRINT = 0.8;
/** A strip shows its script to the page with this many frames, and this part of all that it has. */
const TELLING = { frames: 20, share: 0.7 };
/** The part of a page's frames from which a script is the page's own. */
const MAIN_SHARE = 0.3;
/** Unknown frames to all others. A page that was first tried on its head has about as many of each. */
const UNKNOWN_PAGE_ODDS = 2;
/** Foliage passes for unknown writing too, but not for so many frames, nor for this part of a strip. */
const MIN_UNKNOWN_PAGE = 150, MIN_UNKNOWN_PRINT = 0.95;
const FRAMES_PER_LETTER = 3;
/** In characters: a longer strip has some letter that is no twin of a Latin one, or is Latin. */
const MAX_LOOK_ALIKE = 14;
/** More readings of one strip seldom help. */
export const MAX_CANDIDATES = 2;

/** The legibility from which a reading is not bettered by trying another script. */
export const SETTLED = 0.8;
/** What a reading in a script that is new to the page must have: letters, and legibility. */
const NEWCOMER = { letters: 2, legibility: 0.85, confidence: 0.9, lead: 0.3 };
/** What Latin letters pass for. In a line that is mostly Latin, these alone must read far better. */
const LOOK_ALIKES = "гикмптьαικνρτυ";
/** Of the letters of a script that the page has shown, but that is not its own. */
const MIN_CONFIDENCE = 0.8;
/** A strip with a smaller part of the page's own letters is taken for Latin with a word in it. */
const MIN_OWN_SHARE = 0.25;
/** Off its own page, a script must have this many times the frames of unknown writing. */
const UNKNOWN_ODDS = 2;
/** How much less legible than the Latin reading one in the page's own script may be. */
const HOME_ADVANTAGE = 0.25;

function mean(marks: readonly Mark[], valueOf: (mark: Mark) => number): number {
  return sum(marks, valueOf) / Math.max(marks.length, 1);
}

/** A network reads a script that is akin to its own with some assurance, and wrongly. */
function isAkinToUnknown(evidence: Evidence, writing: Writing): boolean {
  return (evidence[writing] ?? 0) < UNKNOWN_ODDS * (evidence.unknown ?? 0);
}

/** How legible a reading is where the given marks lie. What it passed over is not. */
function legibilityAt({ marks }: LineReading, places: readonly Mark[]): number {
  return mean(places, ({ left, right }) => {
    const there = marks.filter((mark) => mark.left < right && mark.right > left);
    return mean(there, ({ legibility = 0 }) => legibility);
  });
}

export class Census {
  /** Frames of the strips that were clearly in each script. */
  private readonly frames = new Map<Writing | "latin", number>();
  /** Frames of the strips that were mostly unknown writing. */
  private unknown = 0;

  /** Whether the page is in a script that has no network, or else handwritten or blurred. */
  get isUnknown(): boolean {
    return this.unknown > UNKNOWN_PAGE_ODDS * sum(this.frames.values(), Number) + MIN_UNKNOWN_PAGE;
  }

  /** Takes the readings as Latin. */
  count(readings: readonly LineReading[], allowed: readonly Writing[]): void {
    for (const { survey, marks, legibility } of readings) {
      const { evidence = {}, print = 0 } = survey ?? {}, { unknown = 0 } = evidence;
      const least = TELLING.share * total(evidence);
      const told = allowed.find((kind) => (evidence[kind] ?? 0) > Math.max(TELLING.frames, least));
      if (told) this.add(told, evidence[told]!);
      else if (
        print > MIN_UNKNOWN_PRINT && unknown > Math.max(TELLING.frames, total(evidence) / 2)
      ) {
        this.unknown += unknown;
      } else if (legibility > SETTLED) this.add("latin", FRAMES_PER_LETTER * marks.length);
    }
  }

  /** The scripts worth trying for a strip, likeliest first. */
  candidates({ survey, marks }: LineReading, allowed: readonly Writing[]): Writing[] {
    const { evidence = {}, print = 0 } = survey ?? {}, all = total(evidence);
    const mayBeMain = survey ? all > MIN_EVIDENCE.onItsPage : marks.length > 0;
    const weight = (writing: Writing): number => {
      const frames = evidence[writing] ?? 0;
      if (!this.frames.has(writing)) {
        const isSuspected = survey?.spans.some(({ kind }) => kind === writing) ||
          frames >= Math.max(MIN_EVIDENCE.elsewhere, SUSPECT_SHARE * all);
        return isSuspected && print > MIN_PRINT && !isAkinToUnknown(evidence, writing) ? frames : 0;
      }
      if (mayBeMain && this.isMain(writing)) return frames + all / 2 + 1;
      return frames >= MIN_EVIDENCE.onItsPage ? 2 * frames : 0;
    };
    return allowed.filter((writing) => weight(writing) > 0)
      .sort((a, b) => weight(b) - weight(a)).slice(0, MAX_CANDIDATES);
  }

  /** Whether a strip's reading in another script is to be believed rather than `rival`. */
  prefers(writing: Writing, reading: LineReading, rival: LineReading): boolean {
    const own = reading.marks.filter(({ text }) => hasOwnLetter(text));
    const isMain = this.isMain(writing), { evidence = {} } = rival.survey ?? {};
    const mayBeTwins = this.hasTwins(writing) && reading.marks.length <= MAX_LOOK_ALIKE;
    if (isMain && (mayBeTwins || own.length >= MIN_OWN_SHARE * reading.marks.length)) {
      return reading.legibility + HOME_ADVANTAGE > rival.legibility && reading.marks.length > 0;
    }
    // Without letters of its own, the Latin networks are the better judges of what is there.
    if (isMain && reading.legibility - HOME_ADVANTAGE > rival.legibility) return true;
    if (!isMain && isAkinToUnknown(evidence, writing)) return false;
    const legibility = mean(own, (mark) => mark.legibility ?? 0);
    const confidence = mean(own, (mark) => mark.confidence);
    const lead = legibility - Math.min(legibilityAt(rival, own), rival.legibility);
    const mayBeLatin = !isMain && (evidence.latin ?? 0) > (evidence[writing] ?? 0) &&
      own.every(({ text }) => LOOK_ALIKES.includes(text));
    if (mayBeLatin && lead <= NEWCOMER.lead) return false;
    if (this.frames.has(writing)) {
      return own.length >= (isMain ? 1 : NEWCOMER.letters) && lead > 0 &&
        confidence >= MIN_CONFIDENCE;
    }
    const hasSpan = !this.hasTwins(writing) &&
      rival.survey?.spans.some(({ kind }) => kind === writing);
    const isSuspected = hasSpan ||
      (evidence[writing] ?? 0) > Math.max(TELLING.frames, SUSPECT_SHARE * total(evidence));
    return own.length >= NEWCOMER.letters && legibility >= NEWCOMER.legibility &&
      confidence >= NEWCOMER.confidence &&
      lead > (isSuspected ? 0 : NEWCOMER.lead);
  }

  isMain(writing: Writing): boolean {
    return (this.frames.get(writing) ?? 0) > MAIN_SHARE * sum(this.frames.values(), Number);
  }

  /** For a user who names the script: it is the page's own, whatever the page shows. */
  presume(writing: Writing): void {
    this.add(writing, TELLING.frames);
  }

  private hasTwins(writing: Writing): boolean {
    return writing === "cyrillic" || writing === "greek";
  }

  private add(kind: Writing | "latin", frames: number): void {
    this.frames.set(kind, (this.frames.get(kind) ?? 0) + frames);
  }
}
