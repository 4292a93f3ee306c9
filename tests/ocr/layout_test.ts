/** The stages of page analysis that take rectangles, each on its own. */

import assert from "node:assert/strict";
import fc from "fast-check";
import { Affine, fromLeft, middleOf } from "../../ocr/geometry.ts";
import binary from "../../ocr/kernels/kernels.wasm" with { type: "bytes" };
import { createMemory, Workspace } from "../../ocr/kernels/workspace.ts";
import { findSlants } from "../../ocr/layout/directions.ts";
import { findLeaders } from "../../ocr/layout/leaders.ts";
import { withPartsJoined } from "../../ocr/layout/parts.ts";
import { arrange } from "../../ocr/layout/reading_order.ts";
import { estimateSkew } from "../../ocr/layout/skew.ts";
import { findStrips } from "../../ocr/layout/strips.ts";

const workspace = new Workspace(new WebAssembly.Module(binary), createMemory());

const X_HEIGHT = 20, CAPITAL = 28, PITCH = 18, letterHeight = 22;
const SHAPES = { x: [X_HEIGHT, 0], H: [CAPITAL, 0], p: [X_HEIGHT, 8], "{": [29, 8], ".": [4, 0] };

/** Glyphs in the shapes of the letters x, H and p, a brace and a stop. */
function typeset(text, left, baseline, more = {}) {
  return [...text].flatMap((letter, i) => {
    if (letter === " ") return [];
    const [rise, drop] = SHAPES[letter], width = letter === "." ? 4 : letter === "{" ? 9 : 15;
    const x = left + i * PITCH, rect = { left: x, right: x + width };
    return { ...rect, top: baseline - rise, bottom: baseline + drop, dark: true, ...more };
  });
}

const PROSE = "Hxxp xHx xxxHx pxx xxHxx xpxH xxx";
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).flat();
const stripsOf = (glyphs, rules = []) =>
  findStrips({ glyphs, rules, letterHeight }).sort((a, b) => a.top - b.top || a.left - b.left);

function turned(glyphs, degrees) {
  const turn = Affine.rotation(degrees);
  return glyphs.map((glyph) => ({ ...glyph, ...turn.bounds(glyph) }));
}

for (const degrees of [-11, 0.75, 4]) {
  Deno.test(`estimateSkew() recovers a tilt of ${degrees} degrees to within 0.1`, () => {
    const glyphs = turned(times(12, (row) => typeset(PROSE + PROSE, 0, 50 * row)), degrees);
    const skew = estimateSkew(workspace, { glyphs, letterHeight });
    assert(Math.abs(skew.degrees - degrees) < 0.1 && skew.confidence > 0.3, JSON.stringify(skew));
  });
}

Deno.test("estimateSkew() has no confidence in a few letters", () => {
  const glyphs = turned(typeset("Hxxx", 0, 0), 5);
  assert.equal(estimateSkew(workspace, { glyphs, letterHeight }).confidence, 0);
});

Deno.test("estimateSkew() finds a very long table level", () => {
  const glyphs = times(1100, (row) => typeset("HHHHH    Hxxx xxxx    HHH HH    Hxx", 0, 60 * row));
  assert.equal(estimateSkew(workspace, { glyphs, letterHeight }).degrees, 0);
});

Deno.test("fromLeft() is a stable sort by whole pixels", () => {
  const property = fc.property(fc.array(fc.integer({ min: -400, max: 400 })), (quarters) => {
    const items = quarters.map((quarter, i) => ({ left: quarter / 4, i }));
    assert.deepEqual(
      fromLeft(items),
      items.toSorted((a, b) => Math.floor(a.left) - Math.floor(b.left)),
    );
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("a line is one strip, with the height of its capitals and its baseline", () => {
  const [strip, ...rest] = stripsOf(typeset(PROSE, 100, 200));
  assert.deepEqual([strip.size, strip.bottom, strip.left, rest], [CAPITAL, 200, 100, []]);
});

Deno.test("the baseline is found where most letters hang under it", () => {
  assert.equal(stripsOf(typeset("pHppx pxppH ppxpH pppx", 0, 200))[0].bottom, 200);
});

Deno.test("bars and descenders at the start of a line do not tilt it", () => {
  const [{ baseline }] = stripsOf(typeset("x p {{ x {{ xxHHxx", 0, 200));
  assert.deepEqual([...new Set(baseline)], [200]);
});

Deno.test("a lone brace takes the height and the baseline of the lines around it", () => {
  const [, brace] = stripsOf([...typeset(PROSE, 0, 100), ...typeset("{", 40, 160)]);
  assert.equal(brace.size, CAPITAL);
  assert(Math.abs(brace.bottom - 160) < 2, `${brace.bottom}`);
});

Deno.test("an upright rule parts a line where a space as wide does not", () => {
  const glyphs = [...typeset("Hxxpx", 0, 100), ...typeset("xxHxx", 105, 100)];
  const rule = { left: 95, right: 97, top: 60, bottom: 120, length: 400 };
  assert.deepEqual([stripsOf(glyphs).length, stripsOf(glyphs, [rule]).length], [1, 2]);
});

Deno.test("the grain of the paper does not lengthen a line", () => {
  const line = typeset(PROSE, 0, 100),
    grain = typeset(" . . .", line.at(-1).right, 95, {
      faint: true,
    });
  assert.equal(stripsOf([...line, ...grain])[0].right, line.at(-1).right);
});

Deno.test("findLeaders() takes a row of dots, and leaves an ellipsis and a version number", () => {
  const leadersIn = (text) => findLeaders(typeset(text, 0, 100), letterHeight);
  const { leaders, rest } = leadersIn(`Hxxx ${".".repeat(20)} HH`);
  assert.deepEqual([leaders.length, rest.length], [1, 6]);
  assert.equal(leadersIn(`Hxxx ${". ".repeat(10)} HH`).leaders.length, 1);
  assert.deepEqual(leadersIn("Hxxx . . . . xxx").leaders, []);
  assert.deepEqual(leadersIn("H.H.H.H.H.H.H.H.H.H").leaders, []);
});

for (const [degrees, wanted] of [[90, -90], [-90, -90], [-45, -45], [30, 30]]) {
  Deno.test(`findSlants() finds a word that is turned by ${degrees} degrees`, () => {
    const glyphs = turned(typeset("Hxxxxpxx", 300, 300), degrees);
    const [slant, ...rest] = findSlants(glyphs, letterHeight);
    assert.deepEqual([slant.degrees, slant.glyphs.length, rest], [wanted, 8, []]);
  });
}

function placed(name, left, width, bottom) {
  return {
    name,
    left,
    right: left + width,
    top: bottom - 20,
    bottom,
    size: 20,
    baseline: [bottom],
  };
}

const linesIn = (items, options) =>
  arrange(items, options).flat().map((line) => line.map(({ name }) => name).join(" "));
const twoColumns = (rows, gap, lean = 0) =>
  times(rows, (row) => [
    placed(`a${row}`, lean * row, 400, 36 * row),
    placed(`b${row}`, lean * row + 400 + gap, 400, 36 * row),
  ]);
const column = (name, rows) => times(rows, (row) => name + row);

Deno.test("columns are ordered from the left, or from the right", () => {
  const [a, b] = [column("a", 8), column("b", 8)];
  assert.deepEqual(linesIn(twoColumns(8, 40)), [...a, ...b]);
  assert.deepEqual(linesIn(twoColumns(8, 40), { rightToLeft: true }), [...b, ...a]);
});

Deno.test("a rule makes a gutter of a gap that is too narrow for one", () => {
  const items = twoColumns(4, 14);
  const rules = [{ left: 406, right: 408, top: -30, bottom: 130, length: 160 }];
  assert.equal(linesIn(items)[0], "a0 b0");
  assert.deepEqual(linesIn(items, { rules }), [...column("a", 4), ...column("b", 4)]);
});

Deno.test("a gutter that leans still parts its columns", () => {
  assert.deepEqual(linesIn(twoColumns(60, 40, 1)), [...column("a", 60), ...column("b", 60)]);
});

Deno.test("a caption is read after the column that flows past its picture", () => {
  const prose = times(20, (row) => placed(`b${row}`, 440, 400, 36 * row));
  const caption = { ...placed("caption", 100, 200, 590), size: 14, top: 576 };
  assert.deepEqual(linesIn([caption, ...prose]), [...column("b", 20), "caption"]);
});

Deno.test("a table of wide cells is read row by row", () => {
  assert.deepEqual(linesIn(twoColumns(10, 350)), times(10, (row) => `a${row} b${row}`));
});

Deno.test("thousands of scattered labels are each ordered once, from the top down", () => {
  const items = times(3000, (i) => placed(`${i}`, i * 0.618034 % 1 * 3000, 60, 25 * i));
  const levels = arrange(items).flat(2).map((item) => middleOf(item).y);
  assert.deepEqual(levels, items.map((item) => middleOf(item).y));
});

Deno.test("characters in an upper and a lower part make one strip, sized as Latin capitals", () => {
  const parts = times(8, (i) =>
    [[60, 78], [82, 98]].map(([top, bottom]) => (
      { left: 42 * i, right: 42 * i + 36, top, bottom, dark: true }
    )));
  parts.push({ left: 164, right: 166, top: 60, bottom: 98, dark: true });
  const [{ size, bottom }, ...rest] = stripsOf(withPartsJoined(parts, letterHeight));
  assert(Math.abs(size - 30) < 1 && Math.abs(bottom - 94) < 1 && rest.length === 0);
});

Deno.test("the letters of two closely set lines are not put together", () => {
  const glyphs = [...typeset("pppppp", 0, 100), ...typeset("HHHHHH", 0, 138)];
  glyphs.push({ left: 0, right: 30, top: 152, bottom: 172, dark: true });
  assert.deepEqual(withPartsJoined(glyphs, letterHeight), glyphs);
});
