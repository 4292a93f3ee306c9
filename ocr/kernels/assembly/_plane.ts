/** Makes the grey plane. Rows are written in whole vectors, so up to 15 bytes past their end. */

/** One row of bits, highest first and 1 for black, to a byte each. */
export function expandBits(from: usize, to: usize, width: usize): void {
  const bits = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, -128, 64, 32, 16, 8, 4, 2, 1);
  const spread = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  for (let x: usize = 0; x < width; x += 16) {
    const bytes = i8x16.swizzle(v128.load16_splat(from + (x >> 3)), spread);
    v128.store(to + x, i8x16.eq(v128.and(bytes, bits), i8x16.splat(0)));
  }
}

/**
 * One row of 8-bit RGB or RGBA to grey, laid over the grey `ground` where it has alpha. The weights
 * are in 256ths, and their sizes sum to 256 at most. A negative weight inverts its channel.
 */
export function mixChannels(
  from: usize,
  to: usize,
  width: usize,
  channels: usize,
  ground: i32,
  red: i32,
  green: i32,
  blue: i32,
): void {
  const spread = channels === 3
    ? i8x16(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1)
    : i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const lowBytes = i16x8.splat(255);
  const offset = i32x4.splat(-255 * (min(red, 0) + min(green, 0) + min(blue, 0)));
  const outerWeights = i32x4.splat(red & 0xffff | blue << 16);
  const innerWeight = i32x4.splat(green & 0xffff);
  for (let x: usize = 0; x < width; x += 4) {
    const pixels = i8x16.swizzle(v128.load(from + x * channels), spread);
    const outer = i32x4.dot_i16x8_s(v128.and(pixels, lowBytes), outerWeights);
    const inner = i32x4.dot_i16x8_s(i16x8.shr_u(pixels, 8), innerWeight);
    let grey = i32x4.shr_u(i32x4.add(i32x4.add(outer, inner), offset), 8);
    if (channels === 4) {
      const over = i32x4.mul(i32x4.sub(grey, i32x4.splat(ground)), i32x4.shr_u(pixels, 24));
      const scaled = i32x4.add(i32x4.mul(over, i32x4.splat(257)), i32x4.splat(32768));
      grey = i32x4.add(i32x4.shr_s(scaled, 16), i32x4.splat(ground));
    }
    const words = i16x8.narrow_i32x4_s(grey, grey);
    v128.store32_lane(to + x, i8x16.narrow_i16x8_u(words, words), 0);
  }
}

/**
 * Finds the edges of hue in one row of 8-bit RGB or RGBA: the pixels that differ from the one `span`
 * further on by over `minStep`, summed over the channels, and by over `ratio` times the step in
 * luminance. Writes their places as i32, and returns how many there are.
 */
export function findHueEdges(
  from: usize,
  width: i32,
  channels: i32,
  span: i32,
  minStep: i32,
  ratio: i32,
  to: usize,
): i32 {
  const spread = channels === 3
    ? i8x16(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1)
    : i8x16(0, 1, 2, -1, 4, 5, 6, -1, 8, 9, 10, -1, 12, 13, 14, -1);
  const lowBytes = i16x8.splat(255), least = i32x4.splat(minStep);
  let count = 0;
  for (let x = 0; x + span < width; x += 4) {
    const a = i8x16.swizzle(v128.load(from + x * channels), spread);
    const b = i8x16.swizzle(v128.load(from + (x + span) * channels), spread);
    const apart = v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
    const step = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(apart));
    const isStep = i32x4.gt_s(step, least);
    if (!v128.any_true(isStep)) continue;
    const outer = i16x8.sub(v128.and(a, lowBytes), v128.and(b, lowBytes));
    const inner = i16x8.sub(i16x8.shr_u(a, 8), i16x8.shr_u(b, 8));
    const light = i32x4.abs(i32x4.add(
      i32x4.dot_i16x8_s(outer, i32x4.splat(77 | 29 << 16)),
      i32x4.dot_i16x8_s(inner, i32x4.splat(150)),
    ));
    const isHue = i32x4.gt_s(i32x4.shl(step, 8), i32x4.mul(light, i32x4.splat(ratio)));
    for (let lanes = i32x4.bitmask(v128.and(isStep, isHue)); lanes; lanes &= lanes - 1) {
      if (x + ctz(lanes) + span < width) store<i32>(to + 4 * count++, x + ctz(lanes));
    }
  }
  return count;
}

/** Four positions from one of 24 binary places, with 8 places, and from 0 to `last`. */
function positions(first: i64, steps: v128, last: v128): v128 {
  const beyond = i32x4.shr_s(i32x4.add(i32x4.splat(<i32> first & 0xffff), steps), 16);
  const all = i32x4.add(i32x4.splat(<i32> (first >> 16)), beyond);
  return i32x4.min_s(i32x4.max_s(all, i32x4.splat(0)), last);
}

/** The two bytes at each of four offsets, in 16 bits each. */
function pairsAt(from: usize, offsets: v128): v128 {
  let pairs = v128.load32_zero(from + i32x4.extract_lane(offsets, 0));
  pairs = v128.load16_lane(from + i32x4.extract_lane(offsets, 1), pairs, 1);
  pairs = v128.load16_lane(from + i32x4.extract_lane(offsets, 2), pairs, 2);
  pairs = v128.load16_lane(from + i32x4.extract_lane(offsets, 3), pairs, 3);
  return i16x8.extend_low_i8x16_u(pairs);
}

/**
 * One row sampled bilinearly from a plane, from (x, y) in steps of (dx, dy), each under 40. Points
 * outside take the nearest edge.
 */
export function warp(
  from: usize,
  stride: i32,
  height: i32,
  to: usize,
  width: usize,
  x: f64,
  y: f64,
  dx: f64,
  dy: f64,
): void {
  // Positions have 24 binary places, so that the error of a step stays unseen across a page.
  const one: f64 = 16777216;
  let u = <i64> (x * one + 0.5), v = <i64> (y * one + 0.5);
  const du = <i64> nearest(dx * one), dv = <i64> nearest(dy * one);
  const lanes = i32x4(0, 1, 2, 3), whole = i32x4.splat(256), part = i32x4.splat(255);
  const acrossSteps = i32x4.mul(lanes, i32x4.splat(<i32> du));
  const downSteps = i32x4.mul(lanes, i32x4.splat(<i32> dv));
  const lastColumn = i32x4.splat((stride - 1 << 8) - 1),
    lastRow = i32x4.splat((height - 1 << 8) - 1);
  for (let i: usize = 0; i < width; i += 4) {
    const column = positions(u, acrossSteps, lastColumn), row = positions(v, downSteps, lastRow);
    const offsets = i32x4.add(
      i32x4.mul(i32x4.shr_u(row, 8), i32x4.splat(stride)),
      i32x4.shr_u(column, 8),
    );
    const right = v128.and(column, part), down = v128.and(row, part);
    const weights = v128.or(i32x4.sub(whole, right), i32x4.shl(right, 16));
    const upper = i32x4.dot_i16x8_s(pairsAt(from, offsets), weights);
    const lower = i32x4.dot_i16x8_s(pairsAt(from + stride, offsets), weights);
    const sum = i32x4.add(i32x4.shl(upper, 8), i32x4.mul(i32x4.sub(lower, upper), down));
    const rounded = i32x4.add(sum, i32x4.splat(32768));
    v128.store32_lane(
      to + i,
      i8x16.shuffle(rounded, rounded, 2, 6, 10, 14, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
      0,
    );
    u += 4 * du;
    v += 4 * dv;
  }
}

/** Blurs a square of `size` (a multiple of 8) in place, over 5 x 5 pixels. It reads two beyond. */
export function soften(corner: usize, stride: usize, size: usize, scratch: usize): void {
  for (let x: usize = 0; x < size; x += 8) {
    for (let y: usize = 0; y < size + 4; y++) {
      const at = corner + (y - 2) * stride + x - 2;
      const sum = weighted(
        v128.load8x8_u(at),
        v128.load8x8_u(at, 1),
        v128.load8x8_u(at, 2),
        v128.load8x8_u(at, 3),
        v128.load8x8_u(at, 4),
      );
      v128.store(scratch + (x / 8 * (size + 4) + y) * 16, sum);
    }
  }
  for (let x: usize = 0; x < size; x += 8) {
    for (let y: usize = 0; y < size; y++) {
      const at = scratch + (x / 8 * (size + 4) + y) * 16;
      const sum = weighted(
        v128.load(at),
        v128.load(at, 16),
        v128.load(at, 32),
        v128.load(at, 48),
        v128.load(at, 64),
      );
      const grey = i16x8.shr_u(sum, 6);
      v128.store64_lane(corner + y * stride + x, i8x16.narrow_i16x8_u(grey, grey), 0);
    }
  }
}

/** The weights 1, 2, 2, 2, 1 cancel patterns that repeat every two or four pixels. */
// @inline
function weighted(a: v128, b: v128, c: v128, d: v128, e: v128): v128 {
  return i16x8.add(i16x8.add(a, e), i16x8.shl(i16x8.add(i16x8.add(b, c), d), 1));
}
