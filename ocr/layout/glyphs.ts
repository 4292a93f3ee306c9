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
import { BOTTOM, type Components, DARK, FIELDS, LEFT, RIGHT, TOP } from "./components.ts";
import type { Contents } from "./contents.ts";
import { outsideScreens } from "./descreen.ts";
import { MAX_THICKNESS, type Rule, RULE_LENGTH, takeApart } from "./rules.ts";
import { describe, type Thresholds } from "./threshold.ts";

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

/** The places in the record of a glyph, as in kernels/assembly/_glyphs.ts. */
const COMPONENT = 0, FAINT = 1, DOT = 2, GLYPH_FIELDS = 3;

/** A class, since V8 would rebuild each object of a literal when levelling gives it fractions. */
class WholeGlyph implements Glyph {
  left: number;
  top: number;
  right: number;
  bottom: number;
  readonly dark: boolean;
  readonly freed = false;

  /** `at` is the place of the component's record. */
  constructor(records: Int32Array, at: number, readonly faint: boolean) {
    this.left = records[at + LEFT];
    this.top = records[at + TOP];
    this.right = records[at + RIGHT];
    this.bottom = records[at + BOTTOM];
    this.dark = records[at + DARK] === 1;
  }
}

/** `dust`, if given, is the area in pixels under which a component is dropped. */
export function findGlyphs(
  workspace: Workspace,
  plane: Plane,
  thresholds: Thresholds,
  components: Components,
  { address: contents, letterHeight }: Contents,
  dust?: number,
): Print {
  const { kernels } = workspace, { count, records } = components;
  const thresholded = describe(workspace, plane, thresholds);
  const lineArt = workspace.allocate(count), address = workspace.allocate(count * GLYPH_FIELDS * 4);
  const foundCount = kernels.sortShapes(
    records.byteOffset,
    count,
    contents,
    thresholded,
    letterHeight,
    RULE_LENGTH * letterHeight,
    MAX_THICKNESS * letterHeight,
    dust ?? -1,
    lineArt,
    address,
  );
  const found = workspace.integers(address, foundCount * GLYPH_FIELDS);
  const glyphs: Glyph[] = [], dots: Glyph[] = [];
  for (let i = 0; i < found.length; i += GLYPH_FIELDS) {
    const glyph = new WholeGlyph(records, found[i + COMPONENT] * FIELDS, found[i + FAINT] === 1);
    (found[i + DOT] ? dots : glyphs).push(glyph);
  }
  const art = takeApart(workspace, components, lineArt, letterHeight, thresholded);
  const freed = art.glyphs.filter(({ left, top, right, bottom }) =>
    !kernels.isPhantom(thresholded, left, top, right, bottom)
  );
  return {
    glyphs: glyphs.concat(freed, outsideScreens(dots, letterHeight)),
    rules: art.rules,
    drawn: thresholds.drawn,
    letterHeight,
  };
}
