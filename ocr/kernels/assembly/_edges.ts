/** Tests of a shape by the pixels around it. Its rectangle lies within the plane's margin. */

/** In pixels: the side of a cell that has one threshold. */
const CELL = 8;
/** In grey levels: a smaller step is the noise of compression, and no edge. */
const SAME_GREY = 8;
/** 21 and 34 are Fibonacci numbers, which spread the points evenly. */
const PROBES = 34, PROBE_STRIDE = 21, MAX_SAME_PROBES = 15;

// deno-fmt-ignore
@unmanaged
export class Rect {
  left!: i32;
  top!: i32;
  right!: i32;
  bottom!: i32;
}

/** A plane with its cells, as ocr/layout/threshold.ts describes them. */
// deno-fmt-ignore
@unmanaged
export class Thresholded {
  grey!: usize;
  width!: i32;
  height!: i32;
  levels!: usize;
  low!: usize;
  high!: usize;
  /** 0 if nothing is faint. There are no `low` and `high` then. */
  faintContrast!: i32;
}

// @inline
function differs(a: usize, b: usize): bool {
  return abs(<i32> load<u8>(a) - <i32> load<u8>(b)) >= SAME_GREY;
}

/** Whether it has so little contrast that it may be grain. */
export function isFaint(shape: Rect, plane: Thresholded): bool {
  if (plane.faintContrast === 0) return false;
  let darkest = 255, lightest = 0;
  for (let row = shape.top / CELL; row * CELL < shape.bottom; row++) {
    for (let column = shape.left / CELL; column * CELL < shape.right; column++) {
      const cell = row * (plane.width / CELL) + column;
      darkest = min<i32>(darkest, load<u8>(plane.low + cell));
      lightest = max<i32>(lightest, load<u8>(plane.high + cell));
      if (lightest - darkest >= plane.faintContrast) return false;
    }
  }
  return true;
}

/** Whether a row or column of one grey goes on beyond either of its ends. */
function runsOut(first: usize, length: i32, step: i32): bool {
  const middle = first + (length >> 1) * step, last = first + (length - 1) * step;
  for (let at = first + step; at < last; at += step) if (differs(at, middle)) return false;
  // A stroke that is one pixel wide has the same grey on both sides, too.
  const before = !differs(first - 2 * step, middle), after = !differs(last + 2 * step, middle);
  const isStroke = (before && differs(first, middle)) || (after && differs(last, middle));
  return (before || after) && !isStroke;
}

/**
 * Whether it is made by the thresholds alone. A grey panel is dark at its rim and light around its
 * print, with no edge in between. Through a real shape, the middle row or the middle column has an
 * edge at either end, or inside.
 */
export function isPhantom(plane: Thresholded, left: i32, top: i32, right: i32, bottom: i32): bool {
  const grey = plane.grey, width = plane.width;
  return right - left >= CELL && bottom - top >= CELL &&
    runsOut(grey + (top + bottom >> 1) * width + left, right - left, 1) &&
    runsOut(grey + top * width + (left + right >> 1), bottom - top, width);
}

// @inline
function hasEdge(at: usize, step: i32): bool {
  return differs(at - 2 * step, at + step);
}

/** Whether it has no edge on any side, as the halo around print on grey. */
export function isHalo(shape: Rect, plane: Thresholded): bool {
  const width = plane.width, row = plane.grey + (shape.top + shape.bottom >> 1) * width;
  const column = plane.grey + (shape.left + shape.right >> 1);
  return !hasEdge(row + shape.left, 1) && !hasEdge(row + shape.right, 1) &&
    !hasEdge(column + shape.top * width, width) && !hasEdge(column + shape.bottom * width, width);
}

/** Outside the plane, its edge goes on. */
export function isDark(plane: Thresholded, across: f64, down: f64): bool {
  const x = min(max(<i32> across, 0), plane.width - 1);
  const y = min(max(<i32> down, 0), plane.height - 1);
  const level = load<u8>(plane.levels + y / CELL * (plane.width / CELL) + x / CELL);
  return load<u8>(plane.grey + y * plane.width + x) <= level;
}

/** Whether most of what is around it has the other colour. */
export function standsOut(shape: Rect, dark: bool, plane: Thresholded): bool {
  const reach = max<f64>(2, <f64> (shape.bottom - shape.top) / 2);
  const width = shape.right - shape.left + 2 * reach, height = shape.bottom - shape.top + 2 * reach;
  let same = 0;
  for (let i = 0; i < PROBES; i++) {
    const x = shape.left - reach + (i * PROBE_STRIDE % PROBES + 0.5) / PROBES * width;
    if (isDark(plane, x, shape.top - reach + (i + 0.5) / PROBES * height) === dark) same++;
  }
  return same <= MAX_SAME_PROBES;
}
