/** Old printing sets a thin space before a comma, which the networks may take for a word space. */

import { median } from "../statistics.ts";
import type { Mark } from "./marks.ts";

/** As a part of the line's word spaces. A typist's space before a stop is wider than those. */
const MAX_THIN_SPACE = 0.8;
/** Fewer say nothing of their usual width. */
const MIN_SPACES = 3;

export function withoutThinSpaces(marks: readonly Mark[]): readonly Mark[] {
  const isLoose = ({ text, startsWord }: Mark, i: number): boolean =>
    text === "," && startsWord && i > 0 && marks[i + 1]?.startsWord !== false;
  if (!marks.some(isLoose)) return marks;
  const gapAt = (i: number): number => marks[i].left - marks[i - 1].right;
  const spaces = [...marks.keys()].filter((i) =>
    i > 0 && marks[i].startsWord && marks[i].text !== ","
  );
  if (spaces.length < MIN_SPACES) return marks;
  const most = MAX_THIN_SPACE * median(spaces.map(gapAt));
  return marks.map((mark, i) =>
    isLoose(mark, i) && gapAt(i) < most ? { ...mark, startsWord: false } : mark
  );
}
