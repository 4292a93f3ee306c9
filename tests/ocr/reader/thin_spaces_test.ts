import assert from "node:assert/strict";
import { withoutThinSpaces } from "../../../ocr/reader/thin_spaces.ts";
import { marksFor, textOf } from "./marks.ts";

Deno.test("a space before a comma goes if it is thinner than the word spaces, and only then", () => {
  const typed = marksFor("or , we see it so");
  const printed = typed.with(2, { ...typed[2], left: 24, right: 27 });
  assert.equal(textOf(withoutThinSpaces(printed)), "or, we see it so");
  assert.equal(textOf(withoutThinSpaces(typed)), "or , we see it so");
});
