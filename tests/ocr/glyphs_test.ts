/** The stages of page analysis that take pixels, on pictures made of rectangles. */

import assert from "node:assert/strict";
import binary from "../../ocr/kernels/kernels.wasm" with { type: "bytes" };
import { createMemory, Workspace } from "../../ocr/kernels/workspace.ts";
import { findComponents } from "../../ocr/layout/components.ts";
import { contentsOf } from "../../ocr/layout/contents.ts";
import { findScreens } from "../../ocr/layout/descreen.ts";
import { findGlyphs } from "../../ocr/layout/glyphs.ts";
import { Cuts } from "../../ocr/layout/pictures.ts";
import { findThresholds } from "../../ocr/layout/threshold.ts";
import { planeFromRaster } from "../../ocr/plane.ts";

const workspace = new Workspace(new WebAssembly.Module(binary), createMemory());
const WIDTH = 400, HEIGHT = 200, MARGIN = 16;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).flat();

/** The boxes of an H that is 14 by 20, and of an O with its counter. */
const h = (
  x,
  y,
  grey = 0,
) => [[x, y, 3, 20, grey], [x + 11, y, 3, 20, grey], [x, y + 9, 14, 3, grey]];
const o = (x, y) => [[x, y, 14, 20, 0], [x + 3, y + 3, 8, 14, 255]];

function analysed(boxes, dust) {
  const data = new Uint8Array(WIDTH * HEIGHT).fill(255);
  for (const [x, y, width, height, grey] of boxes) {
    for (let row = y; row < y + height; row++) {
      data.fill(grey, row * WIDTH + x, row * WIDTH + x + width);
    }
  }
  const plane = planeFromRaster(workspace, {
    width: WIDTH,
    height: HEIGHT,
    channels: 1,
    depth: 8,
    data,
  });
  const thresholds = findThresholds(workspace, plane);
  const components = findComponents(workspace, plane, thresholds);
  const screens = findScreens(workspace, plane, components);
  const contents = contentsOf(workspace, components);
  return {
    thresholds,
    screens,
    ...findGlyphs(workspace, plane, thresholds, components, contents, dust),
  };
}

const leftsOf = ({ glyphs }) => glyphs.map(({ left }) => left - MARGIN).sort((a, b) => a - b);

Deno.test("letters are glyphs and give the letter height; counters and dust are none", () => {
  const boxes = [...h(20, 20), ...o(40, 20), ...h(60, 20), [80, 37, 3, 3, 0], [200, 100, 1, 1, 0]];
  const print = analysed(boxes);
  assert.deepEqual([print.letterHeight, leftsOf(print)], [20, [20, 40, 60, 80]]);
  assert.deepEqual(leftsOf(analysed(boxes, 0)), [20, 40, 60, 80, 200]);
  assert.deepEqual(leftsOf(analysed(boxes, 10)), [20, 40, 60]);
});

Deno.test("light letters on a dark panel are glyphs, and the panel is none", () => {
  const { glyphs } = analysed([[20, 20, 200, 50, 0], ...times(4, (i) => h(40 + 20 * i, 35, 255))]);
  assert.deepEqual(glyphs.map(({ dark }) => dark), [false, false, false, false]);
});

Deno.test("a page that is mostly dark has light ink", () => {
  const letters = (grey) => times(12, (i) => h(20 + 20 * i, 35, grey));
  assert.equal(analysed([[0, 0, WIDTH, HEIGHT, 0], ...letters(255)]).thresholds.lightInk, true);
  assert.equal(analysed(letters(0)).thresholds.lightInk, false);
});

Deno.test("letters are freed from the line that they stand on, and an upright line is a rule", () => {
  const free = times(6, (i) => h(20 + 20 * i, 120)), touching = times(3, (i) => h(20 + 30 * i, 20));
  const { glyphs, rules } = analysed([...free, ...touching, [10, 40, 200, 2, 0], [
    300,
    10,
    2,
    150,
    0,
  ]]);
  assert.deepEqual(leftsOf({ glyphs: glyphs.filter(({ freed }) => freed) }), [20, 50, 80]);
  assert(
    rules.length > 0 && rules.every(({ left, length }) => left === 300 + MARGIN && length === 150),
  );
});

Deno.test("a field of dots is a screen, and a row of stops is none", () => {
  const dots = (rows) =>
    times(20 * rows, (i) => [[40 + i % 20 * 5, 40 + (i / 20 | 0) * 5, 2, 2, 0]]);
  assert(analysed(dots(20)).screens.length >= 36);
  assert.equal(analysed(dots(1)).screens.length, 0);
});

Deno.test("a place of a picture is cut once, unless it is found longer, higher or in the other colour", () => {
  const place = { left: 100, top: 50, right: 300, bottom: 70 };
  const cuts = new Cuts({ strips: [{ ...place, dark: true }] });
  assert(!cuts.add({ ...place, left: 140, top: 51 }, true));
  for (const [other, dark] of [[{ right: 320 }, true], [{ top: 44 }, true], [{}, false]]) {
    assert(cuts.add({ ...place, ...other }, dark));
    assert(!cuts.add({ ...place, ...other }, dark));
  }
});
