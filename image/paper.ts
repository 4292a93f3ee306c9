/**
 * A scanned sheet: is anything on it, and where is it? From afar, a pixel to the millimetre, its
 * outline and most print can be seen. Only a sheet that seems empty from there is searched for strokes.
 */

import { release } from "../base/memory.ts";
import { convertRaster, toGrey } from "./pixels.ts";
import type { Raster } from "./raster.ts";
import { resize } from "./resize.ts";
import { findStrokes, type Stroke } from "./strokes.ts";
import type { Region } from "./transform.ts";

const MM_PER_INCH = 25.4, A4_MM = 297;
/** In grey levels from the paper around it. Show-through and stains stay under this. */
const MIN_INK = 24;
/** In grey levels: no shadow makes one part of a sheet differ from the rest by more. */
const MAX_SHADING = 70;
/** The rest are in millimetres. The paper's tone is taken over squares of this side. */
const TONE_SIDE = 16;
/** Shadows and torn edges lie within this of the edge; punched holes and staples within the next. */
const EDGE = 5, BINDING = 22, MIN_HOLE = 4, MAX_HOLE = 9;
/** The holes of one punch are this far apart or more, and alike and in line to within the next. */
const MIN_HOLE_PITCH = 20, HOLE_PLAY = 1.5;
/** In square millimetres: a digit covers more, and a speck less. */
const MIN_MARK = 5;
/** What is left around the print where the sheet's own edge cannot be seen. */
const KEPT_MARGIN = 10;

/** Pixels to the millimetre at which strokes are looked for: 150 dpi shows a hairline, and halves noise. */
const STROKE_SCALE = 6;
/** In millimetres. No single line of ordinary print is this tall, and nearly every signature is. */
const MIN_FLOURISH = 6;
/** A pen's line covers less of its box than this; blurred print covers more. */
const MAX_FLOURISH_COVER = 0.2;
/** A fold or a streak is at most this wide, in millimetres, and leans by at most this slope. */
const LINE_WIDTH = 0.8, LINE_SLOPE = 0.03;
/** A clear line is a fold or a streak only if it crosses this share of the sheet. */
const MIN_CROSSING = 0.9;

/** The raster at `scale` pixels to the millimetre, or at its own if that is less. */
function atScale(raster: Raster, scale: number): Raster {
  const { width, height } = raster, assumed = Math.max(width, height) / A4_MM * MM_PER_INCH;
  const { x, y } = raster.resolution ?? { x: assumed, y: assumed };
  const sized = (pixels: number, dpi: number): number =>
    Math.min(pixels, Math.max(1, Math.round(pixels / dpi * MM_PER_INCH * scale)));
  return resize(raster, sized(width, x), sized(height, y));
}

function overview(raster: Raster): Raster {
  const grey = toGrey(raster), small = atScale(grey, 1);
  if (grey !== raster && grey !== small) release(grey.data);
  return small;
}

function channelsOf(raster: Raster): Raster[] {
  const { width, height, channels, data } = raster;
  return Array.from({ length: channels }, (_, channel) => ({
    ...raster,
    channels: 1,
    data: new Uint8Array(width * height).map((_, at) => data[at * channels + channel]),
  }));
}

function toneOf({ width, data }: Raster, { x, y, ...size }: Region): number {
  const greys: number[] = [];
  for (let row = y; row < y + size.height; row++) {
    greys.push(...data.subarray(row * width + x, row * width + x + size.width));
  }
  return Uint8Array.from(greys).sort()[greys.length >> 1];
}

/** The part of the view that is paper rather than the scanner's backing. */
function sheetIn(view: Raster): Region {
  const { width, height, data } = view, whole = { x: 0, y: 0, width, height };
  const rim = [0, width - 1, width * (height - 1), width * height - 1].map((at) => data[at]);
  const backing = Math.min(...rim), lightest = data.toSorted()[Math.floor(0.97 * data.length)];
  if (lightest - backing < 2 * MIN_INK) return whole;
  const inRows = new Int32Array(height), inColumns = new Int32Array(width);
  data.forEach((grey, at) => {
    if (grey < (backing + lightest) / 2) return;
    inRows[at / width | 0]++;
    inColumns[at % width]++;
  });
  const [[x, across], [y, down]] = [inColumns, inRows].map((counts) => {
    const half = Math.max(...counts) / 2, first = counts.findIndex((count) => count > half);
    return [first, counts.findLastIndex((count) => count > half) + 1 - first];
  });
  return { x, y, width: across, height: down };
}

/** The cells of `area` that differ from their paper, as offsets into the view. */
function inkIn(view: Raster, area: Region): Set<number> {
  const ink = new Set<number>(), paper = toneOf(view, area);
  for (let y = area.y; y < area.y + area.height; y += TONE_SIDE) {
    for (let x = area.x; x < area.x + area.width; x += TONE_SIDE) {
      const width = Math.min(TONE_SIDE, area.x + area.width - x);
      const height = Math.min(TONE_SIDE, area.y + area.height - y);
      const local = toneOf(view, { x, y, width, height });
      const tone = Math.abs(local - paper) > MAX_SHADING ? paper : local;
      for (let i = 0; i < width * height; i++) {
        const at = (y + (i / width | 0)) * view.width + x + i % width;
        if (Math.abs(view.data[at] - tone) >= MIN_INK) ink.add(at);
      }
    }
  }
  return ink;
}

function withoutEdges(sheet: Region): Region {
  const edge = Math.min(EDGE, sheet.width >> 3, sheet.height >> 3);
  return {
    x: sheet.x + edge,
    y: sheet.y + edge,
    width: sheet.width - 2 * edge,
    height: sheet.height - 2 * edge,
  };
}

function isHoleSized({ x, y, width, height }: Region, sheet: Region): boolean {
  const fromEdge = Math.min(
    x + width - sheet.x,
    y + height - sheet.y,
    sheet.x + sheet.width - x,
    sheet.y + sheet.height - y,
  );
  const size = Math.max(width, height);
  return fromEdge <= BINDING && size >= MIN_HOLE && size <= MAX_HOLE;
}

/**
 * The marks that punched holes make, as discs, rings or crescents. Holes come two or more in a row
 * and of one size, which tells them from initials in the margin.
 */
function holesAmong(marks: readonly Region[], sheet: Region): Region[] {
  const candidates = marks.filter((mark) => isHoleSized(mark, sheet));
  return candidates.filter((a) =>
    candidates.some((b) => {
      const across = Math.abs(a.x + a.width / 2 - b.x - b.width / 2);
      const down = Math.abs(a.y + a.height / 2 - b.y - b.height / 2);
      const unlike = Math.abs(Math.max(a.width, a.height) - Math.max(b.width, b.height));
      return Math.max(across, down) >= MIN_HOLE_PITCH && unlike <= HOLE_PLAY &&
        Math.min(across, down) <= HOLE_PLAY + LINE_SLOPE / 2 * Math.max(across, down);
    })
  );
}

interface Mark extends Region {
  /** In square millimetres. */
  readonly area: number;
}

/** Whether a mark is a thin straight line, as folds and streaks are. */
function isLine({ width, height, area }: Mark, thickness: number): boolean {
  const along = Math.max(width, height);
  return Math.min(width, height) <= thickness + LINE_SLOPE * along && area <= thickness * along;
}

function crosses({ width, height }: Region, sheet: Region): boolean {
  const inner = withoutEdges(sheet);
  return Math.max(width / inner.width, height / inner.height) >= MIN_CROSSING;
}

/** What is on the sheet, apart from specks and from streaks that dust on the glass draws. */
function marksOn(view: Raster, sheet: Region): Mark[] {
  const inner = withoutEdges(sheet), { width: stride } = view;
  const ink = inkIn(view, inner), marks: Mark[] = [];
  for (const first of ink) {
    const cells = [first];
    let left = Infinity, top = Infinity, right = 0, bottom = 0;
    ink.delete(first);
    for (const at of cells) {
      [left, right] = [Math.min(left, at % stride), Math.max(right, at % stride + 1)];
      [top, bottom] = [Math.min(top, at / stride | 0), Math.max(bottom, (at / stride | 0) + 1)];
      for (let i = 0; i < 9; i++) {
        const next = at + ((i / 3 | 0) - 1) * stride + i % 3 - 1;
        if (ink.delete(next)) cells.push(next);
      }
    }
    const width = right - left, height = bottom - top;
    const mark = { x: left, y: top, width, height, area: cells.length };
    const isStreak = (width <= 2 && height === inner.height) ||
      (height <= 2 && width === inner.width);
    if (cells.length >= MIN_MARK && !isStreak) marks.push(mark);
  }
  return marks;
}

/**
 * "faint" is grey marks the size of print, so pale that they may be the other side showing through.
 * Only reading them can tell that from print which has faded.
 */
export type Ink = "none" | "faint" | "clear";

function scaled({ x, y, width, height }: Region, by: number): Region {
  return { x: x * by, y: y * by, width: width * by, height: height * by };
}

function liesAt(box: Region, { x, y, width, height }: Region): boolean {
  return box.x >= x - 1 && box.x + box.width <= x + width + 1 &&
    box.y >= y - 1 && box.y + box.height <= y + height + 1;
}

/** What a stroke amounts to. `box` is its place in millimetres, as `sheet` is. */
function inkOf(stroke: Stroke, box: Region, sheet: Region): Ink {
  const area = stroke.area * (box.width / stroke.width) ** 2;
  if (isLine({ ...box, area }, LINE_WIDTH)) {
    return stroke.isClear && !crosses(box, sheet) ? "clear" : "none";
  }
  const isFlourish = Math.min(box.width, box.height) >= MIN_FLOURISH &&
    stroke.area <= MAX_FLOURISH_COVER * stroke.width * stroke.height;
  return stroke.isClear || stroke.isColoured || isFlourish ? "clear" : "faint";
}

/** What is on the sheet, judged in each colour against the sheet's own tone and noise. */
export function inkOn(raster: Raster): Ink {
  const colours = convertRaster(raster, { channels: raster.channels < 3 ? 1 : 3, depth: 8 });
  const near = atScale(colours, STROKE_SCALE), far = atScale(near, 1), { width, height } = far;
  const found = sheetIn(toGrey(far));
  // A dark page with a light patch is a picture, not a small sheet.
  const isPlausible = found.width * found.height > width * height / 3;
  const sheet = isPlausible ? found : { x: 0, y: 0, width, height };
  const marks = channelsOf(far).flatMap((view) => marksOn(view, sheet))
    // Thin lines are judged from near.
    .filter((mark) => !isLine(mark, crosses(mark, sheet) ? 2 : 1));
  if (!marks.every((mark) => isHoleSized(mark, sheet))) return "clear";

  // Pixels that are not square are made so, at the coarser of the two resolutions.
  const scale = Math.min(near.width / width, near.height / height);
  const view = resize(near, Math.round(width * scale), Math.round(height * scale));
  const inner = scaled(withoutEdges(sheet), scale);
  const [x, y, across, down] = [inner.x, inner.y, inner.width, inner.height].map(Math.round);
  const strokes = findStrokes(view, { x, y, width: across, height: down }, scale);
  const boxes = strokes.map((stroke) => scaled(stroke, 1 / scale));
  const holes = holesAmong([...marks, ...boxes], sheet);
  const isAtHole = (box: Region): boolean => holes.some((hole) => liesAt(box, hole));
  if (!marks.every(isAtHole)) return "clear";
  const inks = strokes.map((stroke, i) =>
    isAtHole(boxes[i]) ? "none" : inkOf(stroke, boxes[i], sheet)
  );
  return (["clear", "faint"] as const).find((ink) => inks.includes(ink)) ?? "none";
}

/** The sheet without the backing around it; where the two are alike, without wide empty margins. */
export function findSheet(raster: Raster): Region {
  const view = overview(raster), sheet = sheetIn(view);
  const isWhole = sheet.width === view.width && sheet.height === view.height;
  const marks = isWhole ? marksOn(view, sheet) : [], holes = holesAmong(marks, sheet);
  const parts: Region[] = marks.filter((mark) => !holes.includes(mark)),
    margin = parts.length > 0 ? KEPT_MARGIN : 0;
  if (parts.length === 0) parts.push(sheet);
  const [[x, width], [y, height]] = ([["x", "width"], ["y", "height"]] as const).map(
    ([start, size]) => {
      const scale = raster[size] / view[size];
      const from = parts.reduce((least, part) => Math.min(least, part[start]), Infinity) - margin;
      const to = parts.reduce((most, part) => Math.max(most, part[start] + part[size]), 0) + margin;
      const first = Math.max(0, Math.round(from * scale));
      return [first, Math.min(raster[size], Math.round(to * scale)) - first];
    },
  );
  return { x, y, width, height };
}
