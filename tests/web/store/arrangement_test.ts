import assert from "node:assert/strict";
import fc from "fast-check";
import { edited, isSame, numbered, undone } from "../../../web/store/arrangement.ts";

/** A letter is a page, a capital one is skipped, and a bar begins a document. */
function parse(text) {
  return text.match(/\|?\w/g).map((word) => ({
    id: word.at(-1).toLowerCase(),
    split: word[0] === "|" || undefined,
    skipped: /[A-Z]/.test(word) ? "chosen" : undefined,
  }));
}

function written(pages) {
  return pages.map(({ id, split, skipped }) =>
    (split ? "|" : "") + (skipped ? id.toUpperCase() : id)
  )
    .join("");
}

Deno.test("a border between documents keeps its place when pages move or go", () => {
  for (
    const [before, ids, edit, after] of [
      ["ab|cd", "c", { deleted: true }, "ab|d"],
      ["a|b|c", "b", { deleted: true }, "a|c"],
      ["ab|cd", "a", { before: "c" }, "b|acd"],
      ["ab|cd", "da", { after: "b" }, "bad|c"],
      ["ab|cd", "c", { by: -1 }, "abc|d"],
      ["ab|cd", "d", { by: -1 }, "ab|dc"],
      ["ab|cd", "b", { by: 1 }, "a|bcd"],
      ["abcde", "bc", { by: 1 }, "adbce"],
      ["ab|cd", "a", { by: -1 }, "ab|cd"],
      ["abc", "a", { position: 9 }, "bca"],
      ["abc", "ab", { before: "b" }, "abc"],
      ["aBc", "b", { skipped: false, split: true }, "a|bc"],
    ]
  ) assert.equal(written(edited(parse(before), { ...edit, ids: [...ids] })), after);
});

Deno.test("documents are numbered without those that are all skipped", () => {
  const numbers = numbered(parse("|Ab|C|DeFg")).map(({ document }) => document ?? "-");
  assert.equal(numbers.join(""), "-1--2-2");
});

Deno.test("an undo keeps what has been added, skipped and removed since", () => {
  const before = parse("ab|cd"), after = edited(before, { ids: ["c"], deleted: true });
  assert.equal(written(undone(parse("xB|dy"), before, after)), "xB|cdy");
});

Deno.test("no edit loses a page, and any run of them is undone exactly", () => {
  const all = [..."abcdef"], id = fc.constantFrom(...all);
  const edit = fc.tuple(
    fc.shuffledSubarray(all, { minLength: 1 }),
    fc.oneof(
      ...Object.entries({
        before: id,
        after: id,
        by: fc.constantFrom(1, -1),
        position: fc.nat(7),
        turn: fc.constant(90),
        skipped: fc.boolean(),
        split: fc.boolean(),
        deleted: fc.constant(true),
      }).map(([name, value]) => fc.record({ [name]: value })),
    ),
  );
  const idsOf = (pages) => pages.map(({ id }) => id).sort();
  fc.assert(
    fc.property(fc.array(edit), (edits) => {
      const states = [parse("ab|Cd|ef")];
      for (const [ids, change] of edits) {
        const pages = states.at(-1), next = edited(pages, { ...change, ids });
        const staying = idsOf(pages).filter((id) => !change.deleted || !ids.includes(id));
        assert.deepEqual(idsOf(next), staying);
        states.push(next);
      }
      for (let now = states.at(-1), i = states.length - 1; i > 0; i--) {
        now = undone(now, states[i - 1], states[i]);
        assert.ok(isSame(now, states[i - 1]));
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
