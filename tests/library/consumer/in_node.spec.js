/** Run by `node --test`, in a folder that has the package, the fixtures and no Deno. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import process from "node:process";
import test from "node:test";
import { pathToFileURL } from "node:url";
import * as platen from "platen";
import { rounded } from "./rounded.js";

const { BackgroundEngine, Engine, pageText, recognise } = platen;
const SHEET = "fixtures/stack/1.png", FIRST_SHEET = /left the warehouse/;
const fromDeno = JSON.parse(fs.readFileSync("from_deno.json", "utf8"));

test("it exports what mod.ts does, to import and to require, and sets no Deno", () => {
  assert.deepEqual(Object.keys(platen), fromDeno.names);
  assert.equal(createRequire(import.meta.url)("platen").recognise, recognise);
  assert.equal(globalThis.Deno, undefined);
});

test("it reads what Deno reads, to ten digits, on one thread or two", async () => {
  assert.deepEqual(rounded(await recognise(SHEET)), fromDeno.page);
  const engine = new Engine({ threads: 2 });
  const raster = await platen.decodeImage(fs.readFileSync(SHEET), { grey: true });
  for (let i = 0; i < 3; i++) {
    assert.deepEqual(rounded(await engine.recognise(raster)), fromDeno.page);
  }
  engine[Symbol.dispose]();
});

test("it takes a URL, a Buffer and a Blob, and names a file that is missing", async () => {
  const bytes = fs.readFileSync(SHEET);
  for (const source of [pathToFileURL(SHEET), bytes, new Blob([bytes])]) {
    assert.match(pageText(await recognise(source)), FIRST_SHEET);
  }
  const missing = { name: "InputError", message: "none.png: No such file or directory" };
  await assert.rejects(recognise("none.png"), missing);
});

test("it loads the model for another script", async () => {
  assert.equal(pageText(await recognise("russian.png")), fromDeno.russian);
});

test("it decodes every format as Deno does", async () => {
  for (const [name, sum] of Object.entries(fromDeno.sums)) {
    const { data } = await platen.decodeImage(fs.readFileSync(name));
    assert.equal(data.reduce((a, b) => a + b, 0), sum, name);
  }
});

test("it scans a stack to a PDF, and reads that off the thread and in a batch", async () => {
  const device = await platen.openDevice("file:fixtures/stack");
  await platen.scanStack(device, { output: "stack.pdf", ocr: true });
  await device.close();
  assert.match(execFileSync("pdftotext", ["stack.pdf", "-"], { encoding: "utf8" }), FIRST_SHEET);

  const engine = new BackgroundEngine();
  assert.match(pageText(await engine.recognise("stack.pdf", { page: 1 })), FIRST_SHEET);
  engine[Symbol.dispose]();

  await platen.readFiles(["fixtures/stack"], { outDir: "texts", format: "text" });
  assert.match(fs.readFileSync("texts/1.txt", "utf8"), FIRST_SHEET);
});

test("it scans over the network, by eSCL and from saned", async () => {
  for (const name of process.env.NETWORK_DEVICES.split(" ")) {
    const device = await platen.openDevice(name);
    const { width, data } = await platen.scanRaster(device);
    await device.close();
    assert(width > 50 && data.length > width, name);
  }
});

test("what needs FFI says so", async () => {
  for (const name of ["sane:test:0", "microtek2:/dev/null", "microtek2:usb:001:001"]) {
    await assert.rejects(platen.openDevice(name), /need FFI, which Node lacks/, name);
  }
});
