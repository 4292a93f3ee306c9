/**
 * Decides which components may be print, of either colour.
 *
 * Print lies on a ground: the page, or a panel such as a button or a shaded row. What lies in a
 * glyph is a counter. Grids, frames, borders and underlines are line art, from which the letters
 * that touch them are freed. Doubtful shapes are let through, for the recogniser to turn down.
 */

import type { Rect } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Plane } from "../plane.ts";
import { histogramQuantile } from "../statistics.ts";
import {
  AREA,
  BOTTOM,
  type Components,
  DARK,
  FIELDS,
  LEFT,
  LONGEST_RUN,
  PARENT,
  RIGHT,
  RUNS,
  TOP,
  withoutRules,
} from "./components.ts";
import { outsideScreens } from "./descreen.ts";
import { darknessOf, type Thresholds } from "./threshold.ts";

export interface Glyph extends Rect {
  readonly dark: boolean;
}

export interface Print {
  readonly glyphs: Glyph[];
  /** The height of the page's typical letter, between its x-height and its cap height. */
  readonly letterHeight: number;
}

/** The least height in pixels at which a letter has a shape. */
export const MIN_LETTER_PIXELS = 5;
/** In letter heights: no letter of the page's main text has a longer straight stroke. */
const RULE_LENGTH = 2.8;
/** In letter heights: smaller than any full stop. */
const DUST = 0.13;

/** In letter heights: a solid, convex shape under this is a stop, or a dot of a screen. */
const MAX_DOT = 0.4;

/** What each component holds. */
export interface Contents {
  readonly children: Int32Array;
  /** Children with the shape of a letter rather than of a counter. */
  readonly letters: Int32Array;
  readonly enclosedArea: Float64Array;
  /** 1 if a child has letters of its own: the component is a frame. */
  readonly framesText: Uint8Array;
  readonly letterHeight: number;
}

export function takeStock({ count, records }: Components): Contents {
  const children = new Int32Array(count), letters = new Int32Array(count);
  const enclosedArea = new Float64Array(count), framesText = new Uint8Array(count);
  const heights = new Float64Array(400);
  for (let i = count - 1, at = i * FIELDS; i > 0; i--, at -= FIELDS) {
    const parent = records[at + PARENT], height = records[at + BOTTOM] - records[at + TOP];
    if (parent < 0) continue;
    enclosedArea[parent] += records[at + AREA] + enclosedArea[i];
    if (height < MIN_LETTER_PIXELS) continue;
    children[parent]++;
    const width = records[at + RIGHT] - records[at + LEFT];
    const density = records[at + AREA] / (width * height);
    if (letters[i] > 0 && density > 0.6) framesText[parent] = 1;
    else if (records[at + RUNS] >= 1.3 * height || density < 0.42) {
      letters[parent]++;
      const isPlain = width < 4 * height && density > 0.2 && records[at + RUNS] < 8 * height;
      if (isPlain && height < heights.length) heights[height] += Math.min(height, 30) ** 2;
    }
  }
  const letterHeight = histogramQuantile(heights, 0.5) || 20;
  return { children, letters, enclosedArea, framesText, letterHeight };
}

/** Whether most of what is around a glyph has the other colour. */
function standsOut(
  { left, top, right, bottom, dark }: Glyph,
  isDark: (x: number, y: number) => boolean,
): boolean {
  const reach = Math.max(2, (bottom - top) / 2);
  let same = 0;
  // 21 and 34 are Fibonacci numbers, which spread the points evenly.
  for (let i = 0; i < 34; i++) {
    const x = left - reach + (i * 21 % 34 + 0.5) / 34 * (right - left + 2 * reach);
    if (isDark(x, top - reach + (i + 0.5) / 34 * (bottom - top + 2 * reach)) === dark) same++;
  }
  return same < 16;
}

function glyphAt(records: Int32Array, at: number): Glyph {
  return {
    left: records[at + LEFT],
    top: records[at + TOP],
    right: records[at + RIGHT],
    bottom: records[at + BOTTOM],
    dark: records[at + DARK] === 1,
  };
}

const NO_GROUND = 0, PATCHY_GROUND = 1, SOLID_GROUND = 2;

/** `dust`, if given, is the area in pixels under which a component is dropped. */
export function findGlyphs(
  workspace: Workspace,
  plane: Plane,
  thresholds: Thresholds,
  components: Components,
  { children, letters, enclosedArea, framesText, letterHeight }: Contents,
  dust?: number,
): Print {
  const { count, records } = components;
  const isDark = darknessOf(workspace, plane, thresholds);
  const ground = new Uint8Array(count), lineArt = new Uint8Array(count), glyphs: Glyph[] = [];
  const dots: Glyph[] = [];
  const ruleLength = RULE_LENGTH * letterHeight;
  const minSize = dust === undefined ? DUST * letterHeight : 0;

  for (let i = 0, at = 0; i < count; i++, at += FIELDS) {
    const parent = records[at + PARENT], area = records[at + AREA];
    const width = records[at + RIGHT] - records[at + LEFT];
    const height = records[at + BOTTOM] - records[at + TOP];
    if ((width < minSize && height < minSize) || area < (dust ?? 0)) continue;
    const density = area / (width * height), filled = density + enclosedArea[i] / (width * height);
    const isPanel = parent < 0 ||
      (letters[i] > 0 && density > 0.5 && filled > 0.76 && records[at + LONGEST_RUN] > 0.6 * width);
    const isLarge = height > ruleLength || records[at + LONGEST_RUN] > ruleLength;
    const isOutsize = isLarge && children[i] > 2 && letters[i] > 0;
    ground[i] = isPanel ? SOLID_GROUND : isOutsize ? PATCHY_GROUND : NO_GROUND;
    if (isPanel || ground[parent] === NO_GROUND) continue;
    const glyph = glyphAt(records, at);
    if (ground[parent] === PATCHY_GROUND && !standsOut(glyph, isDark)) continue;

    const isDot = Math.max(width, height) < MAX_DOT * letterHeight && density > 0.55 &&
      records[at + RUNS] === height;
    const isThin = area / records[at + RUNS] < 0.3 * letterHeight;
    const isRuled = records[at + LONGEST_RUN] > Math.max(ruleLength, 1.6 * height);
    if (isRuled || (isLarge && (density < 0.14 || isThin || framesText[i] === 1))) lineArt[i] = 1;
    else if (isDot) dots.push(glyph);
    else if (!isOutsize || height < ruleLength) glyphs.push(glyph);
  }

  const rules = { length: Math.round(ruleLength), thickness: Math.ceil(0.35 * letterHeight) };
  const freed = withoutRules(workspace, components, lineArt, rules);
  for (let at = 0; freed && at < freed.records.length; at += FIELDS) {
    const glyph = glyphAt(freed.records, at), height = glyph.bottom - glyph.top;
    if (height > 0.45 * letterHeight && height < ruleLength) glyphs.push(glyph);
  }
  return { glyphs: glyphs.concat(outsideScreens(dots, letterHeight)), letterHeight };
}
