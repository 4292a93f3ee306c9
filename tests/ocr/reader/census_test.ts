import assert from "node:assert/strict";
import { Census } from "../../../ocr/reader/census.ts";
import { weighed } from "../../../ocr/reader/classify.ts";

import { marksFor } from "./marks.ts";

const WRITINGS = ["cyrillic", "greek", "han"];

function reading(text, legibility, evidence, more) {
  return {
    marks: marksFor(text, { legibility }),
    legibility,
    survey: evidence && { evidence, spans: [], print: 1, ...more },
  };
}

function pageOf(...readings) {
  const census = new Census();
  census.count(readings, WRITINGS);
  return census;
}

const ENGLISH = reading("The quick brown fox jumps over the lazy dog", 0.99);
const RUSSIAN = reading("Cbewb xe ewe 3TNX MArKNX", 0.02, { cyrillic: 70, latin: 3 });

Deno.test("clean Latin is tried in no other script, unless the page is another's", () => {
  const short = reading("cop", 0.99);
  assert.deepEqual(pageOf(ENGLISH).candidates(short, WRITINGS), []);
  assert.deepEqual(pageOf(RUSSIAN).candidates(short, WRITINGS), ["cyrillic"]);
  assert(pageOf(RUSSIAN).prefers("cyrillic", short, short));
  assert(!pageOf(RUSSIAN).prefers("cyrillic", ENGLISH, ENGLISH));
});

Deno.test("a trace of a script counts only on a page that has shown it", () => {
  const trace = reading("B 1917 r.", 0.6, { cyrillic: 3, latin: 12 });
  const many = Array(20).fill(ENGLISH);
  assert.deepEqual(pageOf(...many).candidates(trace, WRITINGS), []);
  assert.deepEqual(pageOf(...many, RUSSIAN).candidates(trace, WRITINGS), ["cyrillic"]);
});

Deno.test("scripts that are not allowed are never tried", () => {
  assert.deepEqual(pageOf(RUSSIAN).candidates(RUSSIAN, ["greek"]), []);
});

Deno.test("a script that is new to the page must read clearly better than Latin", () => {
  const census = pageOf(ENGLISH), latin = reading("lll x", 0.1);
  assert(census.prefers("han", reading("中文", 0.95), latin));
  assert(!census.prefers("han", reading("中文", 0.5), latin));
  assert(!census.prefers("han", reading("中文", 0.95), reading("lll x", 0.9)));
  assert(!census.prefers("han", reading("abc", 0.99), latin));
});

Deno.test("a word that reads as well in Latin is not Cyrillic for its look-alikes alone", () => {
  const census = pageOf(...Array(20).fill(ENGLISH), RUSSIAN);
  const latin = reading("and none of them", 0.98, { cyrillic: 5, latin: 40 });
  assert(!census.prefers("cyrillic", reading("and пoпe of them", 0.99), latin));
  assert(census.prefers("cyrillic", reading("and лoжe of them", 0.99), latin));
});

Deno.test("no network is loaded for a blot, or for writing that is more likely unknown", () => {
  const census = pageOf(ENGLISH),
    tried = (...args) => census.candidates(reading("#", 0, ...args), WRITINGS);
  assert.deepEqual(tried({ han: 9 }), ["han"]);
  assert.deepEqual(tried({ han: 9 }, { print: 0.5 }), []);
  assert.deepEqual(tried({ han: 9, unknown: 6 }), []);
});

Deno.test("a word that the classifier is sure of wins against the Latin word that it looks like", () => {
  const census = pageOf(ENGLISH), evidence = { latin: 80, han: 12 };
  const han = reading("the holder 中文", 1), spans = [{ kind: "han", left: 0, right: 1 }];
  assert(!census.prefers("han", han, reading("the holder it", 0.95, evidence)));
  assert(census.prefers("han", han, reading("the holder it", 0.95, evidence, { spans })));
});

Deno.test("a page is unknown by some lines of clear writing, with little else on it", () => {
  const armenian = (print) =>
    Array(4).fill(reading("mulehung", 0.4, { unknown: 60, latin: 15 }, { print }));
  assert(pageOf(...armenian(1)).isUnknown);
  assert(!pageOf(armenian(1)[0]).isUnknown);
  assert(!pageOf(...armenian(0.8)).isUnknown);
  assert(!pageOf(...armenian(1), ENGLISH, ENGLISH).isUnknown);
});

Deno.test("a short, sure reading outweighs a classifier that finds worn print unknown", () => {
  const legibilityOf = (text, evidence, confidence) => {
    const marks = marksFor(text, { confidence });
    return weighed({ marks, legibility: 0.7 }, { evidence }).legibility;
  };
  assert(legibilityOf("22.60", { latin: 5, unknown: 18 }, 0.99) > 0.5);
  assert(legibilityOf("22.60", { latin: 5, unknown: 18 }, 0.8) < 0.5);
  assert(legibilityOf("HOBOM", { latin: 5, cyrillic: 18 }, 0.99) < 0.5);
});
