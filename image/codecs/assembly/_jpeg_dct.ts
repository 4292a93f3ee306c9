// The inverse DCT of Arai, Agui and Nakajima, on four columns of floats at a time. Its scale
// factors are part of the quantisation table. Blocks are stored transposed, which saves a turn.

const FIRST = memory.data(256, 16), SECOND = memory.data(256, 16);
const ROW = 32;

function times(value: v128, factor: f32): v128 {
  return f32x4.mul(value, f32x4.splat(factor));
}

function storeTransposed(to: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5), abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5), cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 1, 3), ROW);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 0, 2), 2 * ROW);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 1, 3), 3 * ROW);
}

/** Row `k` of four columns: coefficients times their steps in the first pass, floats after it. */
function input(from: usize, steps: usize, k: usize, isFirst: bool): v128 {
  if (!isFirst) return v128.load(from + k * ROW);
  const coefficients = f32x4.convert_i32x4_s(v128.load16x4_s(from + k * 16));
  return f32x4.mul(coefficients, v128.load(steps + k * ROW));
}

function transform(from: usize, steps: usize, to: usize, isFirst: bool): void {
  const c0 = input(from, steps, 0, isFirst), c4 = input(from, steps, 4, isFirst);
  const c2 = input(from, steps, 2, isFirst), c6 = input(from, steps, 6, isFirst);
  const sum04 = f32x4.add(c0, c4), diff04 = f32x4.sub(c0, c4), sum26 = f32x4.add(c2, c6);
  const turn26 = f32x4.sub(times(f32x4.sub(c2, c6), 1.414213562), sum26);
  const even0 = f32x4.add(sum04, sum26), even3 = f32x4.sub(sum04, sum26);
  const even1 = f32x4.add(diff04, turn26), even2 = f32x4.sub(diff04, turn26);

  const c1 = input(from, steps, 1, isFirst), c7 = input(from, steps, 7, isFirst);
  const c3 = input(from, steps, 3, isFirst), c5 = input(from, steps, 5, isFirst);
  const sum17 = f32x4.add(c1, c7), diff17 = f32x4.sub(c1, c7);
  const sum53 = f32x4.add(c5, c3), diff53 = f32x4.sub(c5, c3);
  const shared = times(f32x4.add(diff53, diff17), 1.847759065);
  const odd0 = f32x4.add(sum17, sum53);
  const odd1 = f32x4.sub(f32x4.sub(shared, times(diff53, 2.61312593)), odd0);
  const odd2 = f32x4.sub(times(f32x4.sub(sum17, sum53), 1.414213562), odd1);
  const odd3 = f32x4.sub(f32x4.sub(shared, times(diff17, 1.0823922)), odd2);

  const s0 = f32x4.add(even0, odd0), s7 = f32x4.sub(even0, odd0);
  const s1 = f32x4.add(even1, odd1), s6 = f32x4.sub(even1, odd1);
  const s2 = f32x4.add(even2, odd2), s5 = f32x4.sub(even2, odd2);
  const s3 = f32x4.add(even3, odd3), s4 = f32x4.sub(even3, odd3);
  if (isFirst) {
    storeTransposed(to, s0, s1, s2, s3);
    storeTransposed(to + 16, s4, s5, s6, s7);
  } else {
    v128.store(to, s0);
    v128.store(to, s1, ROW);
    v128.store(to, s2, 2 * ROW);
    v128.store(to, s3, 3 * ROW);
    v128.store(to, s4, 4 * ROW);
    v128.store(to, s5, 5 * ROW);
    v128.store(to, s6, 6 * ROW);
    v128.store(to, s7, 7 * ROW);
  }
}

/** Adds 128 and rounds: next to 1.5 * 2^23 a float's low bits are a whole number. */
function toLevels(samples: v128): v128 {
  return i32x4.sub(f32x4.add(samples, f32x4.splat(12582912 + 128)), i32x4.splat(0x4b400000));
}

function toBytes(left: v128, right: v128): v128 {
  const levels = i16x8.narrow_i32x4_s(toLevels(left), toLevels(right));
  return i8x16.narrow_i16x8_u(levels, levels);
}

/** Turns a row of blocks into eight rows of samples, and clears the blocks for reuse. */
export function inverseDct(block: usize, count: usize, steps: usize, to: usize): void {
  const stride = count << 3, zero = i32x4.splat(0);
  for (const end = to + stride; to < end; to += 8, block += 128) {
    let detail = i16x8.replace_lane(v128.load(block), 0, 0);
    for (let i = 16; i < 128; i += 16) detail = v128.or(detail, v128.load(block + i));
    if (!v128.any_true(detail)) {
      const mean = f32x4.splat(<f32> load<i16>(block) * load<f32>(steps));
      const row = toBytes(mean, mean);
      for (let y: usize = 0; y < 8; y++) v128.store64_lane(to + y * stride, row, 0);
      store<i16>(block, 0);
      continue;
    }
    for (let half: usize = 0; half < 2; half++) {
      transform(block + half * 8, steps + half * 16, FIRST + half * 4 * ROW, true);
    }
    for (let half: usize = 0; half < 32; half += 16) {
      transform(FIRST + half, 0, SECOND + half, false);
    }
    for (let y: usize = 0; y < 8; y++) {
      const at = SECOND + y * ROW;
      v128.store64_lane(to + y * stride, toBytes(v128.load(at), v128.load(at, 16)), 0);
      v128.store(block + y * 16, zero);
    }
  }
}
