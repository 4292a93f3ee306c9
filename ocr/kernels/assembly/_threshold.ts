/** A threshold for each cell of 8 x 8 pixels. ocr/layout/threshold.ts describes the method. */

/** The mark of a cell that has too little contrast for a threshold of its own. */
const FLAT = 1;
const QUEUED = 2;
/** Thresholds that make a whole cell light or dark, since a pixel at its threshold is dark. */
const ALL_LIGHT = 0;
const ALL_DARK = 255;
/** In 32768ths of the contrast around it: a cell with as much has a stroke, which may be a pale one. */
const OWN_SHARE: i16 = 12000;
/** `lean` is in sixteenths. */
const LEAN_BITS = 4;

/** The darkest, lightest and mean grey of each cell in one row of cells. */
export function cellLevels(from: usize, stride: usize, low: usize, high: usize, mean: usize): void {
  for (let x: usize = 0; x < stride; x += 16) {
    let least = i8x16.splat(-1), most = i8x16.splat(0), sum = most;
    for (let y: usize = 0; y < 8; y++) {
      const pixels = v128.load(from + y * stride + x);
      least = i8x16.min_u(least, pixels);
      most = i8x16.max_u(most, pixels);
      sum = i16x8.add(sum, i16x8.extadd_pairwise_i8x16_u(pixels));
    }
    for (let shift = 32; shift >= 8; shift >>= 1) {
      least = i8x16.min_u(least, i64x2.shr_u(least, shift));
      most = i8x16.max_u(most, i64x2.shr_u(most, shift));
    }
    sum = i32x4.extadd_pairwise_i16x8_u(sum);
    sum = i32x4.shr_u(i32x4.add(sum, i64x2.shr_u(sum, 32)), 6);
    const firsts = i8x16(0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    v128.store16_lane(low + (x >> 3), i8x16.swizzle(least, firsts), 0);
    v128.store16_lane(high + (x >> 3), i8x16.swizzle(most, firsts), 0);
    v128.store16_lane(mean + (x >> 3), i8x16.swizzle(sum, firsts), 0);
  }
}

/**
 * Thresholds for `count` cells, none of them in the first or last row of a grid `columns` wide. Each
 * lies `lean` sixteenths of the way from the middle grey to the mean.
 */
export function cellThresholds(
  low: usize,
  high: usize,
  mean: usize,
  to: usize,
  columns: usize,
  count: usize,
  minContrast: i16,
  lean: i16,
): void {
  const floor = i16x8.splat(minContrast);
  for (let cell: usize = 0; cell < count; cell += 8) {
    let least = i16x8.splat(255), most = i16x8.splat(0), sum = most;
    for (let row: usize = 0; row < 3; row++) {
      for (let column: usize = 0; column < 3; column++) {
        const at = cell + (row - 1) * columns + column - 1;
        least = i16x8.min_s(least, v128.load8x8_u(low + at));
        most = i16x8.max_s(most, v128.load8x8_u(high + at));
        sum = i16x8.add(sum, v128.load8x8_u(mean + at));
      }
    }
    const average = i16x8.q15mulr_sat_s(sum, i16x8.splat(<i16> (32768 / 9)));
    const contrast = i16x8.sub(most, least);
    const ownLeast = v128.load8x8_u(low + cell), ownMost = v128.load8x8_u(high + cell);
    const needed = i16x8.max_s(floor, i16x8.q15mulr_sat_s(contrast, i16x8.splat(OWN_SHARE)));
    const ownSuffices = i16x8.ge_s(i16x8.sub(ownMost, ownLeast), needed);
    least = v128.bitselect(ownLeast, least, ownSuffices);
    most = v128.bitselect(ownMost, most, ownSuffices);
    const middle = i16x8.shr_u(i16x8.add(least, most), 1);
    const ground = i16x8.min_s(i16x8.max_s(average, least), most);
    const leaning = i16x8.mul(i16x8.sub(ground, middle), i16x8.splat(lean));
    let level = i16x8.add(middle, i16x8.shr_s(leaning, LEAN_BITS));
    level = i16x8.max_s(level, i16x8.splat(<i16> (QUEUED + 1)));
    level = v128.bitselect(level, i16x8.splat(<i16> FLAT), i16x8.ge_s(contrast, floor));
    v128.store64_lane(to + cell, i8x16.narrow_i16x8_u(level, level), 0);
  }
}

/**
 * Makes each connected region of flat cells all light or all dark, by a vote of the cells around it.
 * A strong edge counts for more, so that a grey panel goes with its print, and not with its rim.
 * `queue` has room for four bytes a cell.
 */
export function settleFlatCells(
  levels: usize,
  mean: usize,
  columns: i32,
  count: i32,
  queue: usize,
): void {
  for (let seed = 0; seed < count; seed++) {
    if (load<u8>(levels + seed) !== FLAT) continue;
    let end = queue, darkVotes: i64 = 0;
    store<i32>(end, seed);
    end += 4;
    store<u8>(levels + seed, QUEUED);
    for (let next = queue; next < end; next += 4) {
      const cell = load<i32>(next);
      for (let side = 0; side < 4; side++) {
        const other = cell + (side & 2 ? columns : 1) * (side & 1 ? 1 : -1);
        if (<u32> other >= <u32> count) continue;
        const level = load<u8>(levels + other);
        if (level === FLAT) {
          store<u8>(levels + other, QUEUED);
          store<i32>(end, other);
          end += 4;
        } else if (level !== QUEUED) {
          const under = <i32> level - <i32> load<u8>(mean + cell);
          darkVotes += under * abs(under);
        }
      }
    }
    for (let next = queue; next < end; next += 4) {
      store<u8>(levels + load<i32>(next), darkVotes > 0 ? ALL_DARK : ALL_LIGHT);
    }
  }
}

/**
 * Looks at every `step`th cell. Writes how many have each contrast to `counts`, as 256 f64, and
 * returns by how much their middle greys exceed their means, as a part of their contrast.
 */
export function sampleCells(
  low: usize,
  high: usize,
  mean: usize,
  count: usize,
  step: usize,
  counts: usize,
): f64 {
  let excess = 0, contrast = 0;
  memory.fill(counts, 0, 256 * 8);
  for (let cell: usize = 0; cell < count; cell += step) {
    const least = <i32> load<u8>(low + cell), most = <i32> load<u8>(high + cell);
    const bin = counts + (most - least) * 8;
    store<f64>(bin, load<f64>(bin) + 1);
    excess += least + most - 2 * <i32> load<u8>(mean + cell);
    contrast += most - least;
  }
  return <f64> excess / max(contrast, 1);
}
