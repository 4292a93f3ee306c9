/** Joins pieces that continue each other along a row, unless a gutter parts them. */

import { type Rect, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { type GutterRule, Gutters, type Piece } from "./gutters.ts";

export interface RowRule<Item> extends GutterRule {
  /** The widest gap, in pixels, after an item. */
  maxGap(item: Item): number;
  /** Whether `b`, which lies to the right, is on the same line as `a`. */
  continues(a: Item, b: Item): boolean;
}

export interface Rows<Item> {
  /** Each from left to right. Every item is in exactly one. */
  readonly rows: Item[][];
  readonly gutters: readonly Rect[];
}

export function joinRows<Item extends Piece>(
  items: readonly Item[],
  letterHeight: number,
  rule: RowRule<Item>,
): Rows<Item> {
  const index = new RectIndex(items, 3 * letterHeight), neighbours: [Item, Item][] = [];
  for (const a of items) {
    const ahead = { left: a.right, top: a.top, right: a.right + rule.maxGap(a), bottom: a.bottom };
    let nearest: Item | undefined;
    for (const b of index.within(ahead)) {
      if (b.left <= a.left || b.right <= a.right || (nearest && nearest.left <= b.left)) continue;
      if (rule.continues(a, b)) nearest = b;
    }
    if (nearest) neighbours.push([a, nearest]);
  }
  // Where two claim the same follower, the closer and then the longer one gets it.
  neighbours.sort(([a, b], [c, d]) =>
    Math.max(b.left - a.right, 0) - Math.max(d.left - c.right, 0) || widthOf(c) - widthOf(a)
  );
  const gutters = new Gutters(items, neighbours, letterHeight, rule);
  const next = new Map<Item, Item>(), followers = new Set<Item>();
  for (const [a, b] of neighbours) {
    if (followers.has(b) || gutters.between(a, b)) continue;
    next.set(a, b);
    followers.add(b);
  }
  const rows = items.filter((item) => !followers.has(item)).map((first) => {
    const row = [first];
    for (let item = next.get(first); item; item = next.get(item)) row.push(item);
    return row;
  });
  return { rows, gutters: gutters.all };
}
