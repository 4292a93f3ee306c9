/** Joins spans that continue each other along a row, unless a gutter parts them. */

import { type Rect, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { type Flanking, Gutters, type Span } from "./gutters.ts";
import { isRuledOff, type Rule } from "./rules.ts";

export interface Joining<Item> extends Flanking {
  /** Whether a row goes on beyond an upright rule, as that of a table does. */
  readonly crossesRules: boolean;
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

/** In text heights: the search for a follower goes this far at first, and then ever further. */
const FIRST_REACH = 16;

function followerOf<Item extends Span>(
  a: Item,
  index: RectIndex<Item>,
  { maxGap, continues }: Joining<Item>,
): Item | undefined {
  const { top, bottom } = a, end = a.right + maxGap(a);
  let nearest: Item | undefined;
  for (let left = a.right, reach = FIRST_REACH * a.size; !nearest && left <= end; reach *= 2) {
    for (const b of index.within({ left, top, right: Math.min(left + reach, end), bottom })) {
      if (b.left <= a.left || b.right <= a.right || (nearest && nearest.left <= b.left)) continue;
      if (continues(a, b)) nearest = b;
    }
    left += Math.max(reach, 1);
  }
  return nearest;
}

export function joinRows<Item extends Span>(
  items: readonly Item[],
  rules: RectIndex<Rule>,
  letterHeight: number,
  joining: Joining<Item>,
): Rows<Item> {
  const index = new RectIndex(items, letterHeight), neighbours: [Item, Item][] = [];
  for (const a of items) {
    const b = followerOf(a, index, joining);
    if (b && (joining.crossesRules || !isRuledOff(rules, a, b, Math.min(a.size, b.size)))) {
      neighbours.push([a, b]);
    }
  }
  // Where two claim the same follower, the closer and then the longer one gets it.
  neighbours.sort(([a, b], [c, d]) =>
    Math.max(b.left - a.right, 0) - Math.max(d.left - c.right, 0) || widthOf(c) - widthOf(a)
  );
  const gutters = new Gutters(index, neighbours, rules, letterHeight, joining);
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
