/** Puts typed words and words that were read into one page, in the engine's reading order. */

import { boxAround } from "../../../ocr/assemble.ts";
import { Affine, enclosing, overlapX, type Rect } from "../../../ocr/geometry.ts";
import { arrange, type Placed } from "../../../ocr/layout/reading_order.ts";
import type { Block, Line, Orientation, Page, Word } from "../../../ocr/page.ts";
import { type Script, SCRIPTS } from "../../../ocr/scripts.ts";
import { mean, median } from "../../../ocr/statistics.ts";
import { type PlacedWord, placedWordsOf, rectOf } from "./placed_word.ts";

/** In text heights. A wider gap may be a gutter, or have a field's value in it. */
const MAX_GAP = 1.2;
/** In text heights: how far off the baseline of its neighbour a word may stand. */
const MAX_RISE = 0.6;
/** In degrees. Text that is tilted less is ordered with the text that is not. */
const MAX_TILT = 15;

/** Japanese comes before Chinese, whose characters it also uses. */
const LETTERS: readonly (readonly [Script, RegExp])[] = [
  ["japanese", /[\p{sc=Hiragana}\p{sc=Katakana}]/u],
  ["korean", /\p{sc=Hangul}/u],
  ["chinese", /\p{sc=Han}/u],
  ["arabic", /\p{sc=Arabic}/u],
  ["hebrew", /\p{sc=Hebrew}/u],
  ["devanagari", /\p{sc=Devanagari}/u],
  ["thai", /\p{sc=Thai}/u],
  ["cyrillic", /\p{sc=Cyrillic}/u],
  // One alone is more often a symbol.
  ["greek", /\p{sc=Greek}{2}/u],
];

interface Piece extends Placed {
  /** In the order of reading. */
  readonly words: readonly PlacedWord[];
}

function scriptOf(words: readonly PlacedWord[]): Script | undefined {
  const text = words.map(({ word }) => word.text).join(" ");
  return LETTERS.find(([, letters]) => letters.test(text))?.[0];
}

function isRightToLeft(words: readonly PlacedWord[]): boolean {
  return 2 * words.filter((one) => SCRIPTS[scriptOf([one]) ?? "latin"].rightToLeft).length >=
    words.length;
}

/** The nearest quarter turn, or else the angle in coarse steps; from 0 up to 360. */
function directionOf({ angle }: PlacedWord): number {
  const quarter = 90 * Math.round(angle / 90),
    step = Math.abs(angle - quarter) < MAX_TILT ? 90 : MAX_TILT;
  return (step * Math.round(angle / step) + 360) % 360;
}

/** From the top of its capitals to its baseline. */
function levelled({ word, origin, size }: PlacedWord, toLevel: Affine): Rect {
  const { left, right } = toLevel.bounds(rectOf(word.box)),
    bottom = toLevel.point(origin.x, origin.y).y;
  return { left, top: bottom - size, right, bottom };
}

/** Runs of words that follow each other closely on one baseline. */
export function piecesOf<Item extends PlacedWord>(words: readonly Item[]): Item[][] {
  const pieces: Item[][] = [];
  let reach: Rect | undefined;
  for (const [i, next] of words.entries()) {
    const last = words[i - 1], rect = levelled(next, Affine.rotation(-next.angle));
    const size = Math.max(next.size, last?.size ?? 0);
    const goesOn = reach && last.line === next.line && directionOf(last) === directionOf(next) &&
      Math.abs(reach.bottom - rect.bottom) < MAX_RISE * size &&
      overlapX(reach, rect) > -MAX_GAP * size;
    // The whole run counts, since a word in another direction of writing starts at its far end.
    reach = goesOn ? { ...enclosing([reach!, rect]), bottom: rect.bottom } : rect;
    if (goesOn) pieces[pieces.length - 1].push(next);
    else pieces.push([next]);
  }
  return pieces;
}

function pieceOf(words: readonly PlacedWord[], toLevel: Affine): Piece {
  const rects = words.map((word) => levelled(word, toLevel)), { left, right } = enclosing(rects);
  const bottom = median(rects.map(({ bottom }) => bottom)),
    size = median(words.map(({ size }) => size));
  return { left, top: bottom - size, right, bottom, size, baseline: [bottom, bottom], words };
}

function confidenceOf(words: readonly Word[]): number {
  return mean(words.flatMap(({ characters }) => characters.map(({ confidence }) => confidence)));
}

function lineOf(row: readonly Piece[], toPage: Affine): Line {
  const fromLeft = row.flatMap(({ words }) => words), first = row[0], last = row[row.length - 1];
  const placed = isRightToLeft(fromLeft)
    ? row.toReversed().flatMap(({ words }) => words)
    : fromLeft;
  const words = placed.map(({ word }) => word), read = placed.find(({ line }) => line)?.line;
  // A line that is as it was read keeps its own baseline.
  if (read?.words.length === words.length && read.words.every((word, i) => word === words[i])) {
    return read;
  }
  const script = read?.script ?? scriptOf(placed);
  return {
    text: words.map(({ text }) => text).join(" "),
    confidence: confidenceOf(words),
    box: boxAround(words),
    words,
    baseline: [toPage.point(first.left, first.bottom), toPage.point(last.right, last.bottom)],
    textHeight: median(placed.map(({ size }) => size)),
    ...script && { script },
  };
}

/** By how much most of the words are tilted from their common direction, in degrees clockwise. */
function tiltOf(words: readonly PlacedWord[], direction: number): number {
  return median(words.map(({ angle }) => (angle - direction + 540) % 360 - 180));
}

function blocksOf(words: readonly PlacedWord[], direction: number, columns?: boolean): Block[] {
  const toPage = Affine.rotation(direction + tiltOf(words, direction)), toLevel = toPage.inverse();
  const pieces = piecesOf(words).map((piece) => pieceOf(piece, toLevel));
  return arrange(pieces, { columns, rightToLeft: isRightToLeft(words) }).map((rows) => {
    const lines = rows.map((row) => lineOf(row, toPage));
    const confidence = confidenceOf(lines.flatMap(({ words }) => words));
    return { box: boxAround(lines), confidence, lines };
  });
}

export interface MergeOptions {
  readonly columns?: boolean;
  /** By default, as most of the words have it. */
  readonly orientation?: Orientation;
  /** Words of the page that was read which are typed ones over again. */
  readonly doubles: ReadonlySet<Word>;
}

/** Text that runs in another direction than most comes last. */
export function merged(
  read: Page,
  typed: readonly PlacedWord[],
  { columns, orientation, doubles }: MergeOptions,
): Page {
  if (typed.length === 0) return read;
  const own = read.blocks.flatMap(({ lines }) => lines).flatMap(placedWordsOf)
    .filter(({ word }) => !doubles.has(word));
  const groups = [...Map.groupBy([...own, ...typed], directionOf)]
    .sort(([, a], [, b]) => b.length - a.length);
  const [direction, most] = groups[0], quarter = 90 * Math.round(direction / 90);
  return {
    ...read,
    orientation: orientation ?? (360 - quarter) % 360 as Orientation,
    skew: tiltOf(most, quarter),
    blocks: groups.flatMap(([direction, words]) => blocksOf(words, direction, columns)),
  };
}
