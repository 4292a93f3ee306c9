import assert from "node:assert/strict";
import fc from "fast-check";
import language from "../../ocr/model/language.bin" with { type: "bytes" };
import recogniser from "../../ocr/model/recogniser.bin" with { type: "bytes" };
import scout from "../../ocr/model/scout.bin" with { type: "bytes" };
import binary from "../../ocr/kernels/kernels.wasm" with { type: "bytes" };
import { createMemory, Workspace } from "../../ocr/kernels/workspace.ts";
import { Decoder } from "../../ocr/reader/decode.ts";
import { Language } from "../../ocr/reader/language.ts";
import { parseModel } from "../../ocr/reader/model.ts";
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
