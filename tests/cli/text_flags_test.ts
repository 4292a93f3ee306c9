import assert from "node:assert/strict";
import { ORANGE } from "../../image/draw.ts";
import { decodeImage } from "../../mod.ts";
import { drawPage, LEFT_COLUMN, lettering, succeed } from "../support/pages.ts";
import { runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

const CODE = "SEP-0042";

/** Each way to read the folder `in`, and where its result then lies. */
const WAYS = {
  ocr: (ending) => [["ocr", "in/a.png", "-o", `ocr.${ending}`], `ocr.${ending}`],
  batch: (ending) => [["ocr", "in", "--out-dir", "batch", "-f", ending], `batch/a.${ending}`],
  adf: (ending) => [["adf", "-d", "file:in", "--ocr", "-o", `adf.${ending}`], `adf.${ending}`],
  watch: (ending) => [
    ["watch", "in", "--out-dir", "watch", "--once", "--settle", "0.05", "-f", ending],
    `watch/a.${ending}`,
  ],
};

async function inbox(...drawing) {
  const folder = scratchFolder();
  Deno.mkdirSync(folder.join("in"));
  await drawPage(folder.join("in/a.png"), ["Delivery note"], {
    size: "800x460",
    then: drawing.flat(),
  });
  return { ...folder, run: (...args) => runPlaten(args, { cwd: folder.path }) };
}

async function resultsOf(folder, ending, ...flags) {
  const results = [];
  for (const way of Object.values(WAYS)) {
    const [args, path] = way(ending), { status, stderr } = await folder.run(...args, ...flags);
    assert.equal(status, 0, stderr);
    results.push(Deno.readTextFileSync(folder.join(path)));
  }
  return results;
}

Deno.test("--barcodes lists a page's codes in the JSON, wherever text is read", async () => {
  using codes = scratchFolder();
  const code = codes.join("code.png");
  await succeed("zint", "zint", ["-b", "QRCODE", "-d", CODE, "--scale=3", "-o", code]);
  using folder = await inbox(code, "-geometry", "+600+60", "-composite");
  const found = await folder.run("ocr", "in/a.png", "--barcodes", "--expect", CODE);
  assert.deepEqual([found.status, found.stderr], [0, ""]);
  assert.match((await folder.run("ocr", "in/a.png", "--barcodes")).stderr, /in JSON only/);
  for (const json of await resultsOf(folder, "json", "--barcodes", "--lang", "deu+en")) {
    const [{ kind, text, box }] = JSON.parse(json).pages[0].barcodes;
    assert.deepEqual([kind, text, Math.round(box.x / 10)], ["qr", CODE, 60]);
  }
});

Deno.test("--keep-spacing indents, wherever text is read", async () => {
  using folder = await inbox(lettering(["Twelve crates"], { x: 160, y: 160 }));
  for (const text of await resultsOf(folder, "txt", "--keep-spacing", "--script", "Latn")) {
    assert.match(text, /^Delivery note\n {5,6}Twelve crates\n$/);
  }
});

Deno.test("an unknown --script or --lang is bad usage, with the list", async () => {
  using folder = await inbox();
  for (const [args] of Object.values(WAYS).map((way) => way("txt"))) {
    const { status, stderr } = await folder.run(...args, "--lang", "en,tlh");
    assert.equal(status, 2);
    assert.match(stderr, /unknown language "tlh".* de \(deu\)/);
  }
  assert.match((await folder.run("ocr", "in", "--script", "runic")).stderr, /"runic".* latin/);
  const { status, stderr } = await folder.run(
    "adf",
    "-d",
    "file:in",
    "--lang",
    "en",
    "-o",
    "o.pdf",
  );
  assert.deepEqual([status, /--lang needs --ocr/.test(stderr)], [2, true]);
});

Deno.test("print that is blurred past reading gets one warning, wherever text is read", async () => {
  const paragraph = lettering(LEFT_COLUMN.slice(0, 4), { y: 220, size: 42, leading: 56 });
  using folder = await inbox(paragraph, ["-region", "800x320+0+140", "-blur", "0x6", "+region"]);
  const WARNING = /^platen: \S+: page 1: what looks like print was not read at \d+,1\d\d,/;

  const checked = await folder.run(
    "ocr",
    "in/a.png",
    "--reject",
    "Error",
    "--annotate",
    "marks.ppm",
  );
  assert.equal(checked.status, 0);
  assert.match(checked.stderr, /reject "Error" holds only for the print that was read/);
  const { data } = await decodeImage(Deno.readFileSync(folder.join("marks.ppm")));
  assert(data.some((_, at) => ORANGE.every((level, i) => data[at + i] === level)));

  await folder.run("ocr", "in", "--out-dir", "counted", "--report", "report.json");
  assert(JSON.parse(Deno.readTextFileSync(folder.join("report.json"))).unread >= 1);

  const gocr = await runPlaten(["in/a.png"], { cwd: folder.path, alias: "gocr" });
  assert.deepEqual([gocr.stdout.split("\n")[0], gocr.stderr], ["Delivery note", ""]);

  const scan = [["scan", "-d", "file:in", "--ocr", "-o", "scan.json"], "scan.json"];
  for (const [args, path] of [scan, ...Object.values(WAYS).map((way) => way("json"))]) {
    const { status, stderr } = await folder.run(...args);
    assert.deepEqual([status, stderr.trimEnd().split("\n").length], [0, 1], stderr);
    assert.match(stderr, WARNING);
    assert(JSON.parse(Deno.readTextFileSync(folder.join(path))).pages[0].unread.length >= 1);
  }
});
