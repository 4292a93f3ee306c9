/**
 * Puts read segments into lines, blocks and reading order. Columns of prose are read one after the
 * other. Tables and forms, whose cells are short, are read row by row.
 */

import { enclosing, extend, grown, overlapX, overlapY, type Rect } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { median } from "../statistics.ts";
import type { Piece } from "./gutters.ts";
import { joinRows } from "./rows.ts";
import type { Segment } from "./segments.ts";

interface Row<Item> extends Piece {
  readonly items: Item[];
}

interface Stack<Item> extends Rect {
  readonly rows: Row<Item>[];
}

/** In text heights: some three words. Narrower columns are a table's. */
const MIN_COLUMN_WIDTH = 10;
/** In text heights, from a baseline to the top of the next line: double spacing is within it. */
const MAX_LINE_GAP = 2.3;

function onOneLine(a: Segment, b: Segment): boolean {
  const end = a.baseline[a.baseline.length - 1], start = b.baseline[0];
  const shared = Math.min(end, start) - Math.max(end - a.size, start - b.size);
  return shared > 0.45 * Math.min(a.size, b.size) && shared > 0.25 * Math.max(a.size, b.size) &&
    b.left > a.right - a.size;
}

function middleOf({ top, bottom }: Rect): number {
  return (top + bottom) / 2;
}

/** Stacks rows of one size that follow each other, one to one and at an even distance. */
function stackRows<Item>(rows: readonly Row<Item>[], letterHeight: number): Stack<Item>[] {
  const index = new RectIndex(rows, 3 * letterHeight);
  const adjacent = (row: Row<Item>, direction: 1 | -1): Row<Item> | undefined => {
    const distance = (other: Rect): number => direction * (middleOf(other) - middleOf(row));
    const [nearest, second] = index.within(grown(row, 0, MAX_LINE_GAP * row.size))
      .filter((other) => distance(other) > 0.5 * row.size && overlapX(row, other) > 0)
      .sort((a, b) => distance(a) - distance(b));
    return second && overlapX(nearest, second) <= 0 ? undefined : nearest;
  };
  const stacks: Stack<Item>[] = [], stackOf = new Map<Row<Item>, Stack<Item>>();
  for (const row of rows.toSorted((a, b) => middleOf(a) - middleOf(b))) {
    const above = adjacent(row, -1), below = adjacent(row, 1);
    let stack = above && adjacent(above, 1) === row ? stackOf.get(above) : undefined;
    if (stack && above) {
      const pitch = row.bottom - above.bottom, before = stack.rows.at(-2);
      const usual = Math.min(
        before ? above.bottom - before.bottom : pitch,
        below ? below.bottom - row.bottom : pitch,
      );
      const ratio = Math.max(row.size / above.size, above.size / row.size);
      if (ratio > 1.6 || pitch > 1.3 * usual) stack = undefined;
    }
    if (!stack) stacks.push(stack = { ...enclosing([row]), rows: [] });
    stack.rows.push(row);
    extend(stack, row);
    stackOf.set(row, stack);
  }
  return stacks;
}

/** Top to bottom, except that what is left of a gutter comes before what is right of it. */
function inReadingOrder<Item extends Rect>(
  blocks: Item[],
  gutters: readonly Rect[],
  letterHeight: number,
): Item[] {
  const beside = blocks.map((block) => gutters.filter((gutter) => overlapY(gutter, block) > 0));
  const precedes = (a: Rect, b: Rect, guttersOfA: readonly Rect[]): boolean => {
    const across = overlapX(a, b), down = overlapY(a, b);
    // Text that flows round a caption or a picture overlaps it both ways.
    const isBeside = across <= 0 ? down > 0 : down > 2 * letterHeight;
    if (isBeside) return a.left + a.right < b.left + b.right;
    if (across > 0) return middleOf(a) < middleOf(b);
    return guttersOfA.some((gutter) =>
      a.right <= gutter.right && b.left >= gutter.left && overlapY(gutter, b) > 0
    );
  };
  const waitingFor = new Float64Array(blocks.length);
  const followers = blocks.map((a, i) =>
    [...blocks.keys()].filter((j) => i !== j && precedes(a, blocks[j], beside[i]))
  );
  for (const list of followers) for (const j of list) waitingFor[j]++;
  // Taking the least blocked, not only the unblocked, gets past the cycles of odd layouts.
  let last = -1;
  return blocks.map(() => {
    let next = 0;
    for (let i = 1; i < blocks.length; i++) if (waitingFor[i] < waitingFor[next]) next = i;
    // A column is followed down for as long as it goes on.
    const carriesOn = (i: number): boolean =>
      waitingFor[i] === 0 && overlapX(blocks[last], blocks[i]) > 0 &&
      overlapY(blocks[last], blocks[i]) > -MAX_LINE_GAP * letterHeight;
    last = next = followers[last]?.find(carriesOn) ?? next;
    waitingFor[next] = Infinity;
    for (const j of followers[next]) waitingFor[j]--;
    return blocks[next];
  });
}

/** Blocks, of lines, of segments. Without `columns`, each line runs across the whole page. */
export function arrange<Item extends Segment>(
  segments: readonly Item[],
  columns: boolean,
): Item[][][] {
  if (segments.length === 0) return [];
  const letterHeight = median(segments.map(({ size }) => size)), { right } = enclosing(segments);
  const { rows, gutters } = joinRows<Item>(segments, letterHeight, {
    minPieceWidth: columns ? MIN_COLUMN_WIDTH : Infinity,
    maxIndent: 3,
    maxVoid: 8,
    maxGap: (segment) => right - segment.right,
    continues: onOneLine,
  });
  const lines = rows.map((items) => ({
    ...enclosing(items),
    size: median(items.map(({ size }) => size)),
    items,
  }));
  return inReadingOrder(stackRows(lines, letterHeight), gutters, letterHeight)
    .map((stack) => stack.rows.map(({ items }) => items));
}
