import assert from "node:assert/strict";
import fc from "fast-check";
import { collate, sheetsOf } from "../../job/feeder/collate.ts";

Deno.test("sheetsOf() pairs the sides, and leaves no page out when the counts differ", () => {
  assert.deepEqual(sheetsOf([1, 2, 3], [], 2), [[1, 2], [3]]);
  assert.deepEqual(sheetsOf([1, 3, 5], [6, 4], 1), [[1], [3, 4], [5, 6]]);
  assert.deepEqual(sheetsOf([1], [4, 2], 1), [[1, 2], [4]]);
});

Deno.test("collate() puts every page either in a document or among the dropped, in order", () => {
  const page = fc.record({ blank: fc.boolean(), separator: fc.boolean() });
  const stack = fc.array(fc.array(page, { minLength: 1, maxLength: 2 }));
  const collation = fc.record({ skipBlank: fc.boolean(), splitOnBlank: fc.boolean() });
  const property = fc.property(stack, collation, (sheets, options) => {
    const { documents, dropped } = collate(sheets, options), all = documents.flat();
    assert(all.every(({ separator }) => !separator) && documents.every(({ length }) => length));
    for (const { page, number } of dropped) all.splice(number - 1, 0, page);
    assert(
      all.length === sheets.flat().length && sheets.flat().every((page, i) => page === all[i]),
    );
  });
  fc.assert(property, { seed: 1 });
});
