/**
 * Takes back a letter that was read twice, and gives back a t that was not. Its ink is the measure:
 * two letters are about twice as wide as one, and one that was cut in two is not.
 */

import { enclosing, widthOf } from "../geometry.ts";
import { median } from "../statistics.ts";
import type { Mark } from "./marks.ts";

const PLAIN = "abdeghknopqu";
/** Fewer plain letters say nothing of their width. */
const MIN_LETTERS = 4;
/** In widths of a plain letter: halfway between one letter and two. */
const MAX_SINGLE = [[PLAIN, 1.45], ["mw", 1.9], ["cs", 1.25], ["r", 0.95]] as const;
/** In widths of a plain letter: a t has 0.7 at most, and an i or l less than the second. */
const MIN_DOUBLE_T = 1.02, MAX_STEM = 0.6;
/** The part of its confidence that a letter keeps when it is parted. */
const PARTED = 0.8;

function plainWidth(marks: readonly Mark[]): number | undefined {
  const plain = marks.filter(({ text }) => PLAIN.includes(text));
  return plain.length < MIN_LETTERS ? undefined : median(plain.map(widthOf));
}

/** Two t's share their bar in many faces. Only crisp type has boxes exact enough to tell. */
export function withJoinedTsParted(marks: readonly Mark[]): readonly Mark[] {
  const isLone = ({ text, startsWord }: Mark, i: number): boolean =>
    text === "t" && !startsWord && marks[i - 1]?.text !== "t" && marks[i + 1]?.text !== "t";
  const widest = marks.reduce(
    (most, mark, i) => Math.max(most, isLone(mark, i) ? widthOf(mark) : 0),
    0,
  );
  const usual = widest > 0 && plainWidth(marks);
  if (!usual || widest < MIN_DOUBLE_T * usual) return marks;
  // In type of fixed pitch every letter is wide.
  const stems = marks.filter(({ text }) => text === "i" || text === "l");
  if (stems.length === 0 || median(stems.map(widthOf)) > MAX_STEM * usual) return marks;
  return marks.flatMap((mark, i) => {
    if (!isLone(mark, i) || widthOf(mark) < MIN_DOUBLE_T * usual) return mark;
    const middle = (mark.left + mark.right) / 2, confidence = PARTED * mark.confidence;
    return [{ ...mark, right: middle, confidence }, { ...mark, left: middle, confidence }];
  });
}

export function withoutDoubles(marks: readonly Mark[]): readonly Mark[] {
  const isRepeat = (mark: Mark, i: number): boolean =>
    mark.text === marks[i - 1]?.text && mark.left <= marks[i - 1].right;
  if (!marks.some(isRepeat)) return marks;
  const usual = plainWidth(marks), kept: Mark[] = [];
  if (!usual) return marks;
  marks.forEach((mark, i) => {
    const [, limit = 0] = MAX_SINGLE.find(([letters]) => letters.includes(mark.text)) ?? [];
    const first = kept[kept.length - 1];
    if (isRepeat(mark, i) && mark.right - first.left < limit * usual) {
      kept[kept.length - 1] = { ...first, ...enclosing([first, mark]) };
    } else kept.push(mark);
  });
  return kept;
}
