import assert from "node:assert/strict";
import { withSpacesByPitch } from "../../../ocr/reader/pitch.ts";
import { marksFor, textOf } from "./marks.ts";

/** With a space that is not there before each of these characters. */
function misread(text, signs) {
  return marksFor(text).map((mark) =>
    signs.includes(mark.text) ? { ...mark, startsWord: true } : mark
  );
}

Deno.test("on a grid, only an empty cell is a space", () => {
  const text = "def bridge(rows): x";
  assert.equal(textOf(withSpacesByPitch(misread(text, "(:"))), text);
});

Deno.test("type that is off the grid keeps its spaces", () => {
  const marks = misread("bridge(rows)", "(")
    .map((mark, i) => i < 6 ? mark : { ...mark, left: mark.left + 5, right: mark.right + 5 });
  assert.equal(textOf(withSpacesByPitch(marks)), "bridge (rows)");
});

Deno.test("on a long grid, no space stands between two letters in neighbouring cells", () => {
  const text = "X121407575UTB1840770F4569030<<QZ";
  assert.equal(textOf(withSpacesByPitch(misread(text, "FQ"))), text);
});
