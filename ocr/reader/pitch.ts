/**
 * Spaces in fixed-pitch type. There a narrow sign has so much white beside it that the networks,
 * which see only a few characters, take it for a space. The whole line shows its grid, and a space is
 * then an empty cell. Needs a line of ten characters; any that is off the grid leaves it as it was.
 */

import { mean, median } from "../statistics.ts";
import type { Mark } from "./marks.ts";

const MIN_MARKS = 10;
/** Digits are equally wide in most faces, so it takes this many different letters to tell. */
const MIN_LETTERS = 5;
/** In cells: how far a character's middle may be from that of its cell. Brackets lean the most. */
const MAX_OFFSET = 0.24, MAX_MEAN_OFFSET = 0.08;
const NARROW_SIGN = /[()[\]{}.,:;!|'"`/\\*-]/;
/** No proportional type keeps to a grid for so long, so a space beside any character may go. */
const SURE_MARKS = 20;

/** The cell of each character. Undefined if any is off the grid. */
function cellsOf(marks: readonly Mark[]): number[] | undefined {
  const middles = marks.map(({ left, right }) => (left + right) / 2);
  const steps = middles.slice(1).map((middle, i) => middle - middles[i]), rough = median(steps);
  const cells = [0];
  for (const step of steps) {
    const count = Math.round(step / rough);
    if (count < 1 || Math.abs(step / rough - count) > 2 * MAX_OFFSET) return undefined;
    cells.push(cells[cells.length - 1] + count);
  }
  const half = marks.length >> 1;
  const pitch = median(
    middles.slice(half).map((middle, i) => (middle - middles[i]) / (cells[i + half] - cells[i])),
  );
  const offsets = middles.map((middle, i) => middle / pitch - cells[i]), origin = median(offsets);
  const strays = offsets.map((offset) => Math.abs(offset - origin));
  return Math.max(...strays) > MAX_OFFSET || mean(strays) > MAX_MEAN_OFFSET ? undefined : cells;
}

/** Undefined if the line is too short to tell. */
export function hasFixedPitch(marks: readonly Mark[]): boolean | undefined {
  return marks.length < MIN_MARKS ? undefined : cellsOf(marks) !== undefined;
}

export function withSpacesByPitch(marks: readonly Mark[]): readonly Mark[] {
  const cells = marks.length < MIN_MARKS ? undefined : cellsOf(marks);
  if (!cells) return marks;
  const letters = new Set(marks.map(({ text }) => text).filter((text) => /[A-Za-z]/.test(text)));
  if (letters.size < MIN_LETTERS) return marks;
  // Only spaces are taken away: an empty cell may also be a character that was missed or spaced out.
  return marks.map((mark, i) =>
    mark.startsWord && cells[i] - cells[i - 1] === 1 &&
      (marks.length >= SURE_MARKS || NARROW_SIGN.test(marks[i - 1].text + mark.text))
      ? { ...mark, startsWord: false }
      : mark
  );
}
