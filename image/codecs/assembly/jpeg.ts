// The inner loops of JPEG. This file has those that turn rows of components into pixels.

export { inverseDct } from "./_jpeg_dct";
export { beginScan, decodeUnits, inputCursor, isSpent, places, setBand } from "./_jpeg_scan";

function triple(value: v128): v128 {
  return i16x8.add(i16x8.add(value, value), value);
}

/**
 * Widens a row of `count` samples by `factor`, after mixing in a quarter of the row `far`. Doubling
 * interpolates, and other factors repeat. `scratch` holds `count + 2` numbers of 16 bits.
 */
export function upsample(
  near: usize,
  far: usize,
  count: usize,
  factor: usize,
  scratch: usize,
  to: usize,
): void {
  const mixed = scratch + 2;
  for (let i: usize = 0; i < count; i += 8) {
    const sum = i16x8.add(triple(v128.load8x8_u(near + i)), v128.load8x8_u(far + i));
    v128.store(mixed + 2 * i, sum);
  }
  if (factor !== 2) {
    for (let i: usize = 0; i < count; i++) {
      const sample = (load<u16>(mixed + 2 * i) + 2) >> 2;
      for (let copy: usize = 0; copy < factor; copy++) store<u8>(to++, sample);
    }
    return;
  }
  store<u16>(scratch, load<u16>(mixed));
  store<u16>(mixed + 2 * count, load<u16>(scratch + 2 * count));
  for (let i: usize = 0; i < 2 * count; i += 16) {
    const centre = i16x8.add(triple(v128.load(mixed + i)), i16x8.splat(8));
    const left = i16x8.shr_u(i16x8.add(centre, v128.load(scratch + i)), 4);
    const right = i16x8.shr_u(i16x8.add(centre, v128.load(mixed + i, 2)), 4);
    v128.store(to + i, v128.or(left, i16x8.shl(right, 8)));
  }
}

/** A chroma difference that was doubled, times a factor under 2. */
function scaled(doubled: v128, factor: f64): v128 {
  return i16x8.q15mulr_sat_s(doubled, i16x8.splat(<i16> (factor * 16384 + 0.5)));
}

function loadChroma(at: usize): v128 {
  return i16x8.shl(i16x8.sub(v128.load8x8_u(at), i16x8.splat(128)), 1);
}

/** Interleaves up to four rows of components, and turns the first three from YCbCr to RGB if asked. */
export function interleave(
  to: usize,
  width: usize,
  channels: usize,
  isYCbCr: bool,
  row0: usize,
  row1: usize,
  row2: usize,
  row3: usize,
): void {
  let kept = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  if (channels === 3) kept = i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
  if (channels === 2) kept = i8x16(0, 1, 4, 5, 8, 9, 12, 13, 0, 0, 0, 0, 0, 0, 0, 0);
  for (let x: usize = 0; x < width; x += 8, to += channels << 3) {
    let a = v128.load8x8_u(row0 + x), b = v128.load8x8_u(row1 + x), c = v128.load8x8_u(row2 + x);
    if (isYCbCr) {
      const blue = loadChroma(row1 + x), red = loadChroma(row2 + x);
      b = i16x8.sub(a, i16x8.add(scaled(blue, 0.344136), scaled(red, 0.714136)));
      c = i16x8.add(a, scaled(blue, 1.772));
      a = i16x8.add(a, scaled(red, 1.402));
    }
    const ab = i8x16.narrow_i16x8_u(a, b), cd = i8x16.narrow_i16x8_u(c, v128.load8x8_u(row3 + x));
    const low = i8x16.shuffle(ab, cd, 0, 8, 16, 24, 1, 9, 17, 25, 2, 10, 18, 26, 3, 11, 19, 27);
    const high = i8x16.shuffle(ab, cd, 4, 12, 20, 28, 5, 13, 21, 29, 6, 14, 22, 30, 7, 15, 23, 31);
    v128.store(to, i8x16.swizzle(low, kept));
    v128.store(to + (channels << 2), i8x16.swizzle(high, kept));
  }
}
