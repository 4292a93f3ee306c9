/** Cuts a line out of the plane, as columns of ROWS bytes in which ink is high. */

const ROWS = 32;
/** A column has a byte of zero above and below it, for the first convolution. */
const COLUMN_BYTES = ROWS + 2;
const FULL_INK = 127;
/** Columns over which the paper is taken to be even. */
const PAPER_SPAN = 64;

/** Places between pixels, and the weights of an average, are in 256ths. */
const ONE = 256;

/** The weight of the first `covered` of a window. `gain` is 2^24 over its `size`. */
// @inline
function weightUpTo(covered: i32, size: i32, gain: i32): i32 {
  return min(covered, size) * gain + 0x8000 >> 16;
}

/**
 * The averages of eight columns of pixels over a window of rows, times 256. The loop runs as often
 * for every window of a size, so that the processor foresees its end.
 */
// @inline
function averageDown(from: usize, stride: i32, last: i32, top: i32, size: i32, gain: i32): v128 {
  let sum = i16x8.splat(128), y = top >> 8, covered = ONE - (top & ONE - 1), before = 0;
  for (let rest = size + ONE; rest > 0; rest -= ONE, covered += ONE, y++) {
    const weight = weightUpTo(covered, size, gain);
    const pixels = v128.load8x8_u(from + min(max(y, 0), last) * stride);
    sum = i16x8.add(sum, i16x8.mul(pixels, i16x8.splat(<i16> (weight - before))));
    before = weight;
  }
  return sum;
}

/** Stores four rows of four columns. */
// @inline
function storeColumns(to: usize, columns: v128): void {
  v128.store32_lane(to, columns, 0);
  v128.store32_lane(to, columns, 1, ROWS);
  v128.store32_lane(to, columns, 2, 2 * ROWS);
  v128.store32_lane(to, columns, 3, 3 * ROWS);
}

/**
 * Resamples by averaging, first down and then across. The strip is `groups` times eight pixels wide
 * from `left`, and `tops` holds the upper edge of each group as f32. `flip` is 255 for dark text
 * and 0 for light. `scratch` has room for ROWS bytes for each pixel of the strip's width.
 */
export function cutLine(
  plane: usize,
  stride: i32,
  height: i32,
  left: i32,
  groups: i32,
  tops: usize,
  rowStep: f32,
  columnStep: f32,
  flip: i16,
  scratch: usize,
  to: usize,
  columns: i32,
): void {
  const tall = <i32> nearest(max<f32>(rowStep, 1) * <f32> ONE), tallGain = (1 << 24) / tall;
  const last = height - 1, step = rowStep * <f32> ONE, highBytes = i16x8.splat(-256);
  const flipped = i8x16.splat(<i8> flip);
  for (let group = 0; group < groups; group++) {
    const from = plane + min(max(left + group * 8, 0), stride - 8);
    // These have eight more binary places, so that the error of a step does not add up.
    const first = load<f32>(tops + group * 4) * <f32> ONE + (step - <f32> tall) / 2;
    let top = <i64> (first * <f32> ONE);
    const down = <i64> (step * <f32> ONE);
    for (let row = 0; row < ROWS; row += 4, top += 4 * down) {
      const a = averageDown(from, stride, last, <i32> (top >> 8), tall, tallGain);
      const b = averageDown(from, stride, last, <i32> (top + down >> 8), tall, tallGain);
      const c = averageDown(from, stride, last, <i32> (top + 2 * down >> 8), tall, tallGain);
      const d = averageDown(from, stride, last, <i32> (top + 3 * down >> 8), tall, tallGain);
      const ab = v128.xor(v128.or(i16x8.shr_u(a, 8), v128.and(b, highBytes)), flipped);
      const cd = v128.xor(v128.or(i16x8.shr_u(c, 8), v128.and(d, highBytes)), flipped);
      const at = scratch + group * 8 * ROWS + row;
      storeColumns(at, i16x8.shuffle(ab, cd, 0, 8, 1, 9, 2, 10, 3, 11));
      storeColumns(at + 4 * ROWS, i16x8.shuffle(ab, cd, 4, 12, 5, 13, 6, 14, 7, 15));
    }
  }
  const wide = <i32> nearest(max<f32>(columnStep, 1) * <f32> ONE), wideGain = (1 << 24) / wide;
  for (let column = 0; column < columns; column++) {
    const start = <i32> nearest((<f32> column + 0.5) * columnStep * <f32> ONE) - wide / 2;
    let a = i16x8.splat(128), b = a, c = a, d = a;
    let x = start >> 8, covered = ONE - (start & ONE - 1), before = 0;
    for (let rest = wide + ONE; rest > 0; rest -= ONE, covered += ONE, x++) {
      const at = scratch + min(max(x, 0), groups * 8 - 1) * ROWS;
      const weight = weightUpTo(covered, wide, wideGain),
        share = i16x8.splat(<i16> (weight - before));
      a = i16x8.add(a, i16x8.mul(v128.load8x8_u(at), share));
      b = i16x8.add(b, i16x8.mul(v128.load8x8_u(at, 8), share));
      c = i16x8.add(c, i16x8.mul(v128.load8x8_u(at, 16), share));
      d = i16x8.add(d, i16x8.mul(v128.load8x8_u(at, 24), share));
      before = weight;
    }
    const at = to + column * COLUMN_BYTES;
    v128.store(at, i8x16.narrow_i16x8_u(i16x8.shr_u(a, 8), i16x8.shr_u(b, 8)));
    v128.store(at, i8x16.narrow_i16x8_u(i16x8.shr_u(c, 8), i16x8.shr_u(d, 8)), 16);
  }
}

/** Counts the values in every other row of the text's body, and returns how many there were. */
function countBody(line: usize, first: i32, end: i32, histogram: usize): i32 {
  memory.fill(histogram, 0, 1024);
  for (let column = first; column < end; column++) {
    for (let row = 6 + (column & 1); row < 26; row += 2) {
      const bin = histogram + <usize> load<u8>(line + column * COLUMN_BYTES + row) * 4;
      store<i32>(bin, load<i32>(bin) + 1);
    }
  }
  return (end - first) * 10;
}

function valueAtRank(histogram: usize, rank: i32): i32 {
  let value = 0;
  for (rank -= load<i32>(histogram); rank >= 0; rank -= load<i32>(histogram + value * 4)) value++;
  return value;
}

function paperAround(line: usize, columns: i32, centre: i32, histogram: usize): i32 {
  const first = max(min(centre - PAPER_SPAN / 2, columns - PAPER_SPAN), 0);
  const count = countBody(line, first, min(first + PAPER_SPAN, columns), histogram);
  return valueAtRank(histogram, count / 4);
}

/**
 * Takes the paper, which may vary along the line, to 0 and the darkest strokes to FULL_INK. Returns
 * the contrast that it found. `histogram` is scratch: 1026 bytes and one per PAPER_SPAN columns.
 */
export function stretchContrast(line: usize, columns: i32, histogram: usize): i32 {
  const papers = histogram + 1024;
  for (let knot = 0; (knot - 1) * PAPER_SPAN < columns; knot++) {
    store<u8>(papers + knot, paperAround(line, columns, knot * PAPER_SPAN, histogram));
  }
  for (let column = 0; column < columns; column++) {
    const knot = papers + column / PAPER_SPAN, past = column % PAPER_SPAN;
    const blend = <i32> load<u8>(knot) * (PAPER_SPAN - past) + <i32> load<u8>(knot, 1) * past;
    const paper = i8x16.splat(<i8> (blend / PAPER_SPAN)), at = line + column * COLUMN_BYTES;
    v128.store(at, i8x16.sub_sat_u(v128.load(at), paper));
    v128.store(at, i8x16.sub_sat_u(v128.load(at, 16), paper), 16);
  }
  const count = countBody(line, 0, columns, histogram);
  const darkest = valueAtRank(histogram, count - 1);
  const contrast = max(valueAtRank(histogram, count * 99 / 100), darkest * 3 / 5);
  const full = i8x16.splat(<i8> max(contrast, 1));
  const gain = i16x8.splat(<i16> (FULL_INK * 256 / max(contrast, 1)));
  for (let half = 0; half < columns * 2; half++) {
    const at = line + (half >> 1) * COLUMN_BYTES + (half & 1) * 16;
    const ink = i8x16.min_u(v128.load(at), full);
    const low = i16x8.shr_u(i16x8.mul(i16x8.extend_low_i8x16_u(ink), gain), 8);
    const high = i16x8.shr_u(i16x8.mul(i16x8.extend_high_i8x16_u(ink), gain), 8);
    v128.store(at, i8x16.narrow_i16x8_u(low, high));
  }
  return contrast;
}

/** For each column, a 32-bit mask of the rows whose ink is over `level`. Row 0 is the lowest bit. */
export function inkMasks(line: usize, columns: i32, level: i8, to: usize): void {
  for (let half = 0; half < columns * 2; half++) {
    const ink = v128.load(line + (half >> 1) * COLUMN_BYTES + (half & 1) * 16);
    store<u16>(to + half * 2, i8x16.bitmask(i8x16.gt_s(ink, i8x16.splat(level))));
  }
}
