/**
 * Keeps captions from interrupting the text that flows past them. A caption is a short block under
 * a space without text, where its picture is. It stands beside prose that began well above it, and
 * is smaller or narrower than that. It is read after the prose.
 */

import { grown, overlapX, overlapY, type Rect, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";
import type { Span } from "./gutters.ts";

/** Lines one under the other. */
export interface Stack<Row extends Span = Span> extends Rect {
  readonly rows: Row[];
}

/** A caption is a few lines, and fewer than a paragraph has do not show running text. */
const MAX_CAPTION_ROWS = 8, MIN_PROSE_ROWS = 4;
/** In letter heights: the least height of a picture, and the least width of prose. */
const MIN_PICTURE = 10, MIN_PROSE_WIDTH = 10;
/** In letter heights: how far beside a caption its prose may be, and a gap between paragraphs. */
const SIDE_REACH = 20, MAX_GAP = 3;
/** As parts of the prose's text height and width. */
const SMALLER = 0.9, NARROWER = 0.6;

/** `ordered` is in reading order. */
export function withCaptionsLater<Block extends Stack>(
  ordered: readonly Block[],
  letterHeight: number,
): readonly Block[] {
  const isProse = (block: Block): boolean =>
    block.rows.length >= MIN_PROSE_ROWS && widthOf(block) > MIN_PROSE_WIDTH * letterHeight;
  if (ordered.length < 2 || !ordered.some(isProse)) return ordered;
  const rows = new RectIndex(
    ordered.flatMap((block) => block.rows.map((row) => ({ ...grown(row, 0, 0), block }))),
    letterHeight,
  );
  const proseIn = (area: Rect): Block[] =>
    rows.within(area).map(({ block }) => block).filter(isProse);
  const captions = new Map<Block, Block[]>();
  for (const block of ordered.toSorted((a, b) => a.top - b.top)) {
    if (block.rows.length > MAX_CAPTION_ROWS) continue;
    const top = block.top - MIN_PICTURE * letterHeight;
    const picture = { left: block.left, top, right: block.right, bottom: block.top - 1 };
    const above = rows.within(picture);
    if (!above.every((row) => captions.has(row.block))) continue;
    const beside = proseIn(grown(block, SIDE_REACH * letterHeight, 0))
      .filter((other) => other !== block);
    const flowsPast = proseIn({
      ...grown(picture, SIDE_REACH * letterHeight, 0),
      bottom: top + MAX_GAP * letterHeight,
    });
    const isLesser = beside.some((prose) =>
      block.rows[0].size < SMALLER * prose.rows[1].size ||
      widthOf(block) < NARROWER * widthOf(prose)
    );
    if (flowsPast.length > 0 && (isLesser || above.length > 0)) captions.set(block, beside);
  }

  const result: Block[] = [], done = new Set<Block>();
  let waiting: Block[] = [];
  for (const block of ordered) {
    const last = result.at(-1);
    const goesOn = last && overlapX(last, block) > 0 &&
      overlapY(last, block) > -MAX_GAP * letterHeight;
    if (!goesOn && waiting.every((one) => captions.get(one)?.every((prose) => done.has(prose)))) {
      result.push(...waiting);
      waiting = [];
    }
    (captions.has(block) ? waiting : result).push(block);
    done.add(block);
  }
  return result.concat(waiting);
}
