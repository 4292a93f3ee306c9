/** Builds a page's blocks, lines and words from its read strips, in the input's coordinates. */

import { mirrored, toLogicalOrder } from "./bidi.ts";
import { levelToInput } from "./findings.ts";
import { type Affine, heightOf, type Rect } from "./geometry.ts";
import type { Layout } from "./layout/analyse.ts";
import type { Block, Box, Character, Line, Word } from "./page.ts";
import { isLetter, type ReadStrip, sureness } from "./read_layout.ts";
import type { Mark } from "./reader/marks.ts";
import { type Script, SCRIPTS } from "./scripts.ts";
import { mean, median, sum } from "./statistics.ts";

/** Spread ink looks like bold type, so the networks are seldom more than half sure of it. */
const MIN_BOLD = 0.25;
const MIN_ITALIC = 0.4;
/** More likely than not. */
const MIN_STRUCK = 0.5;
/** A line or page is in another script than Latin once a third of its characters are. */
const LATIN_WEIGHT = 0.5;
/** Type is letter-spaced if its words come out this short, with gaps of these text heights in them. */
const MAX_SPACED_WORD = 4, MIN_LETTER_SPACING = 0.3;
/** Its word spaces are at least this many times as wide as those gaps. */
const MIN_SPACE_RATIO = 1.5;
/** In heights of the quotation mark. */
const MAX_QUOTE_SPACE = 3;
/** In text heights: in text without spaces, a full-width stop leaves a gap as wide as this. */
const MAX_UNSPACED_GAP = 1.5;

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
  const total = sum(words, ({ characters }) => sum(characters, ({ confidence }) => confidence));
  return total / Math.max(sum(words, ({ characters }) => characters.length), 1);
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
    struck: mean(marks.map(({ struck = 0 }) => struck)) > MIN_STRUCK,
  };
}

/** The script of most of the characters. Latin words stand in any text, so they count for less. */
export function scriptOf(strips: readonly ReadStrip[]): Script {
  const votes = new Map<Script, number>();
  for (const { script = "latin", marks } of strips) {
    const weight = script === "latin" ? LATIN_WEIGHT : 1;
    votes.set(script, (votes.get(script) ?? 0) + weight * marks.length);
  }
  return [...votes].sort(([, a], [, b]) => b - a)[0]?.[0] ?? "latin";
}

/** Old printing sets a space inside quotation marks, which is no part of the text. */
function isQuoteSpace(word: readonly Mark[], next: Mark): boolean {
  const [quote] = word;
  return word.length === 1 && "“‘".includes(quote.text) &&
    next.left - quote.right < MAX_QUOTE_SPACE * heightOf(quote);
}

/** In letter-spaced type the network takes some gaps for spaces. Up to this width, none is one. */
function letterSpacing(marks: readonly Mark[], size: number): number {
  const words = sum(marks, ({ startsWord }) => Number(startsWord));
  if (marks.length > MAX_SPACED_WORD * words || words === marks.length) return -Infinity;
  const gaps: number[] = [];
  for (let i = 1; i < marks.length; i++) {
    if (!isLetter(marks[i - 1]) || !isLetter(marks[i]) || marks[i].startsWord) continue;
    gaps.push(marks[i].left - marks[i - 1].right);
  }
  const usual = gaps.length > 0 ? median(gaps) : 0;
  return usual > MIN_LETTER_SPACING * size ? MIN_SPACE_RATIO * usual : -Infinity;
}

/** Whether the next strip has read the place of a mark too, and better. */
function isOutdone(mark: Mark, [next]: readonly Mark[]): boolean {
  return mark.right > (next.left + next.right) / 2 && sureness(mark) < sureness(next);
}

/** From left to right. `spaceWidth` is in pixels of the plane. */
function splitWords(strips: readonly ReadStrip[], script: Script, spaceWidth?: number): Mark[][] {
  const words: Mark[][] = [], { unspaced, rightToLeft } = SCRIPTS[script];
  let reached = -Infinity;
  for (const { marks, size } of strips) {
    // Neighbouring strips see into each other's ends, and may both read what is there.
    for (let last = words.at(-1)?.at(-1); last && isOutdone(last, marks);) {
      if (words[words.length - 1].length === 1) words.pop();
      else words[words.length - 1].pop();
      last = words.at(-1)?.at(-1);
      reached = last?.right ?? -Infinity;
    }
    const taken = reached, letterGap = letterSpacing(marks, size);
    let isFirst = true;
    for (const mark of marks) {
      if ((mark.left + mark.right) / 2 < taken) continue;
      const word = words.at(-1), gap = mark.left - reached;
      const isSpaced = isFirst
        ? !unspaced || gap > MAX_UNSPACED_GAP * size
        : mark.startsWord && gap > letterGap;
      const isApart = !word ||
        (spaceWidth ? gap >= spaceWidth : isSpaced && (rightToLeft || !isQuoteSpace(word, mark)));
      if (isApart) words.push([mark]);
      else word.push(mark);
      reached = mark.right;
      isFirst = false;
    }
  }
  return words;
}

function inLogicalOrder(words: readonly Mark[][], script: Script): readonly Mark[][] {
  if (script === "latin") return words;
  const space = { text: " " }, ordered: Mark[][] = [[]], seen = new Set<object>(words.flat());
  const items = words.flatMap((word) => [space, ...word]).slice(1);
  for (const item of toLogicalOrder<Mark | typeof space>(items, SCRIPTS[script])) {
    if (!("alternatives" in item)) ordered.push([]);
    else if (seen.has(item)) ordered[ordered.length - 1].push(item);
    else {
      const alternatives = item.alternatives.map((one) => ({ ...one, text: mirrored(one.text) }));
      ordered[ordered.length - 1].push({ ...item, alternatives });
    }
  }
  return ordered.filter((word) => word.length > 0);
}

function lineOf(
  strips: readonly ReadStrip[],
  layout: Layout,
  input: Size,
  spaceWidth?: number,
): Line {
  const { toInput } = layout.plane, fromLevel = levelToInput(layout), script = scriptOf(strips);
  const space = spaceWidth && spaceWidth / Math.hypot(toInput.xx, toInput.yx);
  const words = inLogicalOrder(splitWords(strips, script, space), script)
    .map((marks) => wordOf(marks, toInput, input));
  const first = strips[0], last = strips[strips.length - 1];
  return {
    text: words.map(({ text }) => text).join(" "),
    confidence: meanConfidence(words),
    box: boxAround(words),
    words,
    baseline: [
      fromLevel.point(first.left, first.baseline[0]),
      fromLevel.point(last.right, last.baseline[last.baseline.length - 1]),
    ],
    textHeight: median(strips.map(({ size }) => size)) * Math.hypot(toInput.xy, toInput.yy),
    script,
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
