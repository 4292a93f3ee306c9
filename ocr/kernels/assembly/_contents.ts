/**
 * Works out what each component holds, from the innermost outwards, and with that how tall the page's
 * letters are.
 */

import { componentAt } from "./_runs";

// deno-fmt-ignore
@unmanaged
export class Contents {
  children!: i32;
  /** Children with the shape of a letter rather than of a counter. */
  letters!: i32;
  enclosedArea!: i32;
  /** Whether a child has letters of its own: the component is a frame. */
  framesText!: bool;
  /** What it is to its children. _glyphs.ts fills this in. */
  ground!: u8;
}

/** Records are aligned to this. */
const CONTENTS_BYTES = 16;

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

// @inline
export function contentsAt(contents: usize, index: i32): Contents {
  return changetype<Contents>(contents + <usize> index * CONTENTS_BYTES);
}

// @inline
function addTo(heights: usize, height: i32, weight: f64): void {
  store<f64>(heights + height * 8, load<f64>(heights + height * 8) + weight);
}

/**
 * Writes a record for each component to `contents`, and the weight of the letters of each height to
 * `heights`, as f64. Letters have at least `minHeight` pixels, and fewer than `maxHeight`.
 */
export function gatherContents(
  components: usize,
  count: i32,
  minHeight: i32,
  maxHeight: i32,
  contents: usize,
  heights: usize,
): void {
  memory.fill(contents, 0, count * CONTENTS_BYTES);
  memory.fill(heights, 0, maxHeight * 8);
  for (let i = count - 1; i > 0; i--) {
    const shape = componentAt(components, i), height = shape.bottom - shape.top;
    if (shape.parent < 0) continue;
    const own = contentsAt(contents, i), around = contentsAt(contents, shape.parent);
    around.enclosedArea += shape.area + own.enclosedArea;
    if (height < minHeight) continue;
    around.children++;
    const aspect = <f64> (shape.right - shape.left) / height, runs = <f64> shape.runs / height;
    const density = <f64> shape.area / (aspect * height * height);
    if (own.letters > 0 && density > PANEL_DENSITY) around.framesText = true;
    else if (runs >= MIN_LETTER_RUNS || density < MAX_STROKE_DENSITY) {
      around.letters++;
      if (density <= MIN_LETTER_DENSITY || density > MAX_LETTER_DENSITY) continue;
      if (height >= maxHeight) continue;
      const side = <f64> min(height, FULL_WEIGHT_PIXELS), weight = side * side;
      if (aspect < MAX_LETTER_ASPECT) addTo(heights, height, runs < MAX_LETTER_RUNS ? weight : 0);
      else if (runs > MIN_JOINED_RUNS * aspect && runs < MAX_JOINED_RUNS * aspect) {
        addTo(heights, <i32> (JOINED_LETTER * height + 0.5), weight * aspect);
      }
    }
  }
}
