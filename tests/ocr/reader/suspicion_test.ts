import assert from "node:assert/strict";
import { mayBeForeign } from "../../../ocr/reader/suspicion.ts";

const verdicts = (least, doubt = 0) => ({ least, mean: 0.95, doubt });

Deno.test("the recogniser settles a worn letter, but not one that the scout found illegible", () => {
  assert(!mayBeForeign(verdicts(0.6), verdicts(0.95)));
  assert(!mayBeForeign(verdicts(0.9, 0.1), verdicts(0.95)));
  assert(mayBeForeign(verdicts(0.6), verdicts(0.6)));
  assert(mayBeForeign(verdicts(0.9, 0.1), verdicts(0.9, 0.1)));
  assert(mayBeForeign(verdicts(0.1), verdicts(0.95)));
});
