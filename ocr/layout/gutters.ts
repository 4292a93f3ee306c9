/**
 * Finds the white channels that part columns. A channel starts from the gap between two neighbours
 * in a row and runs up and down, narrowing, until text blocks it. Wide word spaces line up by chance
 * too, so the narrower a channel is, the more rows must flank it. One with a rule in it counts as
 * wide. A gutter that leans or bends is found as several channels, one after the other.
 */

import { grown, overlapY, type Rect, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import { median } from "../statistics.ts";
import { isRuledOff, type Rule } from "./rules.ts";

/** Some text on one line, with the height of its taller letters. */
export interface Span extends Rect {
  readonly size: number;
}

/** What must flank a channel. Lengths are in text heights. */
export interface Flanking {
  /** Narrower spans do not count. */
  readonly minSpanWidth: number;
  /** How far from the channel the spans on its right may start. */
  readonly maxIndent: number;
  /** How far the channel is followed beyond the last text beside it. */
  readonly maxVoid: number;
}

/** In text heights: the narrowest channel, without a rule and with one. */
const MIN_WIDTH = 0.75, MIN_RULED_WIDTH = 0.2;
/** In text heights: more width than this is no more evidence. */
const AMPLE_WIDTH = 3.5;
/** Rows times width must come to this. */
const MIN_EVIDENCE = 7;
/** In text heights: how far ahead, and how far to the sides, a channel looks at each step. */
const STEP = 2, SIDE_REACH = 4;
/** In text heights: baselines that are closer than this are one. */
const SAME_BASELINE = 0.3;
/** In text heights: a short span that is lower is a ditto mark or a bullet, on no baseline. */
const MAX_DITTO = 0.8;
/** More rows than an address has, and the width of the channel as a part of that of their text. */
const MIN_TABLE_ROWS = 8, MIN_TABLE_WHITE = 0.7;
/** A channel that fails with this many spans beside it is not followed again from each of them. */
const LONG_CHANNEL = 100;

interface Channel extends Rect {
  readonly size: number;
  readonly ruled: boolean;
  readonly flanks: Set<Span>;
}

/** Moves the channel's top or bottom as far as it can go, and collects the spans beside it. */
function follow(
  channel: Channel,
  direction: 1 | -1,
  index: RectIndex<Span>,
  maxVoid: number,
): void {
  const { size, flanks } = channel, minWidth = (channel.ruled ? MIN_RULED_WIDTH : MIN_WIDTH) * size;
  const edge = direction > 0 ? "bottom" : "top", near = direction > 0 ? "top" : "bottom";
  for (let reach = STEP; reach <= maxVoid;) {
    const ahead = grown(channel, SIDE_REACH * size, 0);
    ahead[near] = channel[edge];
    ahead[edge] = channel[edge] + direction * reach * size;
    const spans = index.within(ahead).filter((span) => !flanks.has(span));
    reach = spans.length > 0 ? STEP : reach + STEP;
    for (const span of spans.sort((a, b) => direction * (a[near] - b[near]))) {
      if (span.right > channel.left && span.left < channel.right) {
        const before = span.left - channel.left, after = channel.right - span.right;
        if (Math.max(before, after) < minWidth) return;
        if (before > after) channel.right = span.left;
        else channel.left = span.right;
      }
      flanks.add(span);
      if (direction * (span[edge] - channel[edge]) > 0) channel[edge] = span[edge];
    }
  }
}

/** How many of `spans` stand on the baseline of none of `others`. */
function countAstray(spans: readonly Span[], others: readonly Span[], tolerance: number): number {
  const [own, theirs] = [spans, others]
    .map((side) => Float64Array.from(side, ({ bottom }) => bottom).sort());
  let count = 0, next = 0;
  for (const baseline of own) {
    while (theirs[next] <= baseline - tolerance) next++;
    if (!(theirs[next] < baseline + tolerance)) count++;
  }
  return count;
}

function partsColumns(channel: Channel, { minSpanWidth, maxIndent }: Flanking): boolean {
  const { size } = channel, flanks = [...channel.flanks];
  // The channel may have started from a speck or a ditto mark.
  const usual = Math.max(size, median(flanks.map((span) => span.size)));
  const isWide = (span: Span): boolean => widthOf(span) >= minSpanWidth * usual;
  const left = flanks.filter(({ right }) => right <= channel.left);
  const right = flanks.filter(({ left }) => left >= channel.right);
  const flush = right.filter((span) => span.left - channel.right < maxIndent * size);
  // Cells and list numbers stand on the baselines of their rows; a caption or side bar does not.
  const texts = left.filter((span) => widthOf(span) > usual || span.size > MAX_DITTO * usual);
  const isAside = countAstray(texts, right, SAME_BASELINE * usual) > texts.length / 2;
  const before = isAside ? texts : left.filter(isWide), after = flush.filter(isWide);
  const rows = Math.min(before.length, after.length);
  // Prose fills its column. Many rows with as much white as text between them are a table's.
  const isTable = minSpanWidth > 0 && !isAside && rows >= MIN_TABLE_ROWS &&
    widthOf(channel) > MIN_TABLE_WHITE * median(before.map(widthOf));
  if (isTable) return false;
  const width = channel.ruled ? AMPLE_WIDTH : Math.min(widthOf(channel) / size, AMPLE_WIDTH);
  return rows * width >= MIN_EVIDENCE;
}

function passesBetween(channels: RectIndex<Rect>, a: Rect, b: Rect): boolean {
  if (b.left < a.right) return false;
  return channels.within({ left: a.right, right: b.left, top: b.top, bottom: b.bottom })
    .some((channel) => {
      const middle = (channel.left + channel.right) / 2;
      return a.right <= middle && b.left >= middle && overlapY(channel, a) > 0 &&
        overlapY(channel, b) > 0;
    });
}

export class Gutters {
  readonly all: Rect[] = [];
  readonly #index: RectIndex<Rect>;

  /** `neighbours` are the pairs of spans that are next to each other in a row, left one first. */
  constructor(
    spans: RectIndex<Span>,
    neighbours: readonly (readonly [Span, Span])[],
    rules: RectIndex<Rule>,
    letterHeight: number,
    flanking: Flanking,
  ) {
    this.#index = new RectIndex([], letterHeight);
    const failed = new RectIndex<Rect>([], letterHeight);
    for (const [a, b] of neighbours) {
      const size = Math.min(a.size, b.size);
      if (widthOf(b) < flanking.minSpanWidth * size) continue;
      const ruled = isRuledOff(rules, a, b, size);
      if (!ruled && b.left - a.right < MIN_WIDTH * size) continue;
      if (this.between(a, b) || passesBetween(failed, a, b)) continue;
      const { top, bottom } = b, flanks = new Set([a, b]);
      const channel = { left: a.right, right: b.left, top, bottom, size, ruled, flanks };
      follow(channel, -1, spans, flanking.maxVoid);
      follow(channel, 1, spans, flanking.maxVoid);
      const place = grown(channel, 0, 0);
      if (partsColumns(channel, flanking)) {
        this.all.push(place);
        this.#index.add(place);
      } else if (flanks.size > LONG_CHANNEL) failed.add(place);
    }
  }

  /** Whether a gutter passes between `a` and `b`, which is to its right. */
  between(a: Rect, b: Rect): boolean {
    return passesBetween(this.#index, a, b);
  }
}
