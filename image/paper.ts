/** A scanned sheet seen from afar, a pixel to the millimetre: is anything on it, and where is it? */

import { toGrey } from "./pixels.ts";
import type { Raster } from "./raster.ts";
import { resize } from "./resize.ts";
import type { Region } from "./transform.ts";

const MM_PER_INCH = 25.4, A4_MM = 297;
/** In grey levels from the paper around it. Show-through and stains stay under this. */
const MIN_INK = 24;
/** In grey levels: no shadow makes one part of a sheet differ from the rest by more. */
const MAX_SHADING = 70;
/** The rest are in millimetres. The paper's tone is taken over squares of this side. */
const TONE_SIDE = 16;
/** Shadows and torn edges lie within this of the edge; punched holes and staples within the next. */
const EDGE = 5, BINDING = 22, MAX_HOLE = 9;
/** In square millimetres: a digit covers more, and a speck less. */
const MIN_MARK = 5;
/** What is left around the print where the sheet's own edge cannot be seen. */
const KEPT_MARGIN = 10;

function overview(raster: Raster): Raster {
  const { width, height } = raster, assumed = Math.max(width, height) / A4_MM * MM_PER_INCH;
  const { x, y } = raster.resolution ?? { x: assumed, y: assumed };
  const millimetres = (pixels: number, dpi: number): number =>
    Math.min(pixels, Math.max(1, Math.round(pixels / dpi * MM_PER_INCH)));
  return resize(toGrey(raster), millimetres(width, x), millimetres(height, y));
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

/** What is on the sheet on purpose: neither specks, punched holes nor streaks from the glass. */
function marksOn(view: Raster, sheet: Region): Region[] {
  const edge = Math.min(EDGE, sheet.width >> 3, sheet.height >> 3), { width: stride } = view;
  const inner = {
    x: sheet.x + edge,
    y: sheet.y + edge,
    width: sheet.width - 2 * edge,
    height: sheet.height - 2 * edge,
  };
  const ink = inkIn(view, inner), marks: Region[] = [];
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
    const fromEdge = Math.min(
      right - sheet.x,
      bottom - sheet.y,
      sheet.x + sheet.width - left,
      sheet.y + sheet.height - top,
    );
    const isHole = fromEdge <= BINDING && Math.max(width, height) <= MAX_HOLE &&
      Math.min(width, height) >= 4 && Math.abs(width - height) <= 1;
    const isStreak = (width <= 2 && height === inner.height) ||
      (height <= 2 && width === inner.width);
    if (cells.length >= MIN_MARK && !isHole && !isStreak) {
      marks.push({ x: left, y: top, width, height });
    }
  }
  return marks;
}

/** Whether the sheet has nothing on it, judged against its own tone. */
export function isBlank(raster: Raster): boolean {
  const view = overview(raster), sheet = sheetIn(view), { width, height } = view;
  // A dark page with a light patch is a picture, not a small sheet.
  const isPlausible = sheet.width * sheet.height > width * height / 3;
  return marksOn(view, isPlausible ? sheet : { x: 0, y: 0, width, height }).length === 0;
}

/** The sheet without the backing around it; where the two are alike, without wide empty margins. */
export function findSheet(raster: Raster): Region {
  const view = overview(raster), sheet = sheetIn(view);
  const isWhole = sheet.width === view.width && sheet.height === view.height;
  const parts = isWhole ? marksOn(view, sheet) : [], margin = parts.length > 0 ? KEPT_MARGIN : 0;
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
