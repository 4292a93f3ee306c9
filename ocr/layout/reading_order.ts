/**
 * Puts strips into lines, blocks and reading order. Columns of prose are read one after the other.
 * Tables and forms, whose cells are short, are read row by row. A page that runs from right to left
 * is ordered as its mirror image.
 */

import {
  enclosing,
  extend,
  grown,
  middleOf,
  overlapX,
  overlapY,
  ratioOf,
  type Rect,
} from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { clusters, median } from "../statistics.ts";
import { type Stack, withCaptionsLater } from "./captions.ts";
import type { Span } from "./gutters.ts";
import { joinRows } from "./rows.ts";
import type { Rule } from "./rules.ts";

/** Text from the top of its capitals to its baseline. */
export interface Placed extends Span {
  /** The baseline's y, from left to right. */
  readonly baseline: readonly number[];
  /** Whether it is a block by itself, as text that runs in another direction is. */
  readonly apart?: boolean;
}

export interface OrderOptions {
  /** Without it, each line runs across the whole page. True by default. */
  readonly columns?: boolean;
  readonly rightToLeft?: boolean;
  readonly rules?: readonly Rule[];
}

interface Row<Item> extends Span {
  readonly items: Item[];
}

/** In text heights: some three words. Narrower columns are a table's. */
const MIN_COLUMN_WIDTH = 10;
/** In text heights: a paragraph's indent, and the white that a column may have in it. */
const MAX_INDENT = 3, MAX_VOID = 8;
/** In text heights, from a baseline to the top of the next line: double spacing is within it. */
const MAX_LINE_GAP = 2.3;
/** The parts of the smaller and of the larger text's height that two strips of one line share. */
const MIN_SHARE_OF_SMALLER = 0.45, MIN_SHARE_OF_LARGER = 0.25;
/** In text heights: two strips of one line may both have read a character or two. */
const MAX_OVERRUN = 2;
/** A block ends where the size of its lines, or the distance between them, grows by more. */
const MAX_SIZE_RATIO = 1.6, MAX_PITCH_RATIO = 1.3;
/** In letter heights: blocks that overlap both ways are side by side if they share more rows. */
const MIN_BESIDE = 2;
/** Each block is compared with each, so a map or a long list is ordered in bands of this many. */
const MAX_BLOCKS = 300;

function onOneLine(a: Placed, b: Placed): boolean {
  const end = a.baseline[a.baseline.length - 1], start = b.baseline[0];
  const shared = Math.min(end, start) - Math.max(end - a.size, start - b.size);
  return shared > MIN_SHARE_OF_SMALLER * Math.min(a.size, b.size) &&
    shared > MIN_SHARE_OF_LARGER * Math.max(a.size, b.size) &&
    b.left > a.right - MAX_OVERRUN * Math.max(a.size, b.size);
}

function levelOf(rect: Rect): number {
  return middleOf(rect).y;
}

/** Stacks rows of one size that follow each other, one to one and at an even distance. */
function stackRows<Item>(rows: readonly Row<Item>[], letterHeight: number): Stack<Row<Item>>[] {
  const index = new RectIndex(rows, letterHeight);
  const adjacent = (row: Row<Item>, direction: 1 | -1): Row<Item> | undefined => {
    const distance = (other: Rect): number => direction * (levelOf(other) - levelOf(row));
    const [nearest, second] = index.within(grown(row, 0, MAX_LINE_GAP * row.size))
      .filter((other) => distance(other) > row.size / 2 && overlapX(row, other) > 0)
      .sort((a, b) => distance(a) - distance(b));
    return second && overlapX(nearest, second) <= 0 ? undefined : nearest;
  };
  const stacks: Stack<Row<Item>>[] = [], stackOf = new Map<Row<Item>, Stack<Row<Item>>>();
  for (const row of rows.toSorted((a, b) => levelOf(a) - levelOf(b))) {
    const above = adjacent(row, -1), below = adjacent(row, 1);
    let stack = above && adjacent(above, 1) === row ? stackOf.get(above) : undefined;
    if (stack && above) {
      const pitch = row.bottom - above.bottom, before = stack.rows.at(-2);
      const usual = Math.min(
        before ? above.bottom - before.bottom : pitch,
        below ? below.bottom - row.bottom : pitch,
      );
      const isAlike = ratioOf(row.size, above.size) <= MAX_SIZE_RATIO;
      if (!isAlike || pitch > MAX_PITCH_RATIO * usual) stack = undefined;
    }
    if (!stack) stacks.push(stack = { ...enclosing([row]), rows: [] });
    stack.rows.push(row);
    extend(stack, row);
    stackOf.set(row, stack);
  }
  return stacks;
}

/** Puts together the channels of a gutter that leans. */
function wholeGutters(channels: readonly Rect[], letterHeight: number): Rect[] {
  const index = new RectIndex(channels, letterHeight);
  return clusters(channels, (channel) => index.within(channel)).flatMap((group) => {
    const whole = enclosing(group);
    return group.map((channel) => ({ ...channel, top: whole.top, bottom: whole.bottom }));
  });
}

/** Top to bottom, except that what is left of a gutter comes before what is right of it. */
function inReadingOrder<Item extends Rect>(
  blocks: readonly Item[],
  gutters: RectIndex<Rect>,
  letterHeight: number,
): Item[] {
  const { right } = enclosing(blocks);
  const beside = blocks.map((block) => gutters.within({ ...grown(block, 0, 0), right }));
  const precedes = (a: Rect, b: Rect, guttersOfA: readonly Rect[]): boolean => {
    const across = overlapX(a, b), down = overlapY(a, b);
    // Text that flows round a caption or a picture overlaps it both ways.
    const isBeside = across <= 0 ? down > 0 : down > MIN_BESIDE * letterHeight;
    if (isBeside) return a.left + a.right < b.left + b.right;
    if (across > 0) return levelOf(a) < levelOf(b);
    return guttersOfA.some((gutter) =>
      a.right <= gutter.right && b.left >= gutter.left && overlapY(gutter, b) > 0
    );
  };
  const waitingFor = new Float64Array(blocks.length), places = [...blocks.keys()];
  const followers = blocks.map((a, i) =>
    places.filter((j) => i !== j && precedes(a, blocks[j], beside[i]))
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

/** Halves too many blocks: at a gutter that none of them crosses, or else into upper and lower. */
function inBands<Item extends Rect>(blocks: Item[], gutters: RectIndex<Rect>): Item[][] {
  if (blocks.length <= MAX_BLOCKS) return [blocks];
  const whole = enclosing(blocks), { y } = middleOf(whole);
  for (const gutter of gutters.within({ ...whole, top: y, bottom: y })) {
    const { x } = middleOf(gutter), before = blocks.filter(({ right }) => right <= x);
    const after = blocks.filter(({ left }) => left >= x);
    if (before.length > 0 && after.length > 0 && before.length + after.length === blocks.length) {
      return [before, after].flatMap((side) => inBands(side, gutters));
    }
  }
  const half = blocks.length >> 1;
  return [blocks.slice(0, half), blocks.slice(half)].flatMap((band) => inBands(band, gutters));
}

function mirrored<Item extends Rect>(item: Item): Item {
  return { ...item, left: -item.right, right: -item.left };
}

/** Blocks, of lines, of items. The items of a line are from left to right in any direction. */
export function arrange<Item extends Placed>(
  items: readonly Item[],
  { columns = true, rightToLeft = false, rules = [] }: OrderOptions = {},
): Item[][][] {
  if (items.length === 0) return [];
  if (rightToLeft) {
    const images = items
      .map((item) => ({ ...mirrored(item), baseline: item.baseline.toReversed(), original: item }));
    return arrange(images, { columns, rules: rules.map(mirrored) })
      .map((lines) => lines.map((line) => line.map(({ original }) => original).reverse()));
  }
  const letterHeight = median(items.map(({ size }) => size)), { right } = enclosing(items);
  const level = items.filter(({ apart }) => !apart);
  const { rows, gutters } = joinRows<Item>(
    level,
    new RectIndex(rules, letterHeight),
    letterHeight,
    {
      minSpanWidth: columns ? MIN_COLUMN_WIDTH : Infinity,
      maxIndent: MAX_INDENT,
      maxVoid: MAX_VOID,
      crossesRules: true,
      maxGap: (item) => right - item.right,
      continues: onOneLine,
    },
  );
  const rowOf = (items: Item[]): Row<Item> => ({
    ...enclosing(items),
    size: median(items.map(({ size }) => size)),
    items,
  });
  const stacks = stackRows(rows.map(rowOf), letterHeight).concat(
    items.filter(({ apart }) => apart)
      .map((item) => ({ ...enclosing([item]), rows: [rowOf([item])] })),
  ).sort((a, b) => levelOf(a.rows[0]) - levelOf(b.rows[0]));
  const index = new RectIndex(wholeGutters(gutters, letterHeight), letterHeight);
  return inBands(stacks, index)
    .flatMap((band) => withCaptionsLater(inReadingOrder(band, index, letterHeight), letterHeight))
    .map((stack) => stack.rows.map(({ items }) => items));
}
