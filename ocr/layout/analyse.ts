/** Page analysis: from a grey plane to the segments that may be text. */

import { Affine } from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { type Plane, transformed } from "../plane.ts";
import { findComponents } from "./components.ts";
import { descreen, findScreens } from "./descreen.ts";
import { findGlyphs, type Print, takeStock } from "./glyphs.ts";
import { findSegments, type Segment } from "./segments.ts";
import { estimateSkew } from "./skew.ts";
import { findThresholds, type Thresholds } from "./threshold.ts";

export interface AnalysisOptions {
  /** A grey level from 1 to 255 that parts dark from light, in place of the adaptive threshold. */
  readonly threshold?: number;
  /** Specks of fewer pixels than this are ignored. By default it follows the size of the text. */
  readonly dust?: number;
}

/** Glyphs and segments are in levelled coordinates, in which lines are horizontal. */
export interface Layout extends Print {
  readonly plane: Plane;
  readonly thresholds: Thresholds;
  readonly segments: readonly Segment[];
  readonly levelToPlane: Affine;
  /** In degrees clockwise, of the plane that was given. */
  readonly skew: number;
}

/** Up to this many degrees, lines are cut from the plane as it is, which saves resampling it. */
const MAX_SLIGHT_SKEW = 2;

/** A smaller patch is not worth analysing the page again. */
const MIN_SCREEN_TILES = 20;

type Inked = Print & Pick<Layout, "plane" | "thresholds">;

/** In pixels: smaller print would be melted along with a screen, or taken for one. */
const MIN_DESCREENED_LETTER = 13;

function findPrint(workspace: Workspace, plane: Plane, options: AnalysisOptions): Inked {
  const thresholds = findThresholds(workspace, plane, options.threshold), end = workspace.top;
  const components = findComponents(workspace, plane, thresholds);
  if (!components) {
    workspace.top = end;
    const halved = transformed(workspace, plane, Affine.scaling(0.5));
    return findPrint(workspace, { ...halved, bilevel: false }, options);
  }
  const contents = takeStock(components);
  const mayDescreen = !plane.descreened && contents.letterHeight >= MIN_DESCREENED_LETTER;
  const screens = mayDescreen ? findScreens(plane, components) : [];
  if (screens.length >= MIN_SCREEN_TILES) {
    descreen(workspace, plane, screens);
    workspace.top = end;
    return findPrint(workspace, { ...plane, descreened: true }, options);
  }
  const print = findGlyphs(workspace, plane, thresholds, components, contents, options.dust);
  workspace.top = end;
  return { ...print, plane, thresholds };
}

export function analyse(workspace: Workspace, plane: Plane, options: AnalysisOptions): Layout {
  let print = findPrint(workspace, plane, options);
  const skew = estimateSkew(print), isSlight = Math.abs(skew) <= MAX_SLIGHT_SKEW;
  const levelling = Affine.rotation(-skew);
  if (isSlight) {
    for (const glyph of print.glyphs) {
      const x = (glyph.left + glyph.right) / 2, y = (glyph.top + glyph.bottom) / 2;
      const moved = levelling.point(x, y);
      glyph.left += moved.x - x;
      glyph.right += moved.x - x;
      glyph.top += moved.y - y;
      glyph.bottom += moved.y - y;
    }
  } else print = findPrint(workspace, transformed(workspace, print.plane, levelling), options);
  const levelToPlane = Affine.rotation(isSlight ? skew : 0);
  return { ...print, segments: findSegments(print), levelToPlane, skew };
}
