/** Hands the strips of a layout to the reader, and puts the readings back in their places. */

import type { Affine, Rect } from "./geometry.ts";
import type { Layout } from "./layout/analyse.ts";
import type { Strip } from "./layout/strips.ts";
import type { RecogniseOptions } from "./options.ts";
import { UNKNOWN } from "./page.ts";
import type { Reader, Reading } from "./reader/reader.ts";
import { baselineAt, type Strip as PlaneStrip } from "./reader/line_image.ts";
import type { Mark } from "./reader/marks.ts";
import type { Script } from "./scripts.ts";
import { sum } from "./statistics.ts";

/** Its place and size are those of the text that was read. Its marks are in the plane. */
export interface ReadStrip extends Strip {
  /** From left to right. */
  readonly marks: readonly Mark[];
  /** The chance, from 0 to 1, that it is upright print and was read rightly. */
  readonly legibility: number;
  /** The chance, from 0 to 1, that it is writing at all. */
  readonly print: number;
  readonly script?: Script;
  /** Whether it would be text on another page. */
  readonly isOverruled?: boolean;
  /** Its place as page analysis found it. */
  readonly found: Rect;
}

/** What was read in one plane. */
export interface View {
  readonly layout: Layout;
  readonly strips: readonly ReadStrip[];
}

/** As ranges, because a class of Unicode properties takes milliseconds to build. */
const SIGN = /^[!-/:-@[-`{-±´-¸º-¿×÷،؛؟।\u2010-\u205e\u20a0-\u2bff、-〃〈-〟！-／：-？]/;
/** In text heights: type with less than this to a glyph is widened for the recogniser. */
const MIN_PITCH = 0.56;
/** As a ratio: narrower glyphs than this would mend are the pieces of broken letters. */
const MAX_STRETCH = 1.5;
/** Fewer glyphs say nothing of the pitch. */
const MIN_PITCH_GLYPHS = 4;
/** A reading of this many characters stands on its own. */
export const WORD_MARKS = 3;
/** Print is read with a mean confidence over this. At 0.75 hardly a word is right: trust is a half. */
const USUAL_CONFIDENCE = 0.9, DISTRUST = 4;
/** A strip is smoothed as it is cut, so it has only this part of the contrast of its pixels. */
const CONTRAST_KEPT = 0.7;

function inPlane(strip: Strip, { levelToPlane }: Layout): PlaneStrip {
  const { left, right, size, dark, glyphCount } = strip;
  const step = (right - left) / (strip.baseline.length - 1);
  const points = strip.baseline.map((y, knot) => levelToPlane.point(left + knot * step, y));
  const pitch = glyphCount < MIN_PITCH_GLYPHS ? MIN_PITCH : (right - left) / glyphCount / size;
  const stretch = Math.min(Math.max(MIN_PITCH / pitch, 1), MAX_STRETCH);
  const baseline = points.map(({ y }) => y);
  return { left: points[0].x, right: points[points.length - 1].x, baseline, size, dark, stretch };
}

/**
 * Dither and the grain of pictures can look legible, but the network then wavers between characters.
 * Wavering between two, as with 0 and O, counts for nothing.
 */
function trustIn(reading: Reading): number {
  const marks = reading.marks.filter(({ text }) => text !== UNKNOWN);
  if (marks.length === 0) return 1;
  const isShort = marks.length < WORD_MARKS;
  const confidence = sum(
    marks,
    (mark) => mark.confidence + (isShort ? mark.alternatives[0]?.confidence ?? 0 : 0),
  ) / marks.length;
  return Math.min(confidence / USUAL_CONFIDENCE, 1) ** DISTRUST;
}

function asRead(
  found: Strip,
  reading: Reading,
  toLevel: Affine,
  isBarrier: (mark: Mark) => boolean,
): ReadStrip {
  const { strip } = reading, { size } = strip;
  // The reader looks a little past the ends of a strip, and may take a rule there for a letter.
  const marks: Mark[] = [];
  for (const mark of reading.marks) {
    const left = Math.max(mark.left, strip.left), right = Math.min(mark.right, strip.right);
    if ((left === mark.left && right === mark.right) || !isBarrier(mark)) marks.push(mark);
    else if (right - left > 1) marks.push({ ...mark, left, right });
  }
  const from = marks[0]?.left ?? strip.left, to = marks.at(-1)?.right ?? strip.right;
  const start = toLevel.point(from, baselineAt(strip, from));
  const end = toLevel.point(to, baselineAt(strip, to));
  return {
    left: start.x,
    top: Math.min(start.y, end.y) - size,
    right: end.x,
    bottom: Math.max(start.y, end.y),
    dark: found.dark,
    size,
    baseline: [start.y, end.y],
    glyphCount: found.glyphCount,
    doubtful: found.doubtful,
    marks,
    legibility: reading.legibility * trustIn(reading),
    print: reading.print,
    script: reading.script,
    isOverruled: reading.isOverruled,
    found,
  };
}

/** The rows from the top of the capitals to the baseline at `x`, where a strip may lie aslant. */
export function bandAt({ left, right, baseline: [start, end], size }: ReadStrip, x: number): Rect {
  const bottom = start + (end - start) * Math.min(Math.max((x - left) / (right - left), 0), 1);
  return { left, top: bottom - size, right, bottom };
}

/** Digits count too. */
export function isLetter({ text }: Mark): boolean {
  return !SIGN.test(text);
}

/** The chance that a character is there and was read rightly. */
export function sureness({ confidence, legibility = 1 }: Mark): number {
  return confidence * legibility;
}

/** Roughly the number of letters and digits that can be trusted. */
export function worth({ marks, legibility }: ReadStrip): number {
  return legibility * sum(marks, (mark) => isLetter(mark) ? mark.confidence ** 2 : 0);
}

export async function readStrips(
  reader: Reader,
  layout: Layout,
  strips: readonly Strip[],
  { context = true, characters, scripts }: RecogniseOptions,
): Promise<ReadStrip[]> {
  if (strips.length === 0) return [];
  const { address, width, height } = layout.plane;
  const setting = {
    plane: { address, width, height },
    minContrast: CONTRAST_KEPT * layout.thresholds.minContrast,
    context,
    characters,
    scripts,
    bilevel: layout.plane.bilevel,
  };
  const readings = await reader.read(setting, strips.map((strip) => inPlane(strip, layout)));
  const toLevel = layout.levelToPlane.inverse();
  const isBarrier = (mark: Mark): boolean =>
    layout.barriers.within(toLevel.bounds(mark)).length > 0;
  return strips.map((strip, i) => asRead(strip, readings[i], toLevel, isBarrier));
}
