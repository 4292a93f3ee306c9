import assert from "node:assert/strict";
import fc from "fast-check";
import { toLogicalOrder } from "../../ocr/bidi.ts";
import { visualItems } from "../support/bidi.ts";

function readBack(text, rightToLeft) {
  const seen = visualItems(text, rightToLeft);
  return toLogicalOrder(seen, { rightToLeft }).map(({ text }) => text).join("");
}

Deno.test("toLogicalOrder() gives back right-to-left lines as they were typed", () => {
  for (
    const line of [
      "שלום עולם.",
      "שָׁלוֹם עוֹלָם",
      "המחיר הוא 1,234.50 ₪ (כולל 17% מס)",
      "בשנת 1948-1949, ב-15 במאי",
      "התקן את Windows 11 Pro עכשיו!",
      "כתבו אל info@example.com, או [אל 03-5551234].",
      "ארגון הבריאות (World Health Organization) 2020 הודיע",
      "הקובץ report (final) נשמר",
      "1. סעיף ראשון",
      "لا سلام ولا كلام؟",
      "المادة ١٢: بلغ ٣٫٥٪ من ١٬٢٠٠ دينار",
      "بتاريخ 2024-01-15 بنسبة 50% و 12:30",
      "قال «مرحبا» ثم (ذهب {بعيدا})",
      "هاتف بسعة 64 GB وشبكة 5G فقط",
      "برنامج Linux ٢٤ مرة",
      "در سال ۱۴۰۲/۰۵/۱۷ حدود ۲۵٪ بود",
      "مُحَمَّدٌ < أحمد",
      "",
    ]
  ) assert.equal(readBack(line, true), line);
});

Deno.test("toLogicalOrder() turns only the right-to-left runs of a left-to-right line", () => {
  for (
    const line of [
      "Plain text (with 1-2 brackets), 50%.",
      "Привет, 世界 (1)",
      "He said שלום עולם, and left.",
      "See (פרק 12 בספר) for more",
      "The title كتاب (جديد) is new",
      "Room 12 غرفة ١٢ is free",
      "one אחד two שניים",
    ]
  ) assert.equal(readBack(line, false), line);
});

Deno.test("toLogicalOrder() keeps what else an item holds, and mirrors only a copy", () => {
  const seen = [..."(בא)"].map((text, x) => Object.freeze({ text, x }));
  assert.deepEqual(
    toLogicalOrder(seen, { rightToLeft: true }),
    [{ text: "(", x: 3 }, { text: "א", x: 2 }, { text: "ב", x: 1 }, { text: ")", x: 0 }],
  );
});

Deno.test("what toLogicalOrder() gives is shown by the Unicode algorithm as it was seen", () => {
  const signs = ["#", "#", "#", "#,", "#.", "#:", "(#)", "[#],", '"#"', "«#»", "# -"];
  const shared = ["abc", "Linux", "x86", "a.b@c.org", "12", "3.5", "1,200", "7%", "10-12", "9:30"];
  for (const own of [["אב", "גדה", "ו-5"], ["لا", "كتاب", "١٢", "٣٫٥", "۱۴۰۲/۵"]]) {
    const word = fc.oneof(fc.constantFrom(...own), fc.constantFrom(...shared));
    const phrase = fc.tuple(
      fc.constantFrom(...signs),
      fc.array(word, { minLength: 1, maxLength: 3 }),
    )
      .map(([sign, words]) => sign.replace("#", words.join(" ")));
    fc.assert(
      fc.property(fc.array(phrase, { maxLength: 4 }), (phrases) => {
        const typed = [own[0], ...phrases].join(" ");
        assert.deepEqual(visualItems(readBack(typed, true), true), visualItems(typed, true));
      }),
      { seed: 9, numRuns: 500 },
    );
  }
});
