/** Finds the ink of each character in a line image, starting from where the network saw it. */

import type { Rect } from "../geometry.ts";

/** No letter reaches further from its middle, in columns. */
const MAX_REACH = 15;
/** Letters have ink in these rows, which those of the lines above and below have not. */
const BODY_ROWS = 0x01ffffc0;

/** The middle of the widest white gap between two centres, or else the column with the least ink. */
function cutBetween(masks: Int32Array, from: number, to: number): number {
  const middle = (from + to) / 2;
  let best = Math.round(middle), bestScore = -Infinity;
  for (let x = from + 1, gap = 0; x <= to; x++) {
    const ink = masks[x] & BODY_ROWS;
    gap = ink === 0 ? gap + 1 : 0;
    const score = ink === 0 ? gap : (ink & ink - 1 ? -2 : -1) - Math.abs(x - middle) / 2;
    if (score > bestScore) {
      best = x - (gap >> 1);
      bestScore = score;
    }
  }
  return best;
}

/** The rows of `mask` that hang together with those in the body. */
function ownRows(mask: number): number {
  let rows = mask & BODY_ROWS || mask;
  // An accent floats a little above its letter; a descender is unbroken.
  for (let before = 0; rows !== before;) {
    before = rows;
    rows |= mask & (rows << 1 | rows >>> 1 | rows >>> 2 | rows >>> 3);
  }
  return rows;
}

/**
 * A rectangle in columns and rows for each centre. `masks` has the inked rows of each column as
 * bits; the centres are in order, and leave out spaces.
 */
export function locate(masks: Int32Array, centres: readonly number[]): Rect[] {
  let cut = 0;
  return centres.map((centre, i) => {
    let left = Math.max(cut, centre - MAX_REACH);
    cut = i + 1 < centres.length ? cutBetween(masks, centre, centres[i + 1]) : masks.length;
    let right = Math.max(Math.min(cut, centre + MAX_REACH), left + 1);
    while (left < Math.min(centre, right - 1) && (masks[left] & BODY_ROWS) === 0) left++;
    while (right - 1 > Math.max(centre, left) && (masks[right - 1] & BODY_ROWS) === 0) right--;
    let mask = 0;
    for (let x = left; x < right; x++) mask |= masks[x];
    const rows = ownRows(mask) || BODY_ROWS;
    return { left, top: 31 - Math.clz32(rows & -rows), right, bottom: 32 - Math.clz32(rows) };
  });
}
