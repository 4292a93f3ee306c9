/**
 * Page analysis: from a grey plane to the rules, and the strips that may be text. It finds what is
 * level, or tilted all alike. Text in other directions or colours is left to ocr/second_looks.ts.
 */

import { Affine, type Rect } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { type Plane, transformed } from "../plane.ts";
import { RectIndex } from "../rect_index.ts";
import { findComponents } from "./components.ts";
import { contentsOf } from "./contents.ts";
import { descreen, findScreens } from "./descreen.ts";
import { findGlyphs, type Print } from "./glyphs.ts";
import { findLeaders } from "./leaders.ts";
import { withPartsJoined } from "./parts.ts";
import { estimateSkew } from "./skew.ts";
import { findStrips, type Strip } from "./strips.ts";
import { findThresholds, type Thresholds } from "./threshold.ts";

export interface AnalysisOptions {
  /** A grey level from 1 to 255 that parts dark from light, in place of the adaptive threshold. */
  readonly threshold?: number;
  /** In grey levels: the weakest edge of print. By default it follows the grain and the other print. */
  readonly minContrast?: number;
  /** Specks of fewer pixels than this are ignored. By default it follows the size of the text. */
  readonly dust?: number;
}

/** All that was found is in levelled coordinates, in which lines are horizontal. */
export interface Layout extends Print {
  readonly plane: Plane;
  readonly thresholds: Thresholds;
  readonly strips: readonly Strip[];
  /** The upright rules and the leaders. */
  readonly barriers: RectIndex<Rect>;
  readonly levelToPlane: Affine;
  /** In degrees clockwise, of the plane that was given. */
  readonly skew: number;
}

/** Up to this many degrees, lines are cut from the plane as it is, which saves resampling it. */
const MAX_SLIGHT_SKEW = 2;
/** A false slight skew does no harm. Scattered shapes line up a little at some steep angle, too. */
const MIN_SLIGHT_CONFIDENCE = 0.02, MIN_STEEP_CONFIDENCE = 0.23;

/** A smaller patch is not worth analysing the page again. */
const MIN_SCREEN_TILES = 20;
/** In pixels: smaller print would be melted along with a screen, or taken for one. */
const MIN_DESCREENED_LETTER = 13;

type Inked = Print & Pick<Layout, "plane" | "thresholds">;

function findPrint(workspace: Workspace, plane: Plane, options: AnalysisOptions): Inked {
  const thresholds = findThresholds(workspace, plane, options.threshold, options.minContrast),
    end = workspace.top;
  const components = findComponents(workspace, plane, thresholds);
  if (!components) {
    workspace.top = end;
    const halved = transformed(workspace, plane, Affine.scaling(0.5));
    return findPrint(workspace, { ...halved, bilevel: false }, options);
  }
  const contents = contentsOf(workspace, components);
  const mayDescreen = !plane.descreened && contents.letterHeight >= MIN_DESCREENED_LETTER;
  const screens = mayDescreen ? findScreens(workspace, plane, components) : [];
  if (screens.length >= MIN_SCREEN_TILES) {
    descreen(workspace, plane, screens);
    workspace.top = end;
    return findPrint(workspace, { ...plane, descreened: true }, options);
  }
  const print = findGlyphs(workspace, plane, thresholds, components, contents, options.dust);
  workspace.top = end;
  return { ...print, plane, thresholds };
}

/** Moves a rectangle with its middle, without turning it. */
function move(rect: Rect, { xx, xy, yx, yy }: Affine): void {
  const x = (rect.left + rect.right) / 2, y = (rect.top + rect.bottom) / 2;
  const across = xx * x + xy * y - x, down = yx * x + yy * y - y;
  rect.left += across;
  rect.right += across;
  rect.top += down;
  rect.bottom += down;
}

export function analyse(workspace: Workspace, plane: Plane, options: AnalysisOptions): Layout {
  let print = findPrint(workspace, plane, options);
  const { degrees, confidence } = estimateSkew(workspace, print);
  const needed = Math.abs(degrees) > MAX_SLIGHT_SKEW ? MIN_STEEP_CONFIDENCE : MIN_SLIGHT_CONFIDENCE;
  const skew = confidence >= needed ? degrees : 0, isSlight = Math.abs(skew) <= MAX_SLIGHT_SKEW;
  const levelling = Affine.rotation(-skew);
  if (!isSlight) {
    print = findPrint(workspace, transformed(workspace, print.plane, levelling), options);
  } else if (skew !== 0) {
    for (const glyph of print.glyphs) move(glyph, levelling);
    for (const rule of print.rules) move(rule, levelling);
  }
  const levelToPlane = Affine.rotation(isSlight ? skew : 0);
  const { leaders, rest } = findLeaders(print.glyphs, print.letterHeight);
  const strips = findStrips({ ...print, glyphs: withPartsJoined(rest, print.letterHeight) });
  const barriers = new RectIndex([...print.rules, ...leaders], print.letterHeight);
  return { ...print, strips, barriers, levelToPlane, skew };
}
