import assert from "node:assert/strict";
import { withCaseByWord, withZerosByWidth } from "../../../ocr/reader/look_alikes.ts";
import { marksFor, textOf } from "./marks.ts";

/** In proportional type, where the O is this wide and a digit 9. */
function withO(text, width) {
  let pen = 0;
  return marksFor(text).map((mark) => {
    const left = pen, right = left + ({ O: width, L: 5, W: 16 }[mark.text] ?? 9);
    pen = right + 1;
    return { ...mark, left, right };
  });
}

Deno.test("an O beside a digit is a zero if it is as narrow as one, and says that it was a choice", () => {
  const marks = withZerosByWidth(withO("WNLO4RABN8070", 9));
  assert.equal(textOf(marks), "WNL04RABN8070");
  assert.equal(marks[3].alternatives[0].text, "O");
  assert(marks[3].confidence < 0.9);
  assert.equal(textOf(withZerosByWidth(withO("WNLO4RABN8070", 11))), "WNLO4RABN8070");
});

Deno.test("an O stays in a word, and in type of fixed pitch", () => {
  assert.equal(textOf(withZerosByWidth(withO("WLOW LOGO 8070", 9))), "WLOW LOGO 8070");
  assert.equal(textOf(withZerosByWidth(marksFor("WNLO4RABN8070"))), "WNLO4RABN8070");
});

Deno.test("a capital that is as low as the small letters of its word is a small one", () => {
  const marks = marksFor("ACCount Sea SOS We").map((mark, i) =>
    i === 0 || i === 7 ? { ...mark, top: -4 } : mark
  );
  assert.equal(textOf(withCaseByWord(marks)), "Account Sea SOS We");
});

Deno.test("a tall first letter is a capital in a word that stands alone, and only there", () => {
  const tall = (text) => marksFor(text).map((mark, i) => i === 0 ? { ...mark, top: -4 } : mark);
  assert.equal(textOf(withCaseByWord(tall("village"))), "Village");
  assert.equal(textOf(withCaseByWord(tall("village green"))), "village green");
});
