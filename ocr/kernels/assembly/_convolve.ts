/**
 * Integer convolution with ReLU. Activations are bytes in 0..127, stored column by column with
 * channels last, so that the rows under one kernel column are a single run of bytes (a "tap").
 * Within that range the relaxed dot product is exact on every processor.
 *
 * Weights come in blocks of eight output channels: eight scales, eight biases and eight skip scales
 * as f32, then for each four bytes of each tap, those four weights of each channel.
 */

const BLOCK_HEADER_BYTES = 96;

/** Adds the products of a group of four inputs to the sums of four channels. */
// @inline
function dot(sums: v128, weights: v128, group: v128): v128 {
  return i32x4.relaxed_dot_i8x16_i7x16_add_s(weights, group, sums);
}

// @inline
function fourTaps(from: usize, step: usize): v128 {
  const two = v128.load32_lane(from + step, v128.load32_zero(from), 1);
  return v128.load32_lane(from + 3 * step, v128.load32_lane(from + 2 * step, two, 2), 3);
}

// @inline
function plusScaled(values: v128, integers: v128, scales: v128): v128 {
  return f32x4.add(values, f32x4.mul(f32x4.convert_i32x4_s(integers), scales));
}

// @inline
function fourBytes(from: usize): v128 {
  return i32x4.extend_low_i16x8_u(v128.load8x8_u(from));
}

/** Adding 1.5 * 2^23 leaves the nearest integer in the low bits, faster than a conversion does. */
// @inline
function rounded(low: v128, high: v128): v128 {
  const shift = f32x4.splat(12582912);
  return i16x8.narrow_i32x4_s(
    i32x4.sub(f32x4.add(low, shift), shift),
    i32x4.sub(f32x4.add(high, shift), shift),
  );
}

/** Stores the eight channels of two columns, which lie `step` apart. */
// @inline
function storePair(to: usize, step: usize, first: v128, second: v128, wide: bool): void {
  if (wide) {
    v128.store(to, first);
    v128.store(to + step, second);
  } else {
    const bytes = i8x16.max_s(i8x16.narrow_i16x8_s(first, second), i8x16.splat(0));
    v128.store64_lane(to, bytes, 0);
    v128.store64_lane(to + step, bytes, 1);
  }
}

/**
 * Computes one output row, `columns` (a multiple of four) wide. A tap has a multiple of 16 bytes,
 * or taps of four come in fours. `skip`, unless 0, is laid out like the output and
 * added to it. A `wide` output is 16 bits a value and has no ReLU.
 *
 * The sums of four columns (a to d) and eight channels stay in registers. The runtime checks the
 * bounds of every load, so 16 inputs are loaded at once and spread by shuffles, a group at a time.
 */
export function convolve(
  input: usize,
  inputStep: usize,
  taps: usize,
  tapStep: usize,
  tapBytes: usize,
  weights: usize,
  channels: usize,
  output: usize,
  outputStep: usize,
  columns: usize,
  skip: usize,
  wide: bool,
): void {
  const blockBytes = BLOCK_HEADER_BYTES + taps * tapBytes * 8;
  const tapsAtOnce: usize = tapBytes === 4 ? 4 : 1;
  for (let channel: usize = 0; channel < channels; channel += 8) {
    const header = weights + (channel >> 3) * blockBytes;
    for (let x: usize = 0; x < columns; x += 4) {
      let a0 = i32x4.splat(0), a1 = a0, b0 = a0, b1 = a0, c0 = a0, c1 = a0, d0 = a0, d1 = a0;
      let w = header + BLOCK_HEADER_BYTES;
      for (let tap: usize = 0; tap < taps; tap += tapsAtOnce) {
        let at = input + x * inputStep + tap * tapStep;
        const end = at + tapBytes;
        do {
          let a: v128, b: v128, c: v128, d: v128, low: v128, high: v128, group: v128;
          if (tapBytes === 4) {
            a = fourTaps(at, tapStep);
            b = fourTaps(at + inputStep, tapStep);
            c = fourTaps(at + 2 * inputStep, tapStep);
            d = fourTaps(at + 3 * inputStep, tapStep);
          } else {
            a = v128.load(at);
            b = v128.load(at + inputStep);
            c = v128.load(at + 2 * inputStep);
            d = v128.load(at + 3 * inputStep);
          }

          low = v128.load(w, 0);
          high = v128.load(w, 16);
          a0 = dot(a0, low, group = i32x4.shuffle(a, a, 0, 0, 0, 0));
          a1 = dot(a1, high, group);
          b0 = dot(b0, low, group = i32x4.shuffle(b, b, 0, 0, 0, 0));
          b1 = dot(b1, high, group);
          c0 = dot(c0, low, group = i32x4.shuffle(c, c, 0, 0, 0, 0));
          c1 = dot(c1, high, group);
          d0 = dot(d0, low, group = i32x4.shuffle(d, d, 0, 0, 0, 0));
          d1 = dot(d1, high, group);

          low = v128.load(w, 32);
          high = v128.load(w, 48);
          a0 = dot(a0, low, group = i32x4.shuffle(a, a, 1, 1, 1, 1));
          a1 = dot(a1, high, group);
          b0 = dot(b0, low, group = i32x4.shuffle(b, b, 1, 1, 1, 1));
          b1 = dot(b1, high, group);
          c0 = dot(c0, low, group = i32x4.shuffle(c, c, 1, 1, 1, 1));
          c1 = dot(c1, high, group);
          d0 = dot(d0, low, group = i32x4.shuffle(d, d, 1, 1, 1, 1));
          d1 = dot(d1, high, group);

          low = v128.load(w, 64);
          high = v128.load(w, 80);
          a0 = dot(a0, low, group = i32x4.shuffle(a, a, 2, 2, 2, 2));
          a1 = dot(a1, high, group);
          b0 = dot(b0, low, group = i32x4.shuffle(b, b, 2, 2, 2, 2));
          b1 = dot(b1, high, group);
          c0 = dot(c0, low, group = i32x4.shuffle(c, c, 2, 2, 2, 2));
          c1 = dot(c1, high, group);
          d0 = dot(d0, low, group = i32x4.shuffle(d, d, 2, 2, 2, 2));
          d1 = dot(d1, high, group);

          low = v128.load(w, 96);
          high = v128.load(w, 112);
          a0 = dot(a0, low, group = i32x4.shuffle(a, a, 3, 3, 3, 3));
          a1 = dot(a1, high, group);
          b0 = dot(b0, low, group = i32x4.shuffle(b, b, 3, 3, 3, 3));
          b1 = dot(b1, high, group);
          c0 = dot(c0, low, group = i32x4.shuffle(c, c, 3, 3, 3, 3));
          c1 = dot(c1, high, group);
          d0 = dot(d0, low, group = i32x4.shuffle(d, d, 3, 3, 3, 3));
          d1 = dot(d1, high, group);
          at += 16;
          w += 128;
        } while (at < end);
      }
      const scale0 = v128.load(header), scale1 = v128.load(header, 16);
      const bias0 = v128.load(header, 32), bias1 = v128.load(header, 48);
      a0 = plusScaled(bias0, a0, scale0);
      a1 = plusScaled(bias1, a1, scale1);
      b0 = plusScaled(bias0, b0, scale0);
      b1 = plusScaled(bias1, b1, scale1);
      c0 = plusScaled(bias0, c0, scale0);
      c1 = plusScaled(bias1, c1, scale1);
      d0 = plusScaled(bias0, d0, scale0);
      d1 = plusScaled(bias1, d1, scale1);
      const offset = x * outputStep + (wide ? 2 * channel : channel);
      if (skip) {
        const from = skip + offset, skip0 = v128.load(header, 64), skip1 = v128.load(header, 80);
        a0 = plusScaled(a0, fourBytes(from), skip0);
        a1 = plusScaled(a1, fourBytes(from + 4), skip1);
        b0 = plusScaled(b0, fourBytes(from + outputStep), skip0);
        b1 = plusScaled(b1, fourBytes(from + outputStep + 4), skip1);
        c0 = plusScaled(c0, fourBytes(from + 2 * outputStep), skip0);
        c1 = plusScaled(c1, fourBytes(from + 2 * outputStep + 4), skip1);
        d0 = plusScaled(d0, fourBytes(from + 3 * outputStep), skip0);
        d1 = plusScaled(d1, fourBytes(from + 3 * outputStep + 4), skip1);
      }
      const to = output + offset;
      storePair(to, outputStep, rounded(a0, a1), rounded(b0, b1), wide);
      storePair(to + 2 * outputStep, outputStep, rounded(c0, c1), rounded(d0, d1), wide);
    }
  }
}
