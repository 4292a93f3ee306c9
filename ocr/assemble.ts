/** Builds a page's blocks, lines and words from its read strips, in the input's coordinates. */

import { type Affine, heightOf, type Rect } from "./geometry.ts";
import type { Layout } from "./layout/analyse.ts";
import type { Block, Box, Character, Line, Word } from "./page.ts";
import type { ReadStrip } from "./read_layout.ts";
import type { Mark } from "./reader/marks.ts";
import { mean, median } from "./statistics.ts";

/** Spread ink looks like bold type, so the networks are seldom more than half sure of it. */
const MIN_BOLD = 0.25;
const MIN_ITALIC = 0.4;

interface Size {
  readonly width: number;
  readonly height: number;
}

export function boxWithin({ left, top, right, bottom }: Rect, { width, height }: Size): Box {
  const x = Math.min(Math.max(Math.round(left), 0), width - 1);
  const y = Math.min(Math.max(Math.round(top), 0), height - 1);
  return {
    x,
    y,
    width: Math.max(Math.min(Math.round(right), width) - x, 1),
    height: Math.max(Math.min(Math.round(bottom), height) - y, 1),
  };
}

export function boxAround(parts: readonly { readonly box: Box }[]): Box {
  let left = Infinity, top = Infinity, right = 0, bottom = 0;
  for (const { box } of parts) {
    left = Math.min(left, box.x);
    top = Math.min(top, box.y);
    right = Math.max(right, box.x + box.width);
    bottom = Math.max(bottom, box.y + box.height);
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function meanConfidence(words: readonly Word[]): number {
  return mean(words.flatMap(({ characters }) => characters.map(({ confidence }) => confidence)));
}

function wordOf(marks: readonly Mark[], toInput: Affine, input: Size): Word {
  const characters = marks.map((mark): Character => ({
    text: mark.text,
    confidence: mark.confidence,
    box: boxWithin(toInput.bounds(mark), input),
    alternatives: mark.alternatives,
  }));
  return {
    text: marks.map(({ text }) => text).join(""),
    confidence: marks.reduce((product, { confidence }) => product * confidence, 1),
    box: boxAround(characters),
    characters,
    bold: mean(marks.map(({ bold }) => bold)) > MIN_BOLD,
    italic: mean(marks.map(({ italic }) => italic)) > MIN_ITALIC,
  };
}

/** Old printing sets a space inside quotation marks, which is no part of the text. */
function isQuoteSpace(word: readonly Mark[] | undefined, next: Mark): boolean {
  if (!word) return false;
  const last = word[word.length - 1], isClose = next.left - last.right < 3 * heightOf(last);
  return isClose && word.length === 1 && "“‘".includes(last.text);
}

/** `spaceWidth` is in pixels of the plane. */
function splitWords(strips: readonly ReadStrip[], spaceWidth?: number): Mark[][] {
  const words: Mark[][] = [];
  let reached = -Infinity;
  for (const { marks } of strips) {
    // Neighbouring strips see into each other's ends, and may both read what is there.
    const taken = reached;
    let isFirst = true;
    for (const mark of marks) {
      if ((mark.left + mark.right) / 2 < taken) continue;
      const isApart = spaceWidth
        ? mark.left - reached >= spaceWidth
        : (isFirst || mark.startsWord) && !isQuoteSpace(words.at(-1), mark);
      if (isApart) words.push([mark]);
      else words[words.length - 1].push(mark);
      reached = mark.right;
      isFirst = false;
    }
  }
  return words;
}

function lineOf(
  strips: readonly ReadStrip[],
  layout: Layout,
  input: Size,
  spaceWidth?: number,
): Line {
  const { toInput } = layout.plane, levelToInput = layout.levelToPlane.followedBy(toInput);
  const words = splitWords(strips, spaceWidth && spaceWidth / Math.hypot(toInput.xx, toInput.yx))
    .map((marks) => wordOf(marks, toInput, input));
  const first = strips[0], last = strips[strips.length - 1];
  return {
    text: words.map(({ text }) => text).join(" "),
    confidence: meanConfidence(words),
    box: boxAround(words),
    words,
    baseline: [
      levelToInput.point(first.left, first.baseline[0]),
      levelToInput.point(last.right, last.baseline[last.baseline.length - 1]),
    ],
    textHeight: median(strips.map(({ size }) => size)) * Math.hypot(toInput.xy, toInput.yy),
  };
}

export function assemble(
  blocks: readonly (readonly ReadStrip[])[][],
  layout: Layout,
  input: Size,
  spaceWidth?: number,
): Block[] {
  return blocks.map((rows) => {
    const lines = rows.map((strips) => lineOf(strips, layout, input, spaceWidth));
    const confidence = meanConfidence(lines.flatMap(({ words }) => words));
    return { box: boxAround(lines), confidence, lines };
  });
}
