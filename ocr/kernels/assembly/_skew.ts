/** How well the feet of letters line up at an angle. ocr/layout/skew.ts describes the method. */

/**
 * Roughly the number of pairs of feet that share a band, of every `step`th of `count`. Feet are pairs
 * of f32, none further than `reach` from the origin across and down together. `rows` is scratch.
 */
export function countPairs(
  feet: usize,
  count: i32,
  step: i32,
  reach: f64,
  slope: f64,
  band: f64,
  rows: usize,
): i32 {
  let pairs = 0;
  memory.fill(rows, 0, (<i32> (2 * reach / band) + 4) * 4);
  for (let i = 0; i < count; i += step) {
    const x = load<f32>(feet + i * 8), y = load<f32>(feet + i * 8, 4);
    const row = rows + <i32> ((y - slope * x + reach) / band + 1) * 4, own = load<i32>(row);
    pairs += load<i32>(row - 4) + 2 * own + load<i32>(row + 4);
    store<i32>(row, own + 1);
  }
  return pairs;
}
