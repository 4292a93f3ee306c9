/**
 * Whether the foot of a scan shows paper, or only a feeder's backing. Backing changes across the
 * page (streaks) or down it (flicker, the sheet's edge, padding), but not both at once, as print
 * does. So the steps between neighbouring cells are compared with the usual step in their column.
 * Blank paper is seen only as a light band on dark backing.
 */

import { toGrey } from "./pixels.ts";
import { bytesPerRow, type RasterFormat } from "./raster.ts";

/** How much of the foot is kept, in millimetres: more than the gaps in a till receipt. */
export const FOOT_MM = 20;
/** In millimetres: large enough to even out noise, and small enough to part letters. */
const CELL_MM = 0.5;
/** In grey levels. Faded thermal print makes such steps; shading does not. */
const MIN_STEP = 20;
/** A step must also be this many times the median one, which measures noise and dithering. */
const NOISE_FACTOR = 6;
/** A word has this many edges within `WORD_MM`. A speck or a flickering streak has two. */
const MIN_EDGES = 6, WORD_MM = 10;
/** In grey levels: black backing is darker than the first, and paper lighter than the second. */
const MAX_DARK = 80, MIN_LIGHT = 150;
/** In millimetres: wider than any streak, and narrower than any receipt. */
const MIN_BAND_MM = 20;

/** The upper median. */
function median(values: readonly number[]): number {
  return Float32Array.from(values).sort()[values.length >> 1];
}

function columnMedians(rows: readonly (readonly number[])[]): number[] {
  return rows[0].map((_, x) => median(rows.map((row) => row[x])));
}

/** Takes a picture's bytes as they come, and keeps only its last `FOOT_MM`, as coarse grey cells. */
export class PageFoot {
  readonly #rows: number[][] = [];
  /** A cell's sides in pixels. */
  readonly #across: number;
  readonly #down: number;
  /** The pixel rows of one row of cells. */
  readonly #strip: Uint8Array;
  #filled = 0;
  #toSkip: number;

  constructor(
    private readonly format: RasterFormat,
    private readonly pixelsPerMm: { readonly x: number; readonly y: number },
  ) {
    this.#across = Math.ceil(CELL_MM * pixelsPerMm.x);
    this.#down = Math.ceil(CELL_MM * pixelsPerMm.y);
    const strips = Math.floor(Math.min(format.height, FOOT_MM * pixelsPerMm.y) / this.#down);
    this.#strip = new Uint8Array(this.#down * bytesPerRow(format));
    this.#toSkip = format.height * bytesPerRow(format) - strips * this.#strip.length;
  }

  add(piece: Uint8Array): void {
    let at = Math.min(this.#toSkip, piece.length);
    this.#toSkip -= at;
    while (at < piece.length) {
      const part = piece.subarray(at, at + this.#strip.length - this.#filled);
      this.#strip.set(part, this.#filled);
      at += part.length;
      this.#filled = (this.#filled + part.length) % this.#strip.length;
      if (this.#filled === 0) this.#rows.push(this.#cellsOfStrip());
    }
  }

  /** Whether anything like a word lies in the last `mm`. */
  hasPrint(mm: number): boolean {
    if (this.#rows.length === 0) return false;
    const steps = this.#rows.map((row) => row.slice(1).map((grey, x) => grey - row[x]));
    const streaks = columnMedians(steps);
    // Where a streak stops, as it does at padding, there is no step, and so no edge either.
    const changes = steps.map((row) =>
      row.map((step, x) => Math.min(Math.abs(step), Math.abs(step - streaks[x])))
    );
    const least = Math.max(MIN_STEP, NOISE_FACTOR * median(changes.flat()));
    const word = WORD_MM * this.pixelsPerMm.x / this.#across;
    return changes.slice(-Math.ceil(mm * this.pixelsPerMm.y / this.#down)).some((row) => {
      const edges = row.flatMap((change, x) => change >= least ? [x] : []);
      return edges.slice(MIN_EDGES - 1).some((x, first) => x - edges[first] <= word);
    });
  }

  /** The width in millimetres of the paper that runs off the end, where dark backing shows it. */
  paperOnDark(): number | undefined {
    const last = this.#rows.at(-1);
    if (!last) return undefined;
    const usual = columnMedians(this.#rows), cellMm = this.#across / this.pixelsPerMm.x;
    const dark = cellMm * usual.filter((grey) => grey <= MAX_DARK).length;
    const light = cellMm * usual.filter((grey) => grey >= MIN_LIGHT).length;
    const atEnd = cellMm * usual.filter((grey, x) => Math.min(grey, last[x]) >= MIN_LIGHT).length;
    return Math.min(dark, atEnd) >= MIN_BAND_MM ? light : undefined;
  }

  #cellsOfStrip(): number[] {
    const across = this.#across, down = this.#down;
    const { width, data } = toGrey({ ...this.format, height: down, data: this.#strip });
    return Array.from({ length: Math.floor(width / across) }, (_, cell) => {
      let sum = 0;
      for (let y = 0; y < down; y++) {
        for (let x = 0; x < across; x++) sum += data[y * width + cell * across + x];
      }
      return sum / (across * down);
    });
  }
}
