// The inner loops of PNG: inflating, checksums, row filters and luminance.

export { beginInflate, inflate } from "./_inflate";

/** Four tables of 256, to take a word at a step. */
const CRC_TABLES = memory.data(4 * 1024, 16);

export function prepareCrc(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte;
    for (let table = 0; table < 4; table++) {
      for (let bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
      store<u32>(CRC_TABLES + (table << 10) + (byte << 2), crc);
    }
  }
}

function crcOfByte(table: usize, byte: u32): u32 {
  return load<u32>(CRC_TABLES + (table << 10) + ((byte & 0xff) << 2));
}

/** Continues a CRC-32, which starts at 0. */
export function crc32(crc: u32, at: usize, length: usize): u32 {
  const end = at + length;
  for (crc = ~crc; at + 4 <= end; at += 4) {
    crc ^= load<u32>(at);
    crc = crcOfByte(3, crc) ^ crcOfByte(2, crc >> 8) ^
      (crcOfByte(1, crc >> 16) ^ crcOfByte(0, crc >> 24));
  }
  for (; at < end; at++) crc = crc >> 8 ^ crcOfByte(0, crc ^ load<u8>(at));
  return ~crc;
}

// The filters below take a pixel of up to 8 bytes at a step. What they write past it is overwritten
// by the next step.

function undoSub(from: usize, to: usize, length: usize, pixel: usize): void {
  let left = i8x16.splat(0);
  for (let i: usize = 0; i < length; i += pixel) {
    left = i8x16.add(left, v128.load64_zero(from + i));
    v128.store64_lane(to + i, left, 0);
  }
}

function undoAverage(from: usize, above: usize, to: usize, length: usize, pixel: usize): void {
  const ones = i8x16.splat(1);
  let left = i8x16.splat(0);
  for (let i: usize = 0; i < length; i += pixel) {
    const up = v128.load64_zero(above + i), roundedUp = v128.and(v128.xor(left, up), ones);
    left = i8x16.sub(i8x16.add(i8x16.avgr_u(left, up), v128.load64_zero(from + i)), roundedUp);
    v128.store64_lane(to + i, left, 0);
  }
}

/** Both rows are preceded by a pixel of zeros. */
function undoPaeth(from: usize, above: usize, to: usize, length: usize, pixel: usize): void {
  const stretch = 16 / pixel * pixel, pixelLanes = (1 << <i32> pixel) - 1;
  let left = i16x8.splat(0), corner = left;
  for (let i: usize = 0; i < length;) {
    // Where left equals corner the predictor is the pixel above, so blank paper is a plain copy.
    const differing = i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.ne(left, corner), corner));
    if ((differing & pixelLanes) === 0 && !v128.any_true(v128.load(from + i))) {
      do {
        v128.store(to + i, v128.load(above + i));
        i += stretch;
      } while (i < length && !v128.any_true(v128.load(from + i)));
      left = corner = v128.load8x8_u(above + i - pixel);
    }
    for (const stop = min(i + stretch, length); i < stop; i += pixel) {
      // The nearest of the three to left + up - corner, found by two comparisons.
      const up = v128.load8x8_u(above + i);
      const pivot = i16x8.sub(i16x8.sub(i16x8.add(i16x8.add(corner, corner), corner), up), left);
      const low = i16x8.min_s(left, up), high = i16x8.max_s(left, up);
      const inner = i16x8.relaxed_laneselect(corner, low, i16x8.gt_s(high, pivot));
      const predicted = i16x8.relaxed_laneselect(inner, high, i16x8.gt_s(pivot, low));
      left = i8x16.add(predicted, v128.load8x8_u(from + i));
      corner = up;
      v128.store64_lane(to + i, i8x16.narrow_i16x8_u(left, left), 0);
    }
  }
}

/** Restores the row whose filter byte is at `from`. False for a filter that does not exist. */
export function unfilter(from: usize, above: usize, to: usize, length: usize, pixel: usize): bool {
  const filter = load<u8>(from++);
  if (filter === 0) memory.copy(to, from, length);
  else if (filter === 1) undoSub(from, to, length, pixel);
  else if (filter === 2) {
    for (let i: usize = 0; i < length; i += 16) {
      v128.store(to + i, i8x16.add(v128.load(from + i), v128.load(above + i)));
    }
  } else if (filter === 3) undoAverage(from, above, to, length, pixel);
  else if (filter === 4) undoPaeth(from, above, to, length, pixel);
  return filter <= 4;
}

function weigh(pixels: v128, redBlueLanes: v128, greenLanes: v128): v128 {
  const redBlue = i32x4.dot_i16x8_s(
    i8x16.swizzle(pixels, redBlueLanes),
    i32x4.splat(29 << 16 | 77),
  );
  const green = i32x4.dot_i16x8_s(i8x16.swizzle(pixels, greenLanes), i32x4.splat(150));
  return i32x4.shr_u(i32x4.add(i32x4.add(redBlue, green), i32x4.splat(128)), 8);
}

/** Writes the luminance of 8-bit pixels with 2 to 4 channels. False if one is not opaque. */
export function luminance(from: usize, to: usize, width: usize, channels: usize): bool {
  const size = <i32> channels, step = size > 2 ? 1 : 0;
  const starts = i32x4(0, size, 2 * size, 3 * size);
  // Lanes of 0x80 and over select zero.
  const redBlue = i32x4.add(
    i32x4.add(starts, i32x4.shl(starts, 16)),
    i32x4.splat(0x80008000 | 2 * step << 16),
  );
  const green = i32x4.add(starts, i32x4.splat(0x80808000 | step));
  for (let x: usize = 0, at = from; x < width; x += 8, at += channels << 3) {
    const grey = i16x8.narrow_i32x4_u(
      weigh(v128.load(at), redBlue, green),
      weigh(v128.load(at + (channels << 2)), redBlue, green),
    );
    v128.store64_lane(to + x, i8x16.narrow_i16x8_u(grey, grey), 0);
  }
  if (channels === 3) return true;

  const length = width * channels;
  let all = i8x16.splat(-1), i: usize = 0;
  for (; i + 16 <= length; i += 16) all = v128.and(all, v128.load(from + i));
  for (i += channels - 1; i < length; i += channels) if (load<u8>(from + i) !== 0xff) return false;
  const alphaLanes = channels === 2 ? 0xaaaa : 0x8888;
  return (i8x16.bitmask(i8x16.eq(all, i8x16.splat(-1))) & alphaLanes) === alphaLanes;
}

/** Whether a pixel in a row of RGB or RGBA has a green over `limit` away from its red or blue. */
export function hasColour(row: usize, width: usize, channels: usize, limit: i8): bool {
  // Each byte is compared with the next, in the places of red and green of four pixels.
  const places = channels === 3
    ? i8x16(-1, -1, 0, -1, -1, 0, -1, -1, 0, -1, -1, 0, 0, 0, 0, 0)
    : i32x4.splat(0xffff);
  let most = i8x16.splat(0), at = row;
  const end = row + width * channels, step = 4 * channels;
  for (; at + step <= end; at += step) {
    const a = v128.load(at), b = v128.load(at, 1);
    most = i8x16.max_u(most, v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a)));
  }
  for (; at < end; at += channels) {
    const green = <i32> load<u8>(at, 1);
    if (max(abs(load<u8>(at) - green), abs(load<u8>(at, 2) - green)) > limit) return true;
  }
  return v128.any_true(i8x16.sub_sat_u(v128.and(most, places), i8x16.splat(limit)));
}
