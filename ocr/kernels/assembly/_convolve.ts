/**
 * Integer convolution with ReLU. Activations are bytes in 0..127, stored column by column with
 * channels last, so that the rows under one kernel column are a single run of bytes (a "tap").
 * Within that range the relaxed dot product is exact on every processor.
 *
 * Weights come in blocks of eight output channels: eight scales, eight biases and eight skip scales
 * as f32, then for each four bytes of each tap, those four weights of each channel.
 */

const BLOCK_HEADER_BYTES = 96;

// @inline
function rescale(sum: v128, header: usize, skip: usize): v128 {
  let value = f32x4.add(
    f32x4.mul(f32x4.convert_i32x4_s(sum), v128.load(header)),
    v128.load(header, 32),
  );
  if (skip) {
    const before = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(skip)));
    value = f32x4.add(value, f32x4.mul(f32x4.convert_i32x4_s(before), v128.load(header, 64)));
  }
  // Adding 1.5 * 2^23 leaves the nearest integer in the low bits, faster than a conversion does.
  return i32x4.sub(f32x4.add(value, f32x4.splat(12582912)), i32x4.splat(0x4b400000));
}

// @inline
function store(to: usize, low: v128, high: v128, header: usize, skip: usize, wide: bool): void {
  const values = i16x8.narrow_i32x4_s(
    rescale(low, header, skip),
    rescale(high, header + 16, skip ? skip + 4 : 0),
  );
  if (wide) v128.store(to, values);
  else v128.store64_lane(to, i8x16.max_s(i8x16.narrow_i16x8_s(values, values), i8x16.splat(0)), 0);
}

/**
 * Computes one output row, `columns` (a multiple of four) wide. `skip`, unless 0, is laid out like
 * the output and added to it. A `wide` output is 16 bits a value and has no ReLU.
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
  for (let channel: usize = 0; channel < channels; channel += 8) {
    const header = weights + (channel >> 3) * blockBytes;
    for (let x: usize = 0; x < columns; x += 4) {
      let a0 = i32x4.splat(0), a1 = a0, b0 = a0, b1 = a0, c0 = a0, c1 = a0, d0 = a0, d1 = a0;
      let w = header + BLOCK_HEADER_BYTES;
      for (let tap: usize = 0; tap < taps; tap++) {
        let a = input + x * inputStep + tap * tapStep;
        const end = a + tapBytes;
        do {
          const w0 = v128.load(w), w1 = v128.load(w, 16);
          let pixel = v128.load32_splat(a);
          a0 = i32x4.relaxed_dot_i8x16_i7x16_add_s(w0, pixel, a0);
          a1 = i32x4.relaxed_dot_i8x16_i7x16_add_s(w1, pixel, a1);
          pixel = v128.load32_splat(a + inputStep);
          b0 = i32x4.relaxed_dot_i8x16_i7x16_add_s(w0, pixel, b0);
          b1 = i32x4.relaxed_dot_i8x16_i7x16_add_s(w1, pixel, b1);
          pixel = v128.load32_splat(a + 2 * inputStep);
          c0 = i32x4.relaxed_dot_i8x16_i7x16_add_s(w0, pixel, c0);
          c1 = i32x4.relaxed_dot_i8x16_i7x16_add_s(w1, pixel, c1);
          pixel = v128.load32_splat(a + 3 * inputStep);
          d0 = i32x4.relaxed_dot_i8x16_i7x16_add_s(w0, pixel, d0);
          d1 = i32x4.relaxed_dot_i8x16_i7x16_add_s(w1, pixel, d1);
          a += 4;
          w += 32;
        } while (a < end);
      }
      const at = x * outputStep + (wide ? channel * 2 : channel);
      const from = skip ? skip + at : 0, fromStep = skip ? outputStep : 0;
      store(output + at, a0, a1, header, from, wide);
      store(output + at + outputStep, b0, b1, header, from + fromStep, wide);
      store(output + at + 2 * outputStep, c0, c1, header, from + 2 * fromStep, wide);
      store(output + at + 3 * outputStep, d0, d1, header, from + 3 * fromStep, wide);
    }
  }
}
