/**
 * Finds the white channels that part columns. A channel starts from the gap between two neighbours
 * in a row and runs up and down, narrowing, until text blocks it. Wide word spaces line up by chance
 * too, so the narrower a channel is, the more rows must flank it.
 */

import { grown, overlapY, type Rect, widthOf } from "../geometry.ts";
import { RectIndex } from "../rect_index.ts";

/** A piece of a line, with the height of its taller letters. */
export interface Piece extends Rect {
  readonly size: number;
}

/** What must flank a channel. Lengths are in text heights. */
export interface GutterRule {
  /** Narrower pieces do not count. */
  readonly minPieceWidth: number;
  /** How far from the channel the pieces on its right may start. */
  readonly maxIndent: number;
  /** How far the channel is followed beyond the last text beside it. */
  readonly maxVoid: number;
}

/** In text heights. */
const MIN_WIDTH = 0.75;
/** Rows times width, which counts up to 3.5 text heights, must come to this. */
const MIN_EVIDENCE = 7;

/** Moves the channel's top or bottom as far as it can go, and collects the pieces beside it. */
function follow(
  channel: Rect,
  direction: 1 | -1,
  size: number,
  index: RectIndex<Piece>,
  { maxVoid }: GutterRule,
  flanks: Set<Piece>,
): void {
  const edge = direction > 0 ? "bottom" : "top", near = direction > 0 ? "top" : "bottom";
  for (let reach = 2; reach <= maxVoid;) {
    const from = channel[edge], to = from + direction * reach * size;
    const ahead = { ...grown(channel, 4 * size, 0), [near]: from, [edge]: to };
    const pieces = index.within(ahead).filter((piece) => !flanks.has(piece));
    reach = pieces.length > 0 ? 2 : reach + 2;
    for (const piece of pieces.sort((a, b) => direction * (a[near] - b[near]))) {
      if (piece.right > channel.left && piece.left < channel.right) {
        const before = piece.left - channel.left, after = channel.right - piece.right;
        if (Math.max(before, after) < MIN_WIDTH * size) return;
        if (before > after) channel.right = piece.left;
        else channel.left = piece.right;
      }
      flanks.add(piece);
      if (direction * (piece[edge] - channel[edge]) > 0) channel[edge] = piece[edge];
    }
  }
}

function partsColumns(channel: Rect, flanks: Piece[], size: number, rule: GutterRule): boolean {
  const isWide = (piece: Piece): boolean => widthOf(piece) >= rule.minPieceWidth * size;
  const left = flanks.filter(({ right }) => right <= channel.left);
  const right = flanks.filter(({ left }) => left >= channel.right);
  const flush = right.filter((piece) => piece.left - channel.right < rule.maxIndent * size);
  // Cells and list numbers stand on the baselines of their rows; a caption or side bar does not.
  const astray = left.filter(({ bottom }) =>
    !right.some((other) => Math.abs(other.bottom - bottom) < 0.3 * size)
  );
  const before = astray.length > 0.5 * left.length ? left : left.filter(isWide);
  const rows = Math.min(before.length, flush.filter(isWide).length);
  return rows * Math.min(widthOf(channel) / size, 3.5) >= MIN_EVIDENCE;
}

export class Gutters {
  readonly all: Rect[] = [];

  /** `neighbours` are the pairs of pieces that are next to each other in a row, left one first. */
  constructor(
    pieces: readonly Piece[],
    neighbours: readonly (readonly [Piece, Piece])[],
    letterHeight: number,
    rule: GutterRule,
  ) {
    const index = new RectIndex(pieces, 3 * letterHeight);
    for (const [a, b] of neighbours) {
      const size = Math.min(a.size, b.size), minPiece = rule.minPieceWidth * size;
      if (b.left - a.right < MIN_WIDTH * size || widthOf(b) < minPiece) continue;
      if (this.between(a, b)) continue;
      const channel = { left: a.right, right: b.left, top: b.top, bottom: b.bottom };
      const flanks = new Set([a, b]);
      follow(channel, -1, size, index, rule, flanks);
      follow(channel, 1, size, index, rule, flanks);
      if (partsColumns(channel, [...flanks], size, rule)) this.all.push(channel);
    }
  }

  /** Whether a gutter passes between `a` and `b`, which is to its right. */
  between(a: Rect, b: Rect): boolean {
    return this.all.some((gutter) => {
      const middle = (gutter.left + gutter.right) / 2;
      return a.right <= middle && b.left >= middle && overlapY(gutter, a) > 0 &&
        overlapY(gutter, b) > 0;
    });
  }
}
