/** What becomes of strips once they are read: kept, replaced, listed as unread, and put into lines. */

import assert from "node:assert/strict";
import { assemble } from "../../ocr/assemble.ts";
import { Findings } from "../../ocr/findings.ts";
import { Affine } from "../../ocr/geometry.ts";
import { keepText } from "../../ocr/sift.ts";
import { findUnread } from "../../ocr/unread.ts";
import { acrossColumns } from "../../ocr/vertical.ts";

const SIZE = 20, PITCH = 14;

function layoutAt(scale = 1) {
  const plane = { toInput: Affine.scaling(1 / scale) };
  return { letterHeight: SIZE * scale, levelToPlane: Affine.scaling(1), plane };
}

const layout = layoutAt();

function read(text, left, bottom, { scale = 1, alternatives = [], ...more } = {}) {
  const place = (from, to) => ({
    left: scale * (left + PITCH * from),
    right: scale * (left + PITCH * to),
    top: scale * (bottom - SIZE),
    bottom: scale * bottom,
  });
  const marks = [...text].map((letter, i) => ({
    ...place(i, i + 1),
    text: letter,
    confidence: 1,
    alternatives,
    startsWord: i === 0 || text[i - 1] === " ",
  })).filter((mark) => mark.text !== " ");
  const found = place(0, text.length), baseline = [found.bottom, found.bottom];
  return { ...found, found, size: scale * SIZE, baseline, marks, legibility: 1, print: 1, ...more };
}

const textsOf = (strips) =>
  strips.toSorted((a, b) => a.top - b.top || a.left - b.left)
    .map(({ marks }) => marks.map(({ text }) => text).join(""));
const kept = (...strips) => textsOf(keepText({ layout, strips }));
const TABLE = [read("Goods", 0, 40), read("Sent", 200, 40), read("Pears", 0, 80)];

Deno.test("a word is kept by its legibility", () => {
  const [good, bad] = [0.6, 0.4].map((legibility) => read("word", 0, 40, { legibility }));
  assert.deepEqual([kept(good), kept(bad)], [["word"], []]);
});

Deno.test("a doubtful character is text in line with a row and a column, and not elsewhere", () => {
  const doubtful = { legibility: 0.2 };
  assert.equal(kept(...TABLE, read("7", 200, 80, doubtful)).at(-1), "7");
  assert.equal(kept(...TABLE, read("7", 300, 80, doubtful)).at(-1), "Pears");
});

Deno.test("a lone O in a column of numbers is a zero", () => {
  const letter = read("O", 200, 80, { alternatives: [{ text: "0", confidence: 0.3 }] });
  assert.equal(kept(...TABLE, letter, read("12", 200, 120))[3], "0");
  assert.equal(kept(...TABLE, letter, read("B", 200, 120))[3], "O");
});

Deno.test("a page number is kept, and the same shape amid a picture is not", () => {
  const number = read("7", 500, 900), blot = read("mm", 520, 920, { legibility: 0 });
  assert.equal(kept(...TABLE, number).at(-1), "7");
  assert.equal(kept(...TABLE, number, blot).at(-1), "Pears");
  assert.deepEqual(kept(number), ["7"]);
});

Deno.test("tilted lines are no rivals, though their rectangles overlap", () => {
  const tilted = (text, bottom) => {
    const strip = read(text, 0, bottom);
    return { ...strip, bottom: bottom + 25, baseline: [bottom, bottom + 25] };
  };
  assert.deepEqual(kept(tilted("first", 40), tilted("second", 64)), ["first", "second"]);
});

Deno.test("a brace on a line of its own is kept under text", () => {
  assert.deepEqual(kept(read("return", 60, 40), read("}", 0, 76)), ["return", "}"]);
});

Deno.test("a second view replaces a worse reading, leaves an equal one, and adds what is new", () => {
  const findings = new Findings({ layout, strips: [read("ark", 14, 40), read("Ride", 0, 80)] });
  const strips = [["Park", 40], ["Hide", 80], ["only", 120]]
    .map(([text, bottom]) => read(text, 0, bottom, { scale: 2 }));
  findings.add({ layout: layoutAt(2), strips });
  assert.deepEqual(textsOf(findings.level()), ["Park", "Ride", "only"]);
  assert.equal(findings.level().at(-1).marks.at(-1).right, 4 * PITCH);
});

Deno.test("a paragraph that was not read is one box, and a stray word or a blot is none", () => {
  const illegible = (left, bottom, length, print = 1) =>
    read("x".repeat(length), left, bottom, { legibility: 0, print });
  const strips = [
    ...[illegible(0, 100, 30), illegible(0, 135, 20)],
    ...[illegible(600, 400, 6), illegible(0, 700, 40, 0.1)],
  ];
  assert.deepEqual(findUnread({ layout, strips }, [], []), [
    { left: 0, top: 74, right: 420, bottom: 141 },
  ]);
  const readLater = [read("x".repeat(30), 0, 100), read("x".repeat(20), 0, 135)];
  assert.deepEqual(findUnread({ layout, strips }, readLater, []), []);
});

const lineOf = (...strips) => assemble([[strips]], layout, { width: 999, height: 999 })[0].lines[0];

Deno.test("a line from right to left comes in logical order, with its script", () => {
  const line = lineOf(
    read("12 דג", 0, 40, { script: "hebrew" }),
    read("בא", 200, 40, {
      script: "hebrew",
    }),
  );
  assert.deepEqual([line.text, line.script], ["אב גד 12", "hebrew"]);
});

Deno.test("a space in letter-spaced type must be wider than the gaps between its letters", () => {
  const strip = read("A B C  D", 0, 40);
  strip.marks[1].startsWord = false;
  assert.equal(lineOf(strip).text, "ABC D");
});

Deno.test("strips of a script without spaces are joined, unless they are far apart", () => {
  const [a, b, c] = [0, 45, 300].map((left) => read("中文", left, 40, { script: "chinese" }));
  assert.equal(lineOf(a, b, c).text, "中文中文 中文");
});

Deno.test("Chinese is taken for vertical where its characters are closer down than across", () => {
  const grid = (across, down) =>
    [0, 1, 2].flatMap((row) =>
      [0, 1, 2].map((column) => read("中", across * column, down * row, { script: "chinese" }))
    );
  const vertical = (strips) => acrossColumns(strips, strips, SIZE).length;
  assert.deepEqual([vertical(grid(46, 29)), vertical(grid(29, 46))], [9, 0]);
});

Deno.test("a tiny word among many blots is chance, unless it is as legible as a caption", () => {
  const blots = Array.from({ length: 40 }, (_, i) => read("x", 40 * i, 400, { legibility: 0 }));
  const tiny = read("0050", 0, 40, { scale: 0.3, legibility: 0.6 });
  assert.deepEqual(kept(tiny), ["0050"]);
  assert.deepEqual(kept(tiny, ...blots), []);
  assert.deepEqual(kept(tiny, read("EXIT", 0, 80), ...blots), ["EXIT"]);
  assert.deepEqual(kept(read("Retry", 0, 40, { scale: 0.3 }), ...blots), ["Retry"]);
});

Deno.test("a word that was overruled by its page is listed however short, unless another look read it", () => {
  const word = read("EXIT", 0, 40, { legibility: 0 }), overruled = { ...word, isOverruled: true };
  assert.equal(findUnread({ layout, strips: [word] }, [], []).length, 0);
  assert.equal(findUnread({ layout, strips: [overruled] }, [], []).length, 1);
  assert.equal(findUnread({ layout, strips: [overruled] }, [read("EXIT", 0, 40)], []).length, 0);
});
