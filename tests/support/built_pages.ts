/** Pages of known text that no engine has seen: each cluster has a box of 10 x 20 pixels. */

import { boxAround } from "../../ocr/assemble.ts";
import { SCRIPTS } from "../../ocr/scripts.ts";
import { placedClusters } from "./bidi.ts";

/** Several spaces make a wider gap. A right-to-left line ends at `right`, if that is given. */
export function lineOf(typed, { x = 10, y = 10, script, right } = {}) {
  const placed = placedClusters(typed, SCRIPTS[script]?.rightToLeft);
  if (right !== undefined) x = right - 10 * placed.length;
  const lefts = new Map(placed.map(({ index }, column) => [index, x + 10 * column]));
  const words = Array.from(typed.matchAll(/\S+/g), ({ index: start, 0: text }) => {
    const characters = Array.from(text.matchAll(/\P{M}\p{M}*/gu), ({ index, 0: text }) => ({
      text,
      confidence: 0.9,
      box: { x: lefts.get(start + index), y, width: 10, height: 20 },
      alternatives: [],
    }));
    const box = boxAround(characters);
    return { text, confidence: 0.8, box, characters, bold: false, italic: false };
  });
  const box = boxAround(words), text = words.map(({ text }) => text).join(" ");
  const baseline = [box.x, box.x + box.width].map((x) => ({ x, y: y + 16 }));
  return { text, confidence: 0.9, box, words, baseline, textHeight: 16, script };
}

export function blockOf(lines) {
  return { box: boxAround(lines), confidence: 0.9, lines };
}

/** One block, whose lines are texts or `[text, script]`. */
export function pageOf(texts, more = {}) {
  const lines = texts.map((entry, row) => {
    const [text, script] = [entry].flat();
    const right = SCRIPTS[script]?.rightToLeft ? 790 : undefined;
    return lineOf(text, { y: 10 + 30 * row, script, right });
  });
  const blocks = lines.length > 0 ? [blockOf(lines)] : [];
  return { width: 800, height: 30 * lines.length + 20, orientation: 0, skew: 0, blocks, ...more };
}
