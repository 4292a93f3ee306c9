/**
 * Takes line art apart: into upright rules, which part columns and cells, and the letters that
 * touched it. A letter that a rule cuts in two is put together again. That serves for underlines and
 * strike-through, and also for the headline of Devanagari and the joining stroke of Arabic.
 * Rules may bend and lean by some degrees. Dotted ones are not seen.
 */

import { enclosing, grown, heightOf, overlapX, type Rect, widthOf } from "../geometry.ts";
import type { Address, Workspace } from "../kernels/workspace.ts";
import { RectIndex } from "../rect_index.ts";
import { clusters } from "../statistics.ts";
import {
  AREA,
  type Components,
  DARK,
  FIELDS,
  partRules,
  rectAt,
  RUN_FIELDS,
  RUN_LABEL,
  RUN_LEFT,
  RUN_RIGHT,
  RUN_ROW_AND_COLOUR,
} from "./components.ts";
import type { Glyph } from "./glyphs.ts";

/** A short stretch of an upright rule, so that its rectangle fits though the rule leans. */
export interface Rule extends Rect {
  /** The height of the whole rule. */
  readonly length: number;
}

/** In letter heights: no letter of the page's main text has a longer straight stroke. */
export const RULE_LENGTH = 2.8;
/** In letter heights: anything thicker is a bar or a picture. */
export const MAX_THICKNESS = 0.6;
/** In letter heights: the thickest line that is drawn through or under letters. */
const MAX_CUT = 0.35;
/** In letter heights: over this length a rule leans by less than a word space. */
const STRETCH_LENGTH = 2;
/** In letter heights: what is lower than this is a burr on the rule. */
const MIN_FREED = 0.45;
/** In letter heights: no lower cell holds text. */
const MIN_WALL = 1.2;
/** In letter heights: two parts that are taller together belong to two lines. */
const MAX_MENDED = 2.1;
/** In text heights: a shorter upright is the stem of a large letter, or a tall bracket. */
const MIN_PARTING_LENGTH = 1.9;
/** In text heights: across a narrower gap, the rule is a scratch or a fold through a word. */
const MIN_PARTING_GAP = 0.4;

function stretchesOf(workspace: Workspace, uprights: Components, letterHeight: number): Rule[] {
  const runs = workspace.integers(uprights.runs, uprights.runCount * RUN_FIELDS);
  const rules: Rule[] = [], latest = new Array<Rule | undefined>(uprights.count);
  for (let at = 0; at < runs.length; at += RUN_FIELDS) {
    const left = runs[at + RUN_LEFT], right = runs[at + RUN_RIGHT];
    const top = runs[at + RUN_ROW_AND_COLOUR] >> 1, label = runs[at + RUN_LABEL];
    const rule = latest[label];
    if (rule && top - rule.top < STRETCH_LENGTH * letterHeight) {
      rule.left = Math.min(rule.left, left);
      rule.right = Math.max(rule.right, right);
      rule.bottom = top + 1;
    } else {
      const length = rule?.length ?? heightOf(rectAt(uprights.records, label * FIELDS));
      rules.push(latest[label] = { left, top, right, bottom: top + 1, length });
    }
  }
  return rules;
}

/** Joins the parts that face each other across a level rule. */
function mended(parts: readonly Glyph[], letterHeight: number): Glyph[] {
  const index = new RectIndex(parts, letterHeight);
  const facing = (part: Glyph): Glyph[] =>
    index.within(grown(part, 0, Math.ceil(MAX_CUT * letterHeight))).filter((other) =>
      other.dark === part.dark && overlapX(other, part) > 0 &&
      (other.top >= part.bottom || other.bottom <= part.top)
    );
  return clusters(parts, facing).flatMap((group) => {
    const whole = enclosing(group);
    return heightOf(whole) > MAX_MENDED * letterHeight ? group : [{ ...group[0], ...whole }];
  });
}

/** `lineArt` has a 1 for each component to take apart. This uses up the runs of `components`. */
export function takeApart(
  workspace: Workspace,
  components: Components,
  lineArt: Address,
  letterHeight: number,
  thresholded: Address,
): { glyphs: Glyph[]; rules: Rule[] } {
  const { kernels } = workspace, length = Math.round(RULE_LENGTH * letterHeight);
  const thickness = Math.ceil(MAX_THICKNESS * letterHeight);
  const { freed, uprights } = partRules(workspace, components, lineArt, { length, thickness });
  const parts: Glyph[] = [], rules = uprights ? stretchesOf(workspace, uprights, letterHeight) : [];
  for (let at = 0; freed && at < freed.records.length; at += FIELDS) {
    const { left, top, right, bottom } = rectAt(freed.records, at);
    const dark = freed.records[at + DARK] === 1;
    const part = { left, top, right, bottom, dark, faint: false, freed: true };
    // A tilted rule leaves slivers of its edges, which would tie letters together.
    const isSliver = heightOf(part) < MAX_CUT / 2 * letterHeight && widthOf(part) > letterHeight;
    // The wall of a low cell is too short for a rule, but it ends in one at top and bottom.
    const isWall = widthOf(part) < MAX_THICKNESS * letterHeight &&
      heightOf(part) > MIN_WALL * letterHeight &&
      [top - 1, bottom].every((y) =>
        kernels.isDark(thresholded, (left + right) / 2, y) === Number(dark)
      );
    const area = freed.records[at + AREA];
    const isBlock = kernels.isBlock(right - left, bottom - top, area, letterHeight);
    if (isWall) rules.push({ left, top, right, bottom, length: length + heightOf(part) });
    else if (!isBlock && !isSliver && heightOf(part) < length) parts.push(part);
  }
  return {
    glyphs: mended(parts, letterHeight)
      .filter((glyph) => heightOf(glyph) > MIN_FREED * letterHeight),
    rules,
  };
}

/** Whether a rule is long enough to part text of this height. */
export function canPart({ length }: Rule, size: number): boolean {
  return length > MIN_PARTING_LENGTH * size;
}

/** Whether a rule passes between `a` and `b`, which is to its right. */
export function isRuledOff(rules: RectIndex<Rule>, a: Rect, b: Rect, size: number): boolean {
  if (b.left - a.right < MIN_PARTING_GAP * size) return false;
  const level = heightOf(a) < heightOf(b) ? a.top + a.bottom : b.top + b.bottom;
  return rules.within({ left: a.right, right: b.left, top: level / 2, bottom: level / 2 })
    .some((rule) => canPart(rule, size));
}
