/** Reads the strips of a layout, and keeps those that turn out to be text. */

import { type Affine, overlapX, overlapY, widthOf } from "./geometry.ts";
import type { Layout } from "./layout/analyse.ts";
import type { Strip } from "./layout/strips.ts";
import type { RecogniseOptions } from "./options.ts";
import type { Crew } from "./reader/crew.ts";
import { baselineAt, type Strip } from "./reader/line_image.ts";
import type { Reading } from "./reader/line_reader.ts";
import { RectIndex } from "./rect_index.ts";

/** Its place and size are those of the text that was read. */
export interface ReadStrip extends Strip, Pick<Reading, "marks" | "clarity"> {
  /** The part of the strip's width that the marks span. */
  readonly coverage: number;
}

const SIGNS = /[!-/:-@[-`{-¿×÷–-™]/;
/** In text heights: type with less than this to a glyph is widened for the recogniser. */
const MIN_PITCH = 0.56;

function stripOf(strip: Strip, { levelToPlane }: Layout): Strip {
  const { left, right, size, dark, glyphCount } = strip;
  const step = (right - left) / (strip.baseline.length - 1);
  const points = strip.baseline.map((y, knot) => levelToPlane.point(left + knot * step, y));
  const pitch = glyphCount < 4 ? MIN_PITCH : (right - left) / glyphCount / size;
  const stretch = Math.min(Math.max(MIN_PITCH / pitch, 1), 1.5);
  const baseline = points.map(({ y }) => y);
  return { left: points[0].x, right: points[points.length - 1].x, baseline, size, dark, stretch };
}

function asRead(
  strip: Strip,
  { marks, clarity, strip }: Reading,
  toLevel: Affine,
): ReadStrip {
  const from = marks[0]?.left ?? strip.left, to = marks.at(-1)?.right ?? strip.right;
  const start = toLevel.point(from, baselineAt(strip, from));
  const end = toLevel.point(to, baselineAt(strip, to));
  return {
    left: start.x,
    top: Math.min(start.y, end.y) - strip.size,
    right: end.x,
    bottom: Math.max(start.y, end.y),
    dark: strip.dark,
    size: strip.size,
    baseline: [start.y, end.y],
    glyphCount: strip.glyphCount,
    marks,
    clarity,
    coverage: (to - from) / widthOf(strip),
  };
}

/** Digits count too. */
function lettersIn({ marks }: ReadStrip): number {
  let count = 0;
  for (const { text } of marks) if (!SIGNS.test(text)) count++;
  return count;
}

/** Roughly the number of letters and digits that can be trusted. */
export function worth(strip: ReadStrip): number {
  return lettersIn(strip) * strip.clarity ** 3;
}

/** The shorter a reading, the surer it must be: any blot looks like some letter. */
function isText(strip: ReadStrip, letterHeight: number): boolean {
  const { marks, clarity, size } = strip;
  if (marks.length === 0 || strip.coverage < 0.2 || widthOf(strip) > 4 * size * marks.length) {
    return false;
  }
  const scale = size / letterHeight, isShort = marks.length <= 2;
  if (isShort && (scale > 5 || scale < 0.45)) return false;
  const isOdd = scale < (isShort ? 0.8 : 0.55) || (isShort && scale > 2.2);
  // Hatching and the edges of pictures read as strokes and dots.
  const isMostlySigns = marks.length > 2 && lettersIn(strip) < 0.4 * marks.length;
  const allowedDoubt = (0.38 - 0.28 / marks.length) * (isOdd || isMostlySigns ? 0.4 : 1);
  return 1 - clarity < allowedDoubt && (lettersIn(strip) > 0 || (marks.length === 1 && !isOdd));
}

/** Of two readings of one place, such as a letter and its counter, the better one stays. */
function withoutRivals(strips: readonly ReadStrip[], letterHeight: number): ReadStrip[] {
  const index = new RectIndex(strips, letterHeight), kept = new Set<ReadStrip>();
  const ranked = strips.map((strip) => ({ strip, worth: worth(strip) }));
  for (const { strip } of ranked.sort((a, b) => b.worth - a.worth)) {
    let covered = 0;
    for (const rival of index.within(strip)) {
      const sharesRow = overlapY(rival, strip) > 0.6 * Math.min(strip.size, rival.size);
      if (sharesRow && kept.has(rival)) covered += overlapX(rival, strip);
    }
    if (covered < 0.6 * widthOf(strip)) kept.add(strip);
  }
  return [...kept];
}

export async function readStrips(
  crew: Crew,
  layout: Layout,
  strips: readonly Strip[],
  { context = true, characters }: RecogniseOptions,
): Promise<ReadStrip[]> {
  const { address, width, height } = layout.plane;
  const setting = {
    plane: { address, width, height },
    minContrast: 0.7 * layout.thresholds.minContrast,
    context,
    characters,
  };
  const readings = await crew.read(setting, strips.map((strip) => stripOf(strip, layout)));
  const toLevel = layout.levelToPlane.inverse();
  return strips.map((strip, i) => asRead(strip, readings[i], toLevel));
}

export function keepText(
  strips: readonly ReadStrip[],
  { letterHeight }: Layout,
): ReadStrip[] {
  return withoutRivals(strips.filter((strip) => isText(strip, letterHeight)), letterHeight);
}
