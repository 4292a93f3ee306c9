/** Sorts components into grounds, glyphs and line art. ocr/layout/glyphs.ts describes the method. */

import { Contents, contentsAt } from "./_contents";
import { isFaint, isHalo, isPhantom, standsOut, Thresholded } from "./_edges";
import { Component, componentAt } from "./_runs";

// deno-fmt-ignore
@unmanaged
export class Glyph {
  component!: i32;
  faint!: i32;
  /** 1 for a stop, or a dot of a screen. */
  dot!: i32;
}

/** In letter heights: smaller than any full stop. */
const DUST = 0.13;
/** A solid, convex shape under this many letter heights is a dot. */
const MAX_DOT = 0.4, MIN_DOT_DENSITY = 0.55;
/** The parts of its rectangle that a panel fills: alone, with what it holds, and in its widest row. */
const PANEL_DENSITY = 0.5, PANEL_FILLED = 0.76, PANEL_ROW = 0.6;
/** No letter over this many letter heights is so nearly a rectangle, and so solid or so wide. */
const TILE_HEIGHT = 1.4, TILE_FILLED = 0.92, TILE_DENSITY = 0.78, TILE_ASPECT = 2.0;
/** A shape of over this many letter heights and this density is a piece of a shaded cell. */
const BLOCK_HEIGHT = 1.7, BLOCK_DENSITY = 0.86;
/** A blurred word is a bar of this many letter heights, with this density. */
const MIN_SMEAR = 0.6, MAX_SMEAR = 2.6, MIN_SMEAR_DENSITY = 0.5;
/** A letter has at most this many counters. */
const MAX_COUNTERS = 2;
/** Width to height: a badge or a key with one character on it is wider. */
const MAX_LETTER_ASPECT = 0.8;
/** A large shape is line art if it is this sparse, or its strokes are under these letter heights. */
const MAX_ART_DENSITY = 0.14, MAX_ART_STROKE = 0.3;
/** In its own strokes: the letters of a light face are no taller. */
const MAX_STEM = 20.0;
/** In its own heights: no letter of any size has a longer level stroke. */
const MAX_BAR = 1.6;

const NO_GROUND: u8 = 0, PATCHY_GROUND: u8 = 1, SOLID_GROUND: u8 = 2;

export function isBlock(width: f64, height: f64, area: f64, letterHeight: f64): bool {
  return height > BLOCK_HEIGHT * letterHeight && area > BLOCK_DENSITY * width * height;
}

/** Whether it is a solid shape that holds print. */
function isPanel(
  shape: Component,
  own: Contents,
  isInLineArt: bool,
  plane: Thresholded,
  letterHeight: f64,
  ruleLength: f64,
): bool {
  const width: f64 = shape.right - shape.left, height: f64 = shape.bottom - shape.top;
  const density = shape.area / (width * height);
  if (density <= PANEL_DENSITY) return false;
  const filled = density + own.enclosedArea / (width * height);
  const isTall = height > TILE_HEIGHT * letterHeight;
  // A 1 or a dash has the shape of a counter, but in the cell of a table it is none.
  const isCell = isInLineArt ||
    (filled > TILE_FILLED && isTall && (density > TILE_DENSITY || width > TILE_ASPECT * height));
  // The counter of a dotted or slashed 0 has the shape of a letter.
  const isNarrow = width < MAX_LETTER_ASPECT * height && height < ruleLength &&
    own.children <= MAX_COUNTERS;
  const holdsPrint = (own.letters > 0 && !isNarrow) || (isCell && own.enclosedArea > 0);
  return (holdsPrint && filled > PANEL_FILLED && shape.longestRun > PANEL_ROW * width) ||
    (own.children > 0 && isTall && isHalo(shape, plane));
}

/**
 * Writes the glyphs and returns their number. `lineArt` gets a byte for each component. `ruleLength`
 * and `ruleThickness` are in pixels. `dust`, unless negative, is the area under which a component is
 * dropped.
 */
export function sortShapes(
  components: usize,
  count: i32,
  contents: usize,
  plane: Thresholded,
  letterHeight: f64,
  ruleLength: f64,
  ruleThickness: f64,
  dust: f64,
  lineArt: usize,
  glyphs: usize,
): i32 {
  const minSize = dust < 0 ? DUST * letterHeight : 0;
  let found = 0;
  memory.fill(lineArt, 0, count);
  for (let i = 0; i < count; i++) {
    const shape = componentAt(components, i), own = contentsAt(contents, i);
    const width: f64 = shape.right - shape.left, height: f64 = shape.bottom - shape.top;
    const area: f64 = shape.area, longestRun: f64 = shape.longestRun, parent = shape.parent;
    if ((width < minSize && height < minSize) || area < dust) continue;
    if (
      parent < 0 ||
      isPanel(shape, own, load<bool>(lineArt + parent), plane, letterHeight, ruleLength)
    ) {
      own.ground = SOLID_GROUND;
      continue;
    }
    const isLarge = height > ruleLength || longestRun > ruleLength;
    const isOutsize = isLarge && own.children > MAX_COUNTERS && own.letters > 0;
    if (isOutsize) own.ground = PATCHY_GROUND;
    const ground = contentsAt(contents, parent).ground;
    if (ground === NO_GROUND) continue;
    if (ground === PATCHY_GROUND && !standsOut(shape, shape.dark === 1, plane)) continue;

    const density = area / (width * height), filled = density + own.enclosedArea / (width * height);
    const stroke = area / shape.runs;
    const isWiry = density < MAX_ART_DENSITY || stroke < MAX_ART_STROKE * letterHeight ||
      (stroke < ruleThickness && height > MAX_STEM * stroke);
    const isRuled = longestRun > max(ruleLength, MAX_BAR * height);
    const isSmear = isRuled && density > MIN_SMEAR_DENSITY && height > MIN_SMEAR * letterHeight &&
      height < MAX_SMEAR * letterHeight && own.children === 0 && filled < TILE_FILLED;
    if (!isSmear && (isRuled || (isLarge && (isWiry || own.framesText)))) {
      store<bool>(lineArt + i, true);
      continue;
    }
    const isDot = max(width, height) < MAX_DOT * letterHeight && density > MIN_DOT_DENSITY &&
      shape.runs === shape.bottom - shape.top;
    const isShading = isBlock(width, height, area, letterHeight) && width > height / 2;
    if (!isSmear && (isShading || (isOutsize && height >= ruleLength))) continue;
    if (!isDot && isPhantom(plane, shape.left, shape.top, shape.right, shape.bottom)) continue;
    const glyph = changetype<Glyph>(glyphs + <usize> found * offsetof<Glyph>());
    found++;
    glyph.component = i;
    glyph.faint = isFaint(shape, plane);
    glyph.dot = isDot;
  }
  return found;
}

/**
 * Counts the components of at most `maxDot` pixels each way in and around each tile, which is
 * 2 ^ `tileBits` pixels wide. Writes the offsets in the plane of the tiles that have `minDots`, and
 * returns their number. `dots` is scratch: two bytes for each tile.
 */
export function findScreens(
  components: usize,
  count: i32,
  width: i32,
  height: i32,
  tileBits: i32,
  maxDot: i32,
  minDots: i32,
  dots: usize,
  tiles: usize,
): i32 {
  const columns = width >> tileBits, rows = height >> tileBits;
  let found = 0;
  memory.fill(dots, 0, columns * rows * 2);
  for (let i = 0; i < count; i++) {
    const shape = componentAt(components, i);
    if (shape.bottom - shape.top > maxDot || shape.right - shape.left > maxDot) continue;
    const column = shape.left >> tileBits, row = shape.top >> tileBits;
    for (let y = max(row - 1, 1); y <= min(row + 1, rows - 2); y++) {
      for (let x = max(column - 1, 1); x <= min(column + 1, columns - 2); x++) {
        const at = dots + (y * columns + x) * 2, now = <i32> load<u16>(at) + 1;
        store<u16>(at, now);
        if (now === minDots) store<i32>(tiles + found++ * 4, y * width + x << tileBits);
      }
    }
  }
  return found;
}
