/** Ink in and beside a line that was read: how it is cut again, and listed if that fails. */

import assert from "node:assert/strict";
import { isFuller } from "../../ocr/findings.ts";
import { Affine } from "../../ocr/geometry.ts";
import { isBetweenGrounds } from "../../ocr/layout/edges.ts";
import { RectIndex } from "../../ocr/rect_index.ts";
import { carriedOn, onTheirRows, skippedIn } from "../../ocr/recut.ts";
import { keepText } from "../../ocr/sift.ts";
import { findUnread } from "../../ocr/unread.ts";

const SIZE = 20, PITCH = 16;

function layoutOf({ barriers = [], ...more } = {}) {
  return {
    letterHeight: SIZE,
    levelToPlane: Affine.scaling(1),
    plane: { width: 1000, height: 1000, toInput: Affine.scaling(1) },
    barriers: new RectIndex(barriers, SIZE),
    glyphs: [],
    drawn: true,
    ...more,
  };
}

const ink = (left, bottom, width = 10, height = SIZE) => (
  { left, top: bottom - height, right: left + width, bottom, dark: true }
);

function read(text, left, bottom, more) {
  const marks = [...text]
    .map((text, i) => ({
      ...ink(left + PITCH * i, bottom, PITCH),
      text,
      confidence: 1,
      alternatives: [],
    }))
    .filter(({ text }) => text !== " ");
  const found = ink(left, bottom, PITCH * text.length), baseline = [bottom, bottom];
  return { ...found, found, size: SIZE, baseline, marks, legibility: 1, print: 1, ...more };
}

Deno.test("a line is carried on over the ink beside it, as far as a rule", () => {
  const line = read("total", 100, 100);
  const unread = [ink(70, 100), ink(200, 92, 10, 8), ink(235, 100), ink(400, 100), ink(260, 140)];
  const ends = (layout) =>
    carriedOn(layout, [line], unread).map(({ left, right }) => [left, right]);
  assert.deepEqual(ends(layoutOf()), [[70, 245]]);
  assert.deepEqual(ends(layoutOf({ barriers: [ink(220, 130, 1, 60)] })), [[70, 210]]);
  assert.deepEqual(carriedOn(layoutOf(), [line], [ink(190, 100, 2, 2)]), []);
});

Deno.test("a reading that adds a sign wins, unless it loses a letter", () => {
  const wins = (text) => isFuller([read(text, 0, 40)], [read("count", 0, 40)]);
  assert.deepEqual(["count =", "count", "cont ==", "coumt ="].map(wins), [
    true,
    false,
    false,
    false,
  ]);
});

Deno.test("a cell that is off its row's baseline is cut again on it", () => {
  const word = read("Pears", 100, 100), cells = [read("2g", 300, 94), read("7", 400, 100)];
  const cuts = onTheirRows(layoutOf(), [word, ...cells], cells);
  assert.deepEqual(cuts.map(({ left, baseline }) => [left, baseline]), [[300, [100, 100]]]);
});

Deno.test("a character that the reader skipped in a clean line is listed as unread", () => {
  const line = read("cat   wc", 100, 100), bar = ink(170, 105, 2, 28);
  const layout = layoutOf({ glyphs: [ink(102, 100), bar] });
  assert.deepEqual(skippedIn(layout, [line]), [{ line, skipped: [bar] }]);
  assert.deepEqual(findUnread({ layout, strips: [line] }, [line], []), [bar]);
});

Deno.test("a cell that was not read is listed on a page without grain, and a stray shape is not", () => {
  const table = [read("Goods", 100, 40), read("Sent", 300, 40), read("Pears", 100, 80)];
  const strips = [...table, ...[300, 500].map((left) => read("x", left, 80, { legibility: 0 }))];
  const unread = (drawn) => findUnread({ layout: layoutOf({ drawn }), strips }, table, []);
  assert.deepEqual([unread(true).map(({ left }) => left), unread(false)], [[300], []]);
});

Deno.test("a bar at the edge of a scan is no text, though it is in line with some", () => {
  const count = (left) => {
    const strips = [read("harbour", 600, 100), read("|", left, 100, { found: ink(left, 100, 3) })];
    return keepText({ layout: layoutOf({ drawn: false }), strips }).length;
  };
  assert.deepEqual([count(800), count(975)], [2, 1]);
});

Deno.test("what has another ground above than below is the edge of a sheet, and is not listed", () => {
  const layout = layoutOf(), strips = [read("x".repeat(30), 100, 200, { legibility: 0 })];
  const count = (paperTop) => {
    const workspace = { bytes: () => new Uint8Array(1e6).fill(240).fill(170, 1000 * paperTop) };
    const isEdge = (area) => isBetweenGrounds(workspace, layout, area);
    return findUnread({ layout, strips }, [], [], { isEdge }).length;
  };
  assert.deepEqual([count(100), count(190)], [1, 0]);
});
