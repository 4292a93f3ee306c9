/** Shapes that a user has named, and the search for the one that a glyph resembles. */

import { convertRaster } from "../../image/pixels.ts";
import type { Raster } from "../../image/raster.ts";
import type { Guess } from "../page.ts";
import { inkAt, trimmed } from "./ink.ts";

const COLUMNS = 12, ROWS = 18;
/** Points sampled each way in a cell of the grid. */
const SAMPLES = 4;

/** A glyph's ink on a fixed grid over its bounding box, so that size does not matter. */
interface Shape {
  readonly cells: Float32Array;
  readonly width: number;
  readonly height: number;
}

function shapeOf(picture: Raster): Shape | undefined {
  const bits = trimmed(convertRaster(picture, { depth: 1 }));
  if (!bits) return undefined;
  const { width, height } = bits, cells = new Float32Array(COLUMNS * ROWS);
  for (let row = 0; row < ROWS * SAMPLES; row++) {
    for (let column = 0; column < COLUMNS * SAMPLES; column++) {
      const x = (column + 0.5) * width / (COLUMNS * SAMPLES) | 0;
      const y = (row + 0.5) * height / (ROWS * SAMPLES) | 0;
      cells[(row / SAMPLES | 0) * COLUMNS + (column / SAMPLES | 0)] += inkAt(bits, x, y) /
        SAMPLES ** 2;
    }
  }
  return { cells, width, height };
}

/** Beside the mean difference. A patch that is 36 % off, or a proportion twice as wide, is another glyph. */
const WEIGHTS = { worstPatch: 0.42, proportion: 0.2, size: 0.02 };

/**
 * From 0 for the same shape. Differences are summed over patches of 3 x 3 cells, in which a stroke
 * that has only shifted cancels out; one missing stroke counts even if all the rest agrees.
 */
function distance(a: Shape, b: Shape): number {
  let total = 0, worst = 0;
  for (let row = 0; row <= ROWS - 3; row++) {
    for (let column = 0; column <= COLUMNS - 3; column++) {
      let difference = 0;
      for (let i = 0; i < 9; i++) {
        const cell = (row + (i / 3 | 0)) * COLUMNS + column + i % 3;
        difference += a.cells[cell] - b.cells[cell];
      }
      total += Math.abs(difference) / 9;
      worst = Math.max(worst, Math.abs(difference) / 9);
    }
  }
  // A pixel more or less says little about the proportions of a thin glyph.
  const proportion = ({ width, height }: Shape): number => Math.log((width + 2) / (height + 2));
  return Math.max(total / ((ROWS - 2) * (COLUMNS - 2)), WEIGHTS.worstPatch * worst) +
    WEIGHTS.proportion * Math.abs(proportion(a) - proportion(b)) +
    // Only size tells o from O, but the same glyph may be met at another resolution.
    WEIGHTS.size * Math.min(1, Math.abs(Math.log(a.height / b.height)));
}

/** Shapes further apart than this are different glyphs. */
const MAX_DISTANCE = 0.15;

export class GlyphBook {
  readonly #entries: { readonly shape: Shape; readonly text: string }[] = [];

  /** `picture` shows one glyph in black on white. A blank picture is ignored. */
  add(picture: Raster, text: string): void {
    const shape = shapeOf(picture);
    if (shape) this.#entries.push({ shape, text });
  }

  /** The text of the most similar glyph, if one is similar enough. */
  lookUp(picture: Raster): Guess | undefined {
    const shape = shapeOf(picture);
    let text: string | undefined, least = MAX_DISTANCE;
    for (const entry of shape ? this.#entries : []) {
      const apart = distance(shape!, entry.shape);
      // Of equals the later one wins, so that a correction can be appended.
      if (apart <= least) [text, least] = [entry.text, apart];
    }
    return text === undefined ? undefined : { text, confidence: 1 - least };
  }
}
