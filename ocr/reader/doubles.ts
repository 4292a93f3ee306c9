/**
 * Takes back a letter that was read twice. Its ink is the measure: two letters are about twice as
 * wide as one, and one that was cut in two is not.
 */

import { enclosing, widthOf } from "../geometry.ts";
import { median } from "../statistics.ts";
import type { Mark } from "./marks.ts";

const PLAIN = "abdeghknopqu";
/** Fewer plain letters say nothing of their width. */
const MIN_LETTERS = 4;
/** In widths of a plain letter: halfway between one letter and two. */
const MAX_SINGLE = [[PLAIN, 1.45], ["mw", 1.9], ["cs", 1.25], ["r", 0.95]] as const;

export function withoutDoubles(marks: readonly Mark[]): readonly Mark[] {
  const isRepeat = (mark: Mark, i: number): boolean =>
    mark.text === marks[i - 1]?.text && mark.left <= marks[i - 1].right;
  if (!marks.some(isRepeat)) return marks;
  const plain = marks.filter(({ text }) => PLAIN.includes(text));
  if (plain.length < MIN_LETTERS) return marks;
  const usual = median(plain.map(widthOf)), kept: Mark[] = [];
  marks.forEach((mark, i) => {
    const [, limit = 0] = MAX_SINGLE.find(([letters]) => letters.includes(mark.text)) ?? [];
    const first = kept[kept.length - 1];
    if (isRepeat(mark, i) && mark.right - first.left < limit * usual) {
      kept[kept.length - 1] = { ...first, ...enclosing([first, mark]) };
    } else kept.push(mark);
  });
  return kept;
}
