import assert from "node:assert/strict";
import fc from "fast-check";
import han from "../../ocr/model/han_language.bin" with { type: "bytes" };
import language from "../../ocr/model/language.bin" with { type: "bytes" };
import recogniser from "../../ocr/model/recogniser.bin" with { type: "bytes" };
import scout from "../../ocr/model/scout.bin" with { type: "bytes" };
import binary from "../../ocr/kernels/kernels.wasm" with { type: "bytes" };
import { createMemory, Workspace } from "../../ocr/kernels/workspace.ts";
import { Decoder } from "../../ocr/reader/decode.ts";
import { costsFor, inContext } from "../../ocr/reader/han.ts";
import { Language } from "../../ocr/reader/language.ts";
import { parseModel } from "../../ocr/reader/model.ts";
import { NGrams } from "../../ocr/reader/ngrams.ts";
import { restrict } from "../../ocr/reader/restrict.ts";

const workspace = new Workspace(new WebAssembly.Module(binary), createMemory());
const [{ classes: alphabet }] = parseModel(recogniser);
const spelling = new Language(workspace, workspace.store(language), alphabet);
const decoder = new Decoder(workspace), decode = (...args) => decoder.decode(...args);

/** A frame is a character, "" for the blank, or an object of such with their chances. */
function framesOf(frames) {
  const numbers = Float32Array.from(frames.flatMap((frame) => {
    const ranks = Object.entries(typeof frame === "string" ? { [frame]: 1 } : frame).sort((a, b) =>
      b[1] - a[1]
    );
    const pairs = ranks.flatMap((
      [char, chance],
    ) => [char ? alphabet.indexOf(char) + 1 : 0, chance]);
    return [...pairs, ...new Array(12 - pairs.length).fill(0)];
  }));
  return workspace.floats(workspace.store(new Uint8Array(numbers.buffer)), numbers.length);
}

const spaced = (parts) =>
  parts.flatMap((part) => typeof part === "string" ? [...part] : [part]).flatMap((
    one,
  ) => [one, ""]);
const textOf = (spikes) => spikes.map((spike) => alphabet[spike.class - 1]).join("");

Deno.test("the model files are within 3 MB, and cover printable ASCII", () => {
  assert(scout.length + recogniser.length + language.length <= 3_000_000);
  for (let code = 32; code < 127; code++) assert(alphabet.includes(String.fromCharCode(code)));
});

Deno.test("sure frames are collapsed as they stand, whatever the language model thinks", () => {
  const property = fc.property(fc.array(fc.constantFrom("", "", "a", "q", "7", "Z")), (frames) => {
    const wanted = frames.filter((frame, i) => frame !== frames[i - 1]).join("");
    assert.equal(textOf(decode(framesOf(frames), spelling)), wanted);
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("a doubtful letter is settled by its word, in any language", () => {
  const doubt = { c: 0.7, e: 0.3 };
  for (const [before, after] of [["betw", "en"], ["toujours l", "s"], ["nicht g", "sehen"]]) {
    const frames = framesOf(spaced([before, doubt, after]));
    assert.equal(textOf(decode(frames, spelling)), `${before}e${after}`);
    assert.equal(textOf(decode(frames)), `${before}c${after}`);
  }
});

Deno.test("the language model prefers no digit to another", () => {
  const spikes = decode(framesOf(spaced(["in 1", { 3: 0.55, 9: 0.45 }, "84"])), spelling);
  assert.equal(textOf(spikes), "in 1384");
  assert(Math.abs(spikes[4].confidence - 0.55) < 0.001);
});

Deno.test("a character that falls between two frames is still read", () => {
  const between = { "": 0.55, x: 0.45 }, [spike] = decode(framesOf(["", between, between, ""]));
  assert.equal(textOf([spike]), "x");
  assert(Math.abs(spike.confidence - (1 - 0.55 ** 2)) < 0.001);
});

Deno.test("restrict() turns a doubtful S into a 5, and leaves a clear one", () => {
  const frames = framesOf(spaced([{ S: 0.9, 5: 0.1 }, { S: 0.9999, 5: 0.0001 }]));
  restrict(frames, (index) => /\d/.test(alphabet[index - 1]));
  assert.equal(textOf(decode(frames)), "5S");
});

Deno.test("the language model does not turn a code into a word", () => {
  const frames = framesOf(spaced(["ref B", { 0: 0.8, O: 0.2 }, { 0: 0.8, O: 0.2 }, "K"]));
  assert.equal(textOf(decode(frames, spelling)), "ref B00K");
});

Deno.test("the language model does not shorten a row of signs", () => {
  const frames = framesOf(spaced(["A<<<", { "<": 0.65, "": 0.35 }, "<<"]));
  assert.equal(textOf(decode(frames, spelling)), "A<<<<<<");
});

/** The chance of each text, summed over every path through the frames. */
function chancesOfTexts(frames) {
  let paths = [{ text: "", last: "", chance: 1 }];
  for (const frame of frames) {
    paths = paths.flatMap(({ text, last, chance }) =>
      Object.entries(frame).map(([char, next]) => ({
        text: char === last ? text : text + char,
        last: char,
        chance: chance * next,
      }))
    );
  }
  const chances = {};
  for (const { text, chance } of paths) chances[text] = (chances[text] ?? 0) + chance;
  return chances;
}

Deno.test("a search finds the text that all paths together make likeliest", () => {
  const frame = fc.tuple(
    fc.shuffledSubarray(["", "a", "b"], { minLength: 3 }),
    fc.integer({ min: 51, max: 70 }),
  )
    .map(([[best, second, third], percent]) => ({
      [best]: percent / 100,
      [second]: 0.9 - percent / 100,
      [third]: 0.1,
    }));
  const property = fc.property(fc.array(frame, { minLength: 1, maxLength: 4 }), (frames) => {
    const chances = chancesOfTexts(frames), found = textOf(decode(framesOf(frames)));
    assert(chances[found] > Math.max(...Object.values(chances)) - 0.001, found);
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("the longest line, in doubt throughout, fits the room that a search has", () => {
  const own = new Decoder(workspace),
    guard = workspace.bytes(workspace.allocate(4096), 4096).fill(7);
  const frames = Array.from(
    { length: 1024 },
    (_, i) =>
      Object.fromEntries(
        [0, 1, 2, 3, 4, 5].map((rank) => [alphabet[65 + (6 * i + rank) % 24], rank ? 0.098 : 0.51]),
      ),
  );
  const spikes = own.decode(framesOf(frames), spelling);
  assert.equal(spikes.length, 1024);
  assert(spikes.every(({ confidence }) => confidence > 0 && confidence <= 1));
  assert(guard.every((byte) => byte === 7));
});

Deno.test("the words that are worth a second opinion lie between sure spaces", () => {
  const wordsIn = (...parts) => {
    const frames = framesOf(parts.flat()),
      to = workspace.allocate(64),
      standIn = alphabet.indexOf("#") + 1;
    const count = workspace.kernels.findDoubtfulWords(
      frames.byteOffset,
      frames.length / 12,
      standIn,
      0.1,
      to,
    );
    return [...workspace.integers(to, 2 * count)];
  };
  assert.deepEqual(wordsIn([..."ab cd"]), []);
  assert.deepEqual(wordsIn([..."ab "], { c: 0.8, e: 0.2 }, [..."d ef"]), [2, 5]);
  assert.deepEqual(wordsIn([..."ab"], { " ": 0.6, "": 0.4 }, [..."cd e"]), [-1, 5]);
  assert.deepEqual(wordsIn([..."a "], { c: 0.99, "#": 0.01 }), [1, 3]);
  assert.deepEqual(wordsIn([..."a mmmm b"]), [1, 6]);
  // A letter that may fill a second frame is the same text either way.
  assert.deepEqual(wordsIn(["a", { a: 0.5, "": 0.5 }, "b"]), []);
});

Deno.test("a line is judged by its characters alone", () => {
  const frames = framesOf(["a", "", " ", { b: 0.7, "": 0.2, h: 0.1 }]), to = workspace.allocate(12);
  const logits = workspace.store(new Uint8Array(Int16Array.of(0, -900, -900, 32767).buffer));
  workspace.kernels.judgeFrames(frames.byteOffset, 4, logits, 2, 100, to);
  assert.deepEqual([...workspace.floats(to, 3)].map((value) => value.toFixed(3)), [
    "0.500",
    "0.750",
    "0.050",
  ]);
});

Deno.test("the Han model looks two characters back", () => {
  const grams = new NGrams(workspace), file = workspace.store(han);
  const costOf = (text) => {
    const [next, ...past] = Array.from(text, (char) => char.charCodeAt(0)).reverse();
    return grams.cost(
      file,
      past.reduceRight((before, symbol) => ({ symbol, before }), undefined),
      next,
    );
  };
  assert(costOf("为什么") < costOf("为什公") - 3);
  assert(costOf("是不是") < costOf("绿不是"));
  assert.equal(costOf("我们都不知道这是不是"), costOf("是不是"));
});

Deno.test("a line without kana keeps to Chinese forms, and one with kana to Japanese ones", () => {
  const grams = new NGrams(workspace), file = workspace.store(han);
  const settled = (text) => {
    const decoded = Array.from(
      text,
      (char, frame) =>
        char === "?"
          ? { text: "値", confidence: 0.9, frame, alternatives: [{ text: "值", confidence: 0.1 }] }
          : { text: char, confidence: 1, frame, alternatives: [] },
    );
    return inContext(decoded, costsFor(decoded, grams, file)).map(({ text }) => text).join("");
  };
  assert.equal(settled("其他的使用者設定?以及時間"), "其他的使用者設定值以及時間");
  assert.equal(settled("その使用者の設定?を時間で"), "その使用者の設定値を時間で");
});
