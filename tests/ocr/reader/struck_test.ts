import assert from "node:assert/strict";
import { FRAME_STEP, probabilityAt } from "../../../ocr/reader/frames.ts";
import { doubtStruckLetters } from "../../../ocr/reader/struck.ts";

Deno.test("a struck o may be an e, and one that is not struck may not", () => {
  const [e, o, x] = [2, 3, 4], frames = new Float32Array(2 * FRAME_STEP);
  for (const at of [0, FRAME_STEP]) frames.set([o, 0.98, x, 0.015, e, 0.005], at);
  doubtStruckLetters(frames, (frame) => frame === 0 ? 3 : -3, { classes: [..." eox"] });
  const chances = (frame) => [o, e, x].map((one) => probabilityAt(frames, frame, one).toFixed(3));
  assert.deepEqual(chances(0), ["0.833", "0.152", "0.015"]);
  assert.deepEqual([frames[0], frames[2], frames[4]], [o, e, x]);
  assert.deepEqual(chances(1), ["0.980", "0.005", "0.015"]);
});
