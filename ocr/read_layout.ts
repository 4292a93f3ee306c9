/** Reads the segments of a layout, and keeps those that turn out to be text. */

import { type Affine, overlapX, overlapY, widthOf } from "./geometry.ts";
import type { Layout } from "./layout/analyse.ts";
import type { Segment } from "./layout/segments.ts";
import type { RecogniseOptions } from "./options.ts";
import type { Crew } from "./reader/crew.ts";
import { baselineAt, type Strip } from "./reader/line_image.ts";
import type { Reading } from "./reader/line_reader.ts";
import { RectIndex } from "./rect_index.ts";

/** Its place and size are those of the text that was read. */
export interface ReadSegment extends Segment, Pick<Reading, "marks" | "clarity"> {
  /** The part of the segment's width that the marks span. */
  readonly coverage: number;
}

const SIGNS = /[!-/:-@[-`{-¿×÷–-™]/;
/** In text heights: type with less than this to a glyph is widened for the recogniser. */
const MIN_PITCH = 0.56;

function stripOf(segment: Segment, { levelToPlane }: Layout): Strip {
  const { left, right, size, dark, glyphCount } = segment;
  const step = (right - left) / (segment.baseline.length - 1);
  const points = segment.baseline.map((y, knot) => levelToPlane.point(left + knot * step, y));
  const pitch = glyphCount < 4 ? MIN_PITCH : (right - left) / glyphCount / size;
  const stretch = Math.min(Math.max(MIN_PITCH / pitch, 1), 1.5);
  const baseline = points.map(({ y }) => y);
  return { left: points[0].x, right: points[points.length - 1].x, baseline, size, dark, stretch };
}

function asRead(
  segment: Segment,
  { marks, clarity, strip }: Reading,
  toLevel: Affine,
): ReadSegment {
  const from = marks[0]?.left ?? strip.left, to = marks.at(-1)?.right ?? strip.right;
  const start = toLevel.point(from, baselineAt(strip, from));
  const end = toLevel.point(to, baselineAt(strip, to));
  return {
    left: start.x,
    top: Math.min(start.y, end.y) - strip.size,
    right: end.x,
    bottom: Math.max(start.y, end.y),
    dark: segment.dark,
    size: strip.size,
    baseline: [start.y, end.y],
    glyphCount: segment.glyphCount,
    marks,
    clarity,
    coverage: (to - from) / widthOf(segment),
  };
}

/** Digits count too. */
function lettersIn({ marks }: ReadSegment): number {
  let count = 0;
  for (const { text } of marks) if (!SIGNS.test(text)) count++;
  return count;
}

/** Roughly the number of letters and digits that can be trusted. */
export function worth(segment: ReadSegment): number {
  return lettersIn(segment) * segment.clarity ** 3;
}

/** The shorter a reading, the surer it must be: any blot looks like some letter. */
function isText(segment: ReadSegment, letterHeight: number): boolean {
  const { marks, clarity, size } = segment;
  if (marks.length === 0 || segment.coverage < 0.2 || widthOf(segment) > 4 * size * marks.length) {
    return false;
  }
  const scale = size / letterHeight, isShort = marks.length <= 2;
  if (isShort && (scale > 5 || scale < 0.45)) return false;
  const isOdd = scale < (isShort ? 0.8 : 0.55) || (isShort && scale > 2.2);
  // Hatching and the edges of pictures read as strokes and dots.
  const isMostlySigns = marks.length > 2 && lettersIn(segment) < 0.4 * marks.length;
  const allowedDoubt = (0.38 - 0.28 / marks.length) * (isOdd || isMostlySigns ? 0.4 : 1);
  return 1 - clarity < allowedDoubt && (lettersIn(segment) > 0 || (marks.length === 1 && !isOdd));
}

/** Of two readings of one place, such as a letter and its counter, the better one stays. */
function withoutRivals(segments: readonly ReadSegment[], letterHeight: number): ReadSegment[] {
  const index = new RectIndex(segments, 3 * letterHeight), kept = new Set<ReadSegment>();
  const ranked = segments.map((segment) => ({ segment, worth: worth(segment) }));
  for (const { segment } of ranked.sort((a, b) => b.worth - a.worth)) {
    let covered = 0;
    for (const rival of index.within(segment)) {
      const sharesRow = overlapY(rival, segment) > 0.6 * Math.min(segment.size, rival.size);
      if (sharesRow && kept.has(rival)) covered += overlapX(rival, segment);
    }
    if (covered < 0.6 * widthOf(segment)) kept.add(segment);
  }
  return [...kept];
}

export async function readSegments(
  crew: Crew,
  layout: Layout,
  segments: readonly Segment[],
  { context = true, characters }: RecogniseOptions,
): Promise<ReadSegment[]> {
  const { address, width, height } = layout.plane;
  const setting = {
    plane: { address, width, height },
    minContrast: 0.7 * layout.thresholds.minContrast,
    context,
    characters,
  };
  const readings = await crew.read(setting, segments.map((segment) => stripOf(segment, layout)));
  const toLevel = layout.levelToPlane.inverse();
  return segments.map((segment, i) => asRead(segment, readings[i], toLevel));
}

export function keepText(
  segments: readonly ReadSegment[],
  { letterHeight }: Layout,
): ReadSegment[] {
  return withoutRivals(segments.filter((segment) => isText(segment, letterHeight)), letterHeight);
}
