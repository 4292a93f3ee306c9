import assert from "node:assert/strict";
import { MEASURES, normalised, percentWrong } from "../../tools/bench/_scoring.ts";

Deno.test("normalised() leaves only what a reader can get wrong", () => {
  assert.equal(normalised("“Über-\n  all” —  ﬁne !\f"), '"Überall" - fine!');
});

Deno.test("each measure of accuracy counts its own kind of error", () => {
  const scores = Object.values(MEASURES).map((measure) =>
    measure("Pay 7𠮷, pay now", "pay 7 𠮷 pay")
  );
  assert.deepEqual(
    scores.map(({ wrong, total }) => `${wrong}/${total}`),
    ["7/15", "5/12", "6/8", "4/8", "6/8", "2/4"],
  );
  assert.equal(percentWrong([{ wrong: 1, total: 10 }, { wrong: 0, total: 40 }]), 2);
});
