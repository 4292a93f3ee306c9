import assert from "node:assert/strict";
import { nearestMatch } from "../../document/checks/nearest_match.ts";
import { ROOT, runPlaten } from "../support/platen.ts";

/** The most characters in a thousand that may be wrong. */
const LIMITS = {
  "letter.png": 1,
  "columns.tif": 2,
  "european.jpg": 5,
  "receipt.jpg": 10,
  "screen.png": 4,
};

const flat = (text) => text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replace(/\s+/g, " ").trim();

for (const [name, limit] of Object.entries(LIMITS)) {
  Deno.test(`fixtures/${name} is read with at most ${limit} errors in 1000`, async () => {
    const path = `${ROOT}/fixtures/${name}`, text = flat((await runPlaten(["ocr", path])).stdout);
    const truth = flat(Deno.readTextFileSync(path.replace(/\.\w+$/, ".gt.txt")));
    const { start, end, edits } = nearestMatch(text, truth),
      errors = edits + text.length - (end - start);
    assert(errors <= limit * truth.length / 1000, `${errors} errors in ${truth.length}: ${text}`);
  });
}
