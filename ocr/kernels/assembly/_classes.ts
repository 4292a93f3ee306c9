/** Picks the likely classes out of the network's output. */

/** Room for this many classes in each frame; the unused places have probability 0. */
export const RANKS = 6;

/** Good to one part in ten thousand for x from -20 to 20, and the same on every processor. */
// @inline
export function exp(x: f32): f32 {
  const power = x * <f32> Math.LOG2E, whole = floor(power), part = power - whole;
  const mantissa: f32 = 1 + part * (0.69583 + part * (0.22606 + part * 0.07811));
  return mantissa * reinterpret<f32>(<i32> whole + 127 << 23);
}

/**
 * Writes, for each frame, the RANKS likeliest of the first `classes` as f32 pairs of class and
 * probability, best first. The logits that fill up the last eight are overwritten. Classes more
 * than `reach` below the best count as impossible; `scale` logits make one natural-log unit.
 */
export function rankClasses(
  logits: usize,
  frameStep: usize,
  frames: i32,
  classes: i32,
  reach: i32,
  scale: f32,
  to: usize,
): void {
  memory.fill(to, 0, frames * RANKS * 8);
  for (let frame = 0; frame < frames; frame++, logits += frameStep, to += RANKS * 8) {
    for (let index = classes; index & 7; index++) store<i16>(logits + index * 2, i16.MIN_VALUE);
    let most = i16x8.splat(i16.MIN_VALUE);
    for (let at = 0; at < classes * 2; at += 16) {
      most = i16x8.max_s(most, v128.load(logits + at));
    }
    most = i16x8.max_s(most, i64x2.shuffle(most, most, 1, 0));
    most = i16x8.max_s(most, i64x2.shr_u(most, 32));
    const best: i32 = i16x8.extract_lane_s(i16x8.max_s(most, i64x2.shr_u(most, 16)), 0);
    const least = i16x8.splat(<i16> max(best - reach, -32767));
    let total: f32 = 0;
    for (let at = 0; at < classes * 2; at += 16) {
      const scores = v128.load(logits + at);
      for (let lanes = i16x8.bitmask(i16x8.ge_s(scores, least)); lanes; lanes &= lanes - 1) {
        const index = at / 2 + ctz(lanes);
        const score = <i32> load<i16>(logits + index * 2);
        const weight = exp(<f32> (score - best) / scale);
        total += weight;
        let place = RANKS;
        for (; place > 0 && load<f32>(to + place * 8 - 4) < weight; place--) {
          if (place < RANKS) store<u64>(to + place * 8, load<u64>(to + place * 8 - 8));
        }
        if (place === RANKS) continue;
        store<f32>(to + place * 8, <f32> index);
        store<f32>(to + place * 8, weight, 4);
      }
    }
    for (let at = to; at < to + RANKS * 8; at += 8) store<f32>(at, load<f32>(at, 4) / total, 4);
  }
}
