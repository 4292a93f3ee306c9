/**
 * Finds text that runs up, down or aslant among the glyphs that no level line took. Glyphs of one
 * size that lie close together make a group. A letter's nearest neighbour is in its own line, so if
 * these links agree, they give the group's direction, though not which end is its start.
 * Text on a curve is not found.
 */

import {
  Affine,
  enclosing,
  grown,
  heightOf,
  middleOf,
  ratioOf,
  type Rect,
  widthOf,
} from "../geometry.ts";
import type { Point } from "../page.ts";
import { RectIndex } from "../rect_index.ts";
import { clusters, mean, median, sum } from "../statistics.ts";
import { WORD_GLYPHS } from "./chains.ts";
import { MIN_LETTER_PIXELS } from "./contents.ts";
import type { Glyph } from "./glyphs.ts";

export interface Slant {
  /** By which its lines are turned clockwise: from -90, for text that runs up, to under 90. */
  readonly degrees: number;
  readonly glyphs: readonly Glyph[];
  /** Around the glyphs with some room to spare, once they are turned back by `degrees`. */
  readonly window: Rect;
}

/** In letter heights: the longer side of a glyph that may be a letter. */
const MIN_EXTENT = 0.4, MAX_EXTENT = 8;
/** How much the letters of a line may differ in that. */
const MAX_EXTENT_RATIO = 2.6;
/** In extents of the smaller glyph: a word space. */
const MAX_GAP = 0.9;
/** From 0 to 1: how well the links must agree. */
const MIN_AGREEMENT = 0.55;
/** A group this many times as long as it is thick is one line, whose axis is truer than its links. */
const LINE_ASPECT = 3;
/** Such a line of this many glyphs counts even if its links disagree. */
const MIN_BROKEN_GLYPHS = 6;
/** Letters that have run together on their side: height to width, and width in letter heights. */
const MIN_BLOT_ASPECT = 2, MIN_BLOT_WIDTH = 0.6;
/** Labels are mostly set at a multiple of this many degrees, and are taken to be if they are near. */
const USUAL_STEP = 15, USUAL_REACH = 3, UPRIGHT_REACH = 12;
/** In extents: room in a window for the dots and stops that are in no group. */
const SPARE = 0.8;

const DEGREES = 180 / Math.PI;

function extentOf(glyph: Rect): number {
  return Math.max(widthOf(glyph), heightOf(glyph));
}

/** The axis along which vectors mostly lie, and how much longer they are along it than across. */
function axisOf(vectors: readonly Point[]): { degrees: number; agreement: number } {
  const cos = sum(vectors, ({ x, y }) => x * x - y * y),
    sin = sum(vectors, ({ x, y }) => 2 * x * y);
  const total = sum(vectors, ({ x, y }) => x * x + y * y);
  return { degrees: Math.atan2(sin, cos) / 2 * DEGREES, agreement: Math.hypot(cos, sin) / total };
}

function linkToNearest(glyph: Glyph, neighbours: readonly Glyph[]): Point[] {
  const from = middleOf(glyph);
  let link: Point[] = [], least = Infinity;
  for (const other of neighbours) {
    const to = middleOf(other), distance = Math.hypot(to.x - from.x, to.y - from.y);
    if (distance === 0 || distance >= least) continue;
    link = [{ x: (to.x - from.x) / distance, y: (to.y - from.y) / distance }];
    least = distance;
  }
  return link;
}

function directionOf(
  group: readonly Glyph[],
  neighbours: ReadonlyMap<Glyph, readonly Glyph[]>,
  letterHeight: number,
): number | undefined {
  const whole = enclosing(group);
  if (group.length < WORD_GLYPHS) {
    const isBlot = heightOf(whole) > MIN_BLOT_ASPECT * widthOf(whole) &&
      widthOf(whole) > MIN_BLOT_WIDTH * letterHeight;
    return isBlot ? -90 : undefined;
  }
  const middles = group.map(middleOf);
  const x = mean(middles.map(({ x }) => x)), y = mean(middles.map(({ y }) => y));
  const shape = axisOf(middles.map((middle) => ({ x: middle.x - x, y: middle.y - y })));
  const links = axisOf(group.flatMap((glyph) => linkToNearest(glyph, neighbours.get(glyph) ?? [])));
  const isLong = shape.agreement > (LINE_ASPECT ** 2 - 1) / (LINE_ASPECT ** 2 + 1);
  const isAlong = Math.abs(Math.cos((shape.degrees - links.degrees) / DEGREES)) > Math.SQRT1_2;
  const areLinksClear = links.agreement > MIN_AGREEMENT;
  // The pieces of broken letters link in any direction.
  if (!areLinksClear && !(isLong && group.length >= MIN_BROKEN_GLYPHS)) return undefined;
  const degrees = isLong && (isAlong || !areLinksClear) ? shape.degrees : links.degrees;
  if (Math.abs(degrees) > 90 - UPRIGHT_REACH) return -90;
  const usual = Math.round(degrees / USUAL_STEP) * USUAL_STEP;
  return Math.abs(degrees - usual) < USUAL_REACH ? usual : degrees;
}

/** The largest first. Level groups are among them, for they may be on their heads. */
export function findSlants(glyphs: readonly Glyph[], letterHeight: number): Slant[] {
  const letters = glyphs.filter((glyph) =>
    !glyph.faint && extentOf(glyph) >= Math.max(MIN_EXTENT * letterHeight, MIN_LETTER_PIXELS) &&
    extentOf(glyph) < MAX_EXTENT * letterHeight
  );
  const index = new RectIndex(letters, letterHeight / 2);
  const neighbours = new Map(letters.map((glyph) => {
    const extent = extentOf(glyph), reach = MAX_GAP * extent;
    const near = index.within(grown(glyph, reach, reach)).filter((other) => {
      const across = Math.max(other.left - glyph.right, glyph.left - other.right, 0);
      const down = Math.max(other.top - glyph.bottom, glyph.top - other.bottom, 0);
      return other.dark === glyph.dark && ratioOf(extentOf(other), extent) < MAX_EXTENT_RATIO &&
        Math.hypot(across, down) < MAX_GAP * Math.min(extent, extentOf(other));
    });
    return [glyph, near];
  }));
  return clusters(letters, (glyph) => neighbours.get(glyph) ?? []).flatMap((group) => {
    const degrees = directionOf(group, neighbours, letterHeight);
    if (degrees === undefined) return [];
    const levelling = Affine.rotation(-degrees), spare = SPARE * median(group.map(extentOf));
    const window = grown(enclosing(group.map((glyph) => levelling.bounds(glyph))), spare, spare);
    return [{ degrees, glyphs: group, window }];
  }).sort((a, b) => b.glyphs.length - a.glyphs.length);
}
