import assert from "node:assert/strict";
import { refuseUnreadable } from "../../document/checks/readable.ts";
import { withPlaceholders } from "../../document/unknown.ts";
import { check, UsageError } from "../../mod.ts";
import { pageOf } from "../support/built_pages.ts";

function verdict(page, kind, text, options) {
  const expectation = text instanceof RegExp ? { kind, pattern: text } : { kind, text };
  return check([Array.isArray(page) ? pageOf(page) : page], [expectation], options)[0];
}

/** What is there passes --expect and fails --reject, and the other way round. */
function assertSearch(lines, there, absent, options) {
  for (const text of [...there, ...absent]) {
    const holds = ["expect", "reject"].map((kind) => verdict(lines, kind, text, options).holds);
    assert.deepEqual(holds, there.includes(text) ? [true, false] : [false, true], text);
  }
}

Deno.test("check() matches a number only as a whole, and parts of words still", () => {
  assertSearch(
    ["Total: 100 items", "10 tests failed", "Sum 7.50, or $1,234.5 in all.", "Left -42 and .25"],
    ["Total: 100", "fail", "otal: 100 it", "7.50", "7.50,", "$1,234.5", "-42", "10 t", ".25"],
    ["Total: 10", "0 tests failed", "Sum 7", "Sum 7.", "Sum 7.5", "50", "$1", "234.5", "42", "25"],
  );
  assertSearch(["A-5 on 12.03.2024 at 9:30, 3rd. 8"], ["5", "2024", "30", "3", "8"], ["202", "0"]);
  assertSearch([["بلغ ١٢٫٥ و ۳۴۵", "arabic"]], ["١٢٫٥", "٣٤٥"], ["١٢", "۳۴"]);
  assertSearch(["100 or 10"], ["10"], ["1"]);
  assert.equal(verdict(["100 or 10"], "expect", "10").sighting.box.x, 80);
  const { sighting } = verdict(["Total: 100"], "expect", "Total: 10");
  assert.deepEqual([sighting.text, sighting.edits], ["Total: 100", 1]);
  assertSearch(["Total: 1000"], ["Total: 100"], ["Total: 10"], { tolerance: 1 });
});

Deno.test("check() fails either way where digits may be one number or several", () => {
  for (const [line, text] of [["Sum 10 000", "Sum 10"], ["v1.2.3", "v1.2"], ["10⁶ m", "10"]]) {
    assert(!verdict([line], "expect", text).holds && !verdict([line], "reject", text).holds, line);
    assert(verdict([line], "expect", line).holds, line);
  }
  assertSearch(["Sum 10   000", "Row 7", "250 g"], ["Sum 10", "Row 7"], []);
});

Deno.test("check() finds a word that is hyphenated at the end of a line", () => {
  const lines = ["the trans-", "action is well-", "known, pages 10-", "20 and so -", "on, re-do"];
  assertSearch(
    lines,
    ["transaction is", "trans- action", "well-known", "pages 10-20", "so - on"],
    ["pages 1020", "soon", "so -on", "redo", "thetrans"],
  );
  for (const pattern of [/\btransaction\b/, /well-known/, /trans- action/]) {
    assert(verdict(lines, "expect-regex", pattern).holds, pattern);
  }
  const { box } = verdict(lines, "expect-regex", /transaction/).sighting;
  assert.deepEqual(box, { x: 10, y: 10, width: 100, height: 50 });
});

Deno.test("check() finds text without spaces across a line break", () => {
  assertSearch(
    [["您的订单已", "chinese"], ["经发货，共12件𠮷", "chinese"], ["ภาษา", "thai"], [
      "ไทยน้ำ",
      "thai",
    ]],
    ["订单已经发货", "发货,共 12 件", "ภาษาไทย", "น้ำ", "𠮷"],
    ["订单发货", "共1", "นำ"],
  );
  assertSearch([["주문이 완료", "korean"], ["되었습니다", "korean"]], ["완료되었", "완료 되었"], [
    "주문이완료",
  ]);
  assert(verdict([["𠮷已", "chinese"], ["经", "chinese"]], "expect-regex", /已经/).holds);
});

Deno.test("check() counts characters, however they are encoded or typed", () => {
  assertSearch([["𠮷野家", "japanese"]], ["吉野家"], ["吉田家"], { tolerance: 1 });
  assertSearch(["Vie\u0323\u0302t “ofﬁce”…"], ["Việt", "Vie\u0302\u0323t", '"office"...'], ["Vie"]);
  assertSearch([["میخواهم کتاب", "arabic"]], ["\u200fمی\u200cخواهم", "كتاب"], ["باتک"]);
  assertSearch([["Ошибка оплаты", "cyrillic"]], ["Ошибки"], ["ошибки"], { tolerance: 1 });
});

Deno.test("check() finds the text of barcodes, each on its own", () => {
  const box = { x: 5, y: 6, width: 70, height: 80 };
  const barcodes = ["https://a.example/77", "PK44"].map((text) => ({ kind: "qr", text, box }));
  const page = pageOf(["Label"], { barcodes });
  assertSearch(page, ["a.example/77", "PK44"], ["PK4", "77 PK44", "Label https"]);
  assert.deepEqual(verdict(page, "expect-regex", /^PK\d+$/).sighting.box, box);
});

Deno.test("check() rejects text that a placeholder hides", () => {
  const page = withPlaceholders(pageOf(["Error"]), { certainty: 0.95, placeholder: "_" });
  assert(!verdict(page, "reject", "Error").holds && !verdict(page, "reject", "_").holds);
  assert(!verdict(page, "expect", "Error").holds);
});

Deno.test("check() says when a rejection holds on unread print or on nothing", () => {
  const unread = [{ x: 1, y: 2, width: 3, height: 4 }];
  const caveat = (page, kind = "reject") => verdict(page, kind, "Error").caveat;
  assert.equal(caveat([]), "no-text");
  assert.equal(caveat(pageOf(["Fine"], { unread })), "unread");
  assert.equal(caveat(pageOf(["Fine"], { unread: [] })), undefined);
  assert.equal(caveat(pageOf(["Error"], { unread })), undefined);
  assert.equal(caveat([], "expect"), undefined);
});

Deno.test("refuseUnreadable() refuses only what can never be found", () => {
  const refuse = (text, options = {}) => () => refuseUnreadable({ kind: "reject", text }, options);
  assert.throws(refuse("አማርኛ"), UsageError);
  assert.throws(refuse("Done ✅"), /cannot read "✅"/);
  assert.throws(refuse("Error 5", { characters: "0123456789" }), /leave out "Ero"/);
  assert.throws(refuse("Ошибка", { scripts: ["latin"] }), /in latin script/);
  refuse("Done ✅", { tolerance: 1 })();
  refuse("Gro\u0308ße\u00a0“ofﬁce”…\u200e")();
  refuse("1 – 2_", { characters: "12-", doubt: { certainty: 0, placeholder: "_" } })();
});
