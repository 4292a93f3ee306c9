import assert from "node:assert/strict";
import { withoutDoubles } from "../../../ocr/reader/doubles.ts";
import { marksFor, textOf } from "./marks.ts";

Deno.test("two touching letters are one if they are no wider than one", () => {
  const touching = marksFor("good bedd").map((mark) => ({ ...mark, right: mark.right + 1 }));
  const halved = touching.with(6, { ...touching[6], right: 75 })
    .with(7, { ...touching[7], left: 75, right: 80 });
  assert.equal(textOf(withoutDoubles(touching)), "good bedd");
  assert.equal(textOf(withoutDoubles(halved)), "good bed");
});
