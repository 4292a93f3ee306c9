import assert from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../../base/errors.ts";
import { decodeText } from "../../base/text_file.ts";
import { expandCharacterSet } from "../../cli/ocr/settings.ts";
import { nearestMatch } from "../../document/checks/nearest_match.ts";
import { formatEntry, parseList } from "../../document/glyph_database.ts";

function distance(a, b) {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const above = row;
    row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(above[j] + (a[i] !== b[j]), above[j + 1] + 1, row[j] + 1));
    }
  }
  return row.at(-1);
}

Deno.test("nearestMatch() finds a stretch that no other beats", () => {
  const text = (maxLength) => fc.string({ unit: fc.constantFrom("a", "b", "c"), maxLength });
  const property = fc.property(text(12), text(5), (haystack, wanted) => {
    const { start, end, edits } = nearestMatch(haystack, wanted);
    assert.equal(distance(haystack.slice(start, end), wanted), edits);
    for (let from = 0; from <= haystack.length; from++) {
      for (let to = from; to <= haystack.length; to++) {
        assert(distance(haystack.slice(from, to), wanted) >= edits);
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

Deno.test("any one-line text survives the glyph list", () => {
  const property = fc.property(fc.string({ unit: "grapheme", minLength: 1 }), (text) => {
    assert.deepEqual(parseList(formatEntry({ file: "g.pbm", text }), "db.lst"), [{
      file: "g.pbm",
      text,
    }]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

Deno.test("any glyph list gives entries or names the faulty line", () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(...'a0f "#\r\n\tx') }), (list) => {
    try {
      assert(parseList(list, "db.lst").every(({ file, text }) => file && text));
    } catch (error) {
      assert(error instanceof InputError && /^db.lst, line \d+: /.test(error.message), error);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  const texts = parseList('# note\r\n\r\na.pbm 0x20AC\r\nb.pbm\t"a b" \r\nc.pbm é\r\n', "db.lst")
    .map(({ text }) => text);
  assert.deepEqual(texts, ["€", "a b", "é"]);
});

Deno.test("text files are read as Windows and old editors save them", () => {
  for (
    const bytes of [[0xef, 0xbb, 0xbf, 0xc3, 0xa9], [0xff, 0xfe, 0xe9, 0], [0xfe, 0xff, 0, 0xe9], [
      0xe9,
    ]]
  ) {
    assert.equal(decodeText(Uint8Array.from(bytes)), "é");
  }
});

Deno.test("a character set has ranges, and two ways to a minus sign", () => {
  assert.deepEqual(["0-3A-Cx", "0123--", "-a-c", "0-2--.", ""].map(expandCharacterSet), [
    "0123ABCx",
    "0123-",
    "-abc",
    "012-.",
    "",
  ]);
});
