/**
 * Works out what each component holds, from the innermost outwards, and with that the height of the
 * page's typical letter. All later lengths are measured by it.
 */

import { histogramQuantile } from "../statistics.ts";
import {
  AREA,
  BOTTOM,
  type Components,
  FIELDS,
  LEFT,
  PARENT,
  RIGHT,
  RUNS,
  TOP,
} from "./components.ts";

export interface Contents {
  readonly children: Int32Array;
  /** Children with the shape of a letter rather than of a counter. */
  readonly letters: Int32Array;
  readonly enclosedArea: Float64Array;
  /** 1 if a child has letters of its own: the component is a frame. */
  readonly framesText: Uint8Array;
  readonly letterHeight: number;
}

/** The least height in pixels at which a letter has a shape. */
export const MIN_LETTER_PIXELS = 5;
/** In pixels: the tallest letter that is counted, and what a page without any is taken to have. */
const MAX_LETTER_PIXELS = 400, DEFAULT_LETTER_PIXELS = 20;
/** In pixels. A shape counts by its area up to this height, so that specks weigh little. */
const FULL_WEIGHT_PIXELS = 30;
/** Density is the part of its rectangle that a shape fills. What holds letters and has more is a panel. */
const PANEL_DENSITY = 0.6;
/** A letter has more runs to a row than a counter, or else less density. */
const MIN_LETTER_RUNS = 1.3, MAX_STROKE_DENSITY = 0.42;
/** What is wider for its height, sparser, or has more runs to a row, is no single letter. */
const MAX_LETTER_ASPECT = 4, MIN_LETTER_DENSITY = 0.2, MAX_LETTER_RUNS = 8;
/** What is denser is the cell of a table with a 1 in it. */
const MAX_LETTER_DENSITY = 0.85;
/** Letters that a line ties together have this many runs to a row for each height of their width. */
const MIN_JOINED_RUNS = 1, MAX_JOINED_RUNS = 4;
/** The typical letter of such a word, as a part of the height from descenders to ascenders. */
const JOINED_LETTER = 0.7;

export function contentsOf({ count, records }: Components): Contents {
  const children = new Int32Array(count), letters = new Int32Array(count);
  const enclosedArea = new Float64Array(count), framesText = new Uint8Array(count);
  const heights = new Float64Array(MAX_LETTER_PIXELS);
  for (let i = count - 1, at = i * FIELDS; i > 0; i--, at -= FIELDS) {
    const parent = records[at + PARENT], height = records[at + BOTTOM] - records[at + TOP];
    if (parent < 0) continue;
    enclosedArea[parent] += records[at + AREA] + enclosedArea[i];
    if (height < MIN_LETTER_PIXELS) continue;
    children[parent]++;
    const aspect = (records[at + RIGHT] - records[at + LEFT]) / height;
    const density = records[at + AREA] / (aspect * height * height);
    const runs = records[at + RUNS] / height;
    if (letters[i] > 0 && density > PANEL_DENSITY) framesText[parent] = 1;
    else if (runs >= MIN_LETTER_RUNS || density < MAX_STROKE_DENSITY) {
      letters[parent]++;
      if (density <= MIN_LETTER_DENSITY || density > MAX_LETTER_DENSITY) continue;
      if (height >= MAX_LETTER_PIXELS) continue;
      const weight = Math.min(height, FULL_WEIGHT_PIXELS) ** 2;
      if (aspect < MAX_LETTER_ASPECT) heights[height] += runs < MAX_LETTER_RUNS ? weight : 0;
      else if (runs > MIN_JOINED_RUNS * aspect && runs < MAX_JOINED_RUNS * aspect) {
        heights[Math.round(JOINED_LETTER * height)] += weight * aspect;
      }
    }
  }
  const letterHeight = histogramQuantile(heights, 0.5) || DEFAULT_LETTER_PIXELS;
  return { children, letters, enclosedArea, framesText, letterHeight };
}
