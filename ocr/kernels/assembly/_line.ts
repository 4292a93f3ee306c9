/** Cuts a line out of the plane, as columns of ROWS bytes in which ink is high. */

const ROWS = 32;
/** A column has a byte of zero above and below it, for the first convolution. */
const COLUMN_BYTES = ROWS + 2;
const FULL_INK = 127;
/** Columns over which the paper is taken to be even. */
const PAPER_SPAN = 64;

/** How much of pixel `index`, in 256ths, goes into the average over a window. They sum to 256. */
// @inline
function share(index: i32, start: f32, size: f32): i32 {
  const from = max<f32>(<f32> index - start, 0), to = min<f32>(<f32> (index + 1) - start, size);
  const scale: f32 = 256 / size;
  return <i32> nearest<f32>(to * scale) - <i32> nearest<f32>(from * scale);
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
  const tall = max<f32>(rowStep, 1), wide = max<f32>(columnStep, 1);
  for (let group = 0; group < groups; group++) {
    const source = plane + min(max(left + group * 8, 0), stride - 8);
    for (let row = 0; row < ROWS; row++) {
      const start = load<f32>(tops + group * 4) + (<f32> row + 0.5) * rowStep - tall / 2;
      let sum = i16x8.splat(128);
      for (let y = <i32> floor(start); <f32> y - start < tall; y++) {
        const pixels = v128.load8x8_u(source + min(max(y, 0), height - 1) * stride);
        sum = i16x8.add(sum, i16x8.mul(pixels, i16x8.splat(<i16> share(y, start, tall))));
      }
      sum = v128.xor(i16x8.shr_u(sum, 8), i16x8.splat(flip));
      const at = scratch + group * 8 * ROWS + row;
      v128.store8_lane(at, sum, 0);
      v128.store8_lane(at, sum, 2, ROWS);
      v128.store8_lane(at, sum, 4, 2 * ROWS);
      v128.store8_lane(at, sum, 6, 3 * ROWS);
      v128.store8_lane(at, sum, 8, 4 * ROWS);
      v128.store8_lane(at, sum, 10, 5 * ROWS);
      v128.store8_lane(at, sum, 12, 6 * ROWS);
      v128.store8_lane(at, sum, 14, 7 * ROWS);
    }
  }
  for (let column = 0; column < columns; column++) {
    const start = (<f32> column + 0.5) * columnStep - wide / 2;
    let a = i16x8.splat(128), b = a, c = a, d = a;
    for (let x = <i32> floor(start); <f32> x - start < wide; x++) {
      const at = scratch + min(max(x, 0), groups * 8 - 1) * ROWS;
      const weight = i16x8.splat(<i16> share(x, start, wide));
      a = i16x8.add(a, i16x8.mul(v128.load8x8_u(at), weight));
      b = i16x8.add(b, i16x8.mul(v128.load8x8_u(at, 8), weight));
      c = i16x8.add(c, i16x8.mul(v128.load8x8_u(at, 16), weight));
      d = i16x8.add(d, i16x8.mul(v128.load8x8_u(at, 24), weight));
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
