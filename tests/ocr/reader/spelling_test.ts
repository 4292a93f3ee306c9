import assert from "node:assert/strict";
import { UNKNOWN } from "../../../ocr/page.ts";
import { withinSet } from "../../../ocr/reader/restrict.ts";
import {
  asClasses,
  inPersian,
  withCandraJoined,
  withCaseByHeight,
  withoutStrayAccents,
  withTwinsSettled,
} from "../../../ocr/reader/spelling.ts";
import { marksFor, textOf } from "./marks.ts";

const CYRILLIC = "АВЕКМНОРСТХІЈаеорсухіј", LATIN = "ABEKMHOPCTXIJaeopcyxij";
/** As the network gives it: twins are Latin. */
const folded = (text) => [...text].map((one) => LATIN[CYRILLIC.indexOf(one)] ?? one).join("");
const settled = (text, isMain = true) =>
  textOf(withTwinsSettled(marksFor(text), "cyrillic", isMain));

Deno.test("a word's twins go with its other letters, and those of twins alone with its company", () => {
  for (
    const text of [
      "Москва и Paris",
      "сор в углу, а не с краю",
      "open the cop file для них",
      "PDF-файл на example.com и дома",
      "в XIX веке",
      "І він пішов",
      "то је добро",
    ]
  ) assert.equal(settled(folded(text)), text);
});

Deno.test("a line of twins alone is in the page's script", () => {
  assert.equal(settled("BOP"), "ВОР");
  assert.equal(settled("BOP", false), "BOP");
});

Deno.test("a word never mixes scripts for the sake of one misread letter", () => {
  assert.equal(settled("nлoщaдь windoвs"), "площадь windoвs");
  assert.equal(settled("priпting"), "printing");
  assert.equal(textOf(withTwinsSettled(marksFor("Toν κόσμo vα"), "greek", true)), "Τον κόσμο να");
});

Deno.test("Persian gets its own forms of the letters and digits that it shares with Arabic", () => {
  assert.equal(textOf(inPersian(marksFor("كيفى ١٣۴"))), "کیفی ۱۳۴");
});

Deno.test("a character set allows the classes that stand for its characters", () => {
  for (const [characters, wanted] of [["со", "co"], ["한", "\u1112\u1161\u11ab"], ["۱", "١"]]) {
    for (const one of wanted) {
      assert(asClasses(characters).includes(one), `${one} of ${characters}`);
    }
  }
  assert.equal(textOf(withinSet(marksFor("10² m"), "0123456789")), `102 ${UNKNOWN}`);
});

Deno.test("a Cyrillic capital that is no taller than the small letters is a small letter", () => {
  const marks = marksFor("НевольНО").map((mark, i) => ({ ...mark, top: i === 0 ? -4 : 0 }));
  assert.equal(textOf(withCaseByHeight(marks)), "Невольно");
  assert.equal(textOf(withCaseByHeight(marksFor("СССР"))), "СССР");
});

Deno.test("on a page without accents, a doubtful one goes and a sure one stays", () => {
  const doubted = { confidence: 0.6, alternatives: [{ text: "D", confidence: 0.3 }] };
  assert.equal(textOf(withoutStrayAccents([...marksFor("Ð", doubted), ...marksFor("é")])), "D é");
});

Deno.test("capitals with an I are Latin, unless the line is Ukrainian", () => {
  assert.equal(settled(folded("включи ІВТ за ядрото")), "включи IBT за ядрото");
  assert.equal(settled(folded("її ІВТ для ядра")), "її ІВТ для ядра");
});

Deno.test("Marathi letters that are read in parts are joined, and allowed by a character set", () => {
  assert.equal(withCandraJoined([{ text: "\u0905\u0945\u0902" }])[0].text, "\u0972\u0902");
  for (const part of "\u0905\u0945\u0930\u093c") assert(asClasses("\u0972\u0931").includes(part));
});
