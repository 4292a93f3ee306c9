/** Cuts a page into single glyphs by their shapes alone, as matching against a glyph book needs. */

import { convertRaster, invert } from "../../image/pixels.ts";
import type { Raster } from "../../image/raster.ts";
import { crop } from "../../image/transform.ts";
import {
  enclosing,
  extend,
  grown,
  heightOf,
  overlapX,
  overlapY,
  type Rect,
  widthOf,
} from "../geometry.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Layout } from "../layout/analyse.ts";
import type { Glyph } from "../layout/glyphs.ts";
import { findStrips, type Strip } from "../layout/strips.ts";
import { RectIndex } from "../rect_index.ts";
import { median } from "../statistics.ts";
import { trimmed } from "./ink.ts";

/** A segment of a display: its length to its thickness, and the part of its rectangle that it fills. */
const BAR = { minAspect: 1.8, minDensity: 0.5 };
/** In thicknesses of a bar: two that overlap more lie side by side, and a wider gap parts two digits. */
const JOINT = { maxOverlap: 1.5, maxGap: 0.8 };
/** The part of the narrower one's width that a dot or accent shares with its letter. */
const MIN_STACKED = 0.5;
/** With this part of its glyphs made of bars, a page is measured by them. */
const MIN_DISPLAYED = 1 / 3;
/** In text heights: how far accents and descenders reach from a row, and the digits of a display lie apart. */
const FRINGE = 0.3, DIGIT_GAP = 0.5;
/** The part of its height that a glyph has in its own row. */
const MIN_IN_BAND = 0.6;

/** In levelled coordinates. */
export interface Figure extends Glyph {
  /** Whether it is made of the bars of a segment display. */
  readonly segmented?: boolean;
}

export interface FigureRow {
  readonly strip: Strip;
  /** From left to right. */
  readonly figures: readonly Figure[];
}

/** The black and white picture of a figure. */
export type Camera = (figure: Figure) => Raster;

/** Thresholds midway between a figure's own ink and paper, as gocr does, to share its databases. */
export function cameraFor(workspace: Workspace, { plane, levelToPlane }: Layout): Camera {
  const data = workspace.bytes(plane.address, plane.width * plane.height);
  const page: Raster = { width: plane.width, height: plane.height, channels: 1, depth: 8, data };
  return (figure) => {
    const width = Math.round(widthOf(figure)), height = Math.round(heightOf(figure));
    const middle = levelToPlane.point(
      (figure.left + figure.right) / 2,
      (figure.top + figure.bottom) / 2,
    );
    const x = Math.min(Math.max(Math.round(middle.x - width / 2), 1), plane.width - width - 1);
    const y = Math.min(Math.max(Math.round(middle.y - height / 2), 1), plane.height - height - 1);
    let darkest = 255, lightest = 0;
    for (
      const grey of crop(page, { x: x - 1, y: y - 1, width: width + 2, height: height + 2 }).data
    ) {
      darkest = Math.min(darkest, grey);
      lightest = Math.max(lightest, grey);
    }
    const threshold = (darkest + lightest) / 2;
    const bits = convertRaster(crop(page, { x, y, width, height }), { depth: 1, threshold });
    return trimmed(figure.dark ? bits : invert(bits)) ?? bits;
  };
}

function isBar(glyph: Glyph, camera: Camera): boolean {
  const width = widthOf(glyph), height = heightOf(glyph);
  if (Math.max(width, height) < BAR.minAspect * Math.min(width, height)) return false;
  let ink = 0;
  for (let bits of camera(glyph).data) for (; bits; bits &= bits - 1) ink++;
  return ink > BAR.minDensity * width * height;
}

/** Whether two bars meet end to end or at a corner, as those of one displayed digit do. */
function meet(a: Rect, b: Rect): boolean {
  const thickness = Math.max(...[a, b].map((bar) => Math.min(widthOf(bar), heightOf(bar))));
  const areSideBySide = overlapY(a, b) > JOINT.maxOverlap * thickness ||
    overlapX(a, b) > JOINT.maxOverlap * thickness;
  return !areSideBySide && Math.min(overlapX(a, b), overlapY(a, b)) > -JOINT.maxGap * thickness;
}

function withBarsJoined({ glyphs, letterHeight }: Layout, camera: Camera): Figure[] {
  const bars = new Set(glyphs.filter((glyph) => isBar(glyph, camera)));
  const index = new RectIndex([...bars], letterHeight);
  const figures: Figure[] = glyphs.filter((glyph) => !bars.has(glyph));
  for (const first of bars) {
    const group = [first];
    bars.delete(first);
    for (const bar of group) {
      const reach = Math.min(widthOf(bar), heightOf(bar));
      for (const other of index.within(grown(bar, reach, reach))) {
        if (other.dark === bar.dark && meet(bar, other) && bars.delete(other)) group.push(other);
      }
    }
    figures.push({ ...first, ...enclosing(group), segmented: group.length > 1 });
  }
  return figures;
}

/** Joins what stands one above the other, such as an i and its dot. */
function stacked(parts: readonly Figure[]): Figure[] {
  const figures: Figure[] = [];
  for (const part of parts.toSorted((a, b) => a.left - b.left)) {
    const last = figures.at(-1);
    if (last && overlapX(last, part) > MIN_STACKED * Math.min(widthOf(last), widthOf(part))) {
      extend(last, part);
    } else figures.push({ ...part });
  }
  return figures;
}

export function findFigures(layout: Layout, camera: Camera): FigureRow[] {
  const glyphs = withBarsJoined(layout, camera),
    displayed = glyphs.filter(({ segmented }) => segmented);
  const isDisplay = displayed.length > MIN_DISPLAYED * glyphs.length;
  const letterHeight = isDisplay ? median(displayed.map(heightOf)) : layout.letterHeight;
  const index = new RectIndex(glyphs, letterHeight), taken = new Set<Figure>();
  const strips = findStrips({ glyphs, rules: [], letterHeight }).sort((a, b) =>
    widthOf(b) - widthOf(a)
  );
  return strips.map((strip) => {
    const band = grown(strip, 0, FRINGE * strip.size), parts: Figure[] = [];
    const take = (area: Rect): boolean => {
      const found = index.within(area).filter((glyph) =>
        !taken.has(glyph) && glyph.dark === strip.dark &&
        overlapY(glyph, band) > MIN_IN_BAND * heightOf(glyph)
      );
      for (const part of found) taken.add(part);
      parts.push(...found);
      return found.length > 0;
    };
    take(band);
    // A digit whose bars have partly run together makes a strip of its own, at half the height.
    if (parts.some(({ segmented }) => segmented)) {
      while (take(grown(enclosing(parts), DIGIT_GAP * strip.size, 0)));
    }
    const { left, right } = enclosing([strip, ...parts]);
    return { strip: { ...strip, left, right }, figures: stacked(parts) };
  }).filter(({ figures }) => figures.length > 0).sort((a, b) => a.strip.top - b.strip.top);
}
