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
} from "./components.ts";
import type { Contents } from "./contents.ts";
import { outsideScreens } from "./descreen.ts";
import { isBlock, MAX_THICKNESS, type Rule, RULE_LENGTH, takeApart } from "./rules.ts";
import { darknessOf, faintnessOf, halosOf, phantomsOf, type Thresholds } from "./threshold.ts";

export interface Glyph extends Rect {
  readonly dark: boolean;
  /** Whether it has so little contrast that it may be the grain of the paper. */
  readonly faint: boolean;
  /** Whether it was part of line art. */
  readonly freed: boolean;
  /** Whether it is a square character that was put together from its parts. */
  readonly stacked?: boolean;
}

export interface Print extends Pick<Thresholds, "drawn"> {
  readonly glyphs: readonly Glyph[];
  readonly rules: readonly Rule[];
  /** The height of the page's typical letter, between its x-height and its cap height. */
  readonly letterHeight: number;
}

/** In letter heights: smaller than any full stop. */
const DUST = 0.13;
/** A solid, convex shape under this many letter heights is a stop, or a dot of a screen. */
const MAX_DOT = 0.4, MIN_DOT_DENSITY = 0.55;
/** The parts of its rectangle that a panel fills: alone, with what it holds, and in its widest row. */
const PANEL = { density: 0.5, filled: 0.76, row: 0.6 };
/** No letter over this many letter heights is so nearly a rectangle, and so solid or so wide. */
const TILE = { height: 1.4, filled: 0.92, density: 0.78, aspect: 2 };
/** A blurred word is a bar of this many letter heights, with this density. */
const SMEAR = { minHeight: 0.6, maxHeight: 2.6, minDensity: 0.5 };
/** A letter has at most this many counters. */
const MAX_COUNTERS = 2;
/** Width to height: a badge or a key with one character on it is wider. */
const MAX_LETTER_ASPECT = 0.8;
/** A large shape is line art if it is this sparse, or its strokes are under these letter heights. */
const MAX_ART_DENSITY = 0.14, MAX_ART_STROKE = 0.3;
/** In its own strokes: the letters of a light face are no taller. */
const MAX_STEM = 20;
/** In its own heights: no letter of any size has a longer level stroke. */
const MAX_BAR = 1.6;
/** 21 and 34 are Fibonacci numbers, which spread the points evenly. */
const PROBES = 34, PROBE_STRIDE = 21, MAX_SAME_PROBES = 15;

/** Whether most of what is around a glyph has the other colour. */
function standsOut(
  { left, top, right, bottom, dark }: Glyph,
  isDark: (x: number, y: number) => boolean,
): boolean {
  const reach = Math.max(2, (bottom - top) / 2);
  const width = right - left + 2 * reach, height = bottom - top + 2 * reach;
  let same = 0;
  for (let i = 0; i < PROBES; i++) {
    const x = left - reach + (i * PROBE_STRIDE % PROBES + 0.5) / PROBES * width;
    if (isDark(x, top - reach + (i + 0.5) / PROBES * height) === dark) same++;
  }
  return same <= MAX_SAME_PROBES;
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
  const isFaint = faintnessOf(workspace, plane, thresholds);
  const isHalo = halosOf(workspace, plane);
  const ground = new Uint8Array(count), lineArt = new Uint8Array(count);
  const glyphs: Glyph[] = [], dots: Glyph[] = [];
  const ruleLength = RULE_LENGTH * letterHeight;
  const minSize = dust === undefined ? DUST * letterHeight : 0;

  for (let i = 0, at = 0; i < count; i++, at += FIELDS) {
    const left = records[at + LEFT], right = records[at + RIGHT], width = right - left;
    const top = records[at + TOP], bottom = records[at + BOTTOM], height = bottom - top;
    const parent = records[at + PARENT], area = records[at + AREA];
    if ((width < minSize && height < minSize) || area < (dust ?? 0)) continue;
    const density = area / (width * height), filled = density + enclosedArea[i] / (width * height);
    const longestRun = records[at + LONGEST_RUN];
    // A 1 or a dash has the shape of a counter, but in the cell of a table it is none.
    const isCell = lineArt[parent] === 1 ||
      (filled > TILE.filled && height > TILE.height * letterHeight &&
        (density > TILE.density || width > TILE.aspect * height));
    // The counter of a dotted or slashed 0 has the shape of a letter.
    const isNarrow = width < MAX_LETTER_ASPECT * height && height < ruleLength &&
      children[i] <= MAX_COUNTERS;
    const holdsPrint = (letters[i] > 0 && !isNarrow) || (isCell && enclosedArea[i] > 0);
    const mayBeHalo = children[i] > 0 && height > TILE.height * letterHeight;
    const isPanel = parent < 0 || density > PANEL.density && (
          (holdsPrint && filled > PANEL.filled && longestRun > PANEL.row * width) ||
          (mayBeHalo && isHalo({ left, top, right, bottom }))
        );
    const isLarge = height > ruleLength || longestRun > ruleLength;
    const isOutsize = isLarge && children[i] > MAX_COUNTERS && letters[i] > 0;
    ground[i] = isPanel ? SOLID_GROUND : isOutsize ? PATCHY_GROUND : NO_GROUND;
    if (isPanel || ground[parent] === NO_GROUND) continue;
    const dark = records[at + DARK] === 1;
    const glyph = { left, top, right, bottom, dark, faint: false, freed: false };
    if (ground[parent] === PATCHY_GROUND && !standsOut(glyph, isDark)) continue;
    glyph.faint = isFaint(glyph);

    const isDot = Math.max(width, height) < MAX_DOT * letterHeight && density > MIN_DOT_DENSITY &&
      records[at + RUNS] === height;
    const stroke = area / records[at + RUNS];
    const isWiry = density < MAX_ART_DENSITY || stroke < MAX_ART_STROKE * letterHeight ||
      (stroke < MAX_THICKNESS * letterHeight && height > MAX_STEM * stroke);
    const isRuled = longestRun > Math.max(ruleLength, MAX_BAR * height);
    const isSmear = density > SMEAR.minDensity && height > SMEAR.minHeight * letterHeight &&
      height < SMEAR.maxHeight * letterHeight && children[i] === 0 && filled < TILE.filled;
    if (isRuled && isSmear) glyphs.push(glyph);
    else if (isRuled || (isLarge && (isWiry || framesText[i] === 1))) lineArt[i] = 1;
    else if (isDot) dots.push(glyph);
    else if (isBlock(width, height, area, letterHeight) && width > height / 2) continue;
    else if (!isOutsize || height < ruleLength) glyphs.push(glyph);
  }

  const art = takeApart(workspace, components, lineArt, letterHeight, isDark);
  const isPhantom = phantomsOf(workspace, plane);
  return {
    glyphs: glyphs.concat(art.glyphs).filter((glyph) => !isPhantom(glyph))
      .concat(outsideScreens(dots, letterHeight)),
    rules: art.rules,
    drawn: thresholds.drawn,
    letterHeight,
  };
}
