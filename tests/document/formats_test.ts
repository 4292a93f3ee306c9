import assert from "node:assert/strict";
import { createWriter } from "../../mod.ts";
import { documentFormatOfPath } from "../../document/writer.ts";
import { drawPage, succeed } from "../support/pages.ts";
import { runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

/** A page of one line, with boxes of 10 x 20 pixels. */
function pageOf(text) {
  let x = 0;
  const words = text.split(" ").map((text) => {
    const box = { x: x += 10, y: 5, width: 10 * [...text].length, height: 20 };
    const characters = [...text].map((text) => ({
      text,
      confidence: 0.9,
      box: { ...box, x: (x += 10) - 10, width: 10 },
      alternatives: [],
    }));
    return { text, confidence: 0.8, box, characters, bold: true, italic: false, struck: false };
  });
  const box = { x: 10, y: 5, width: x - 10, height: 20 },
    baseline = [{ x: 10, y: 21 }, { x, y: 21 }];
  const lines = [{ text, confidence: 0.9, box, words, baseline, textHeight: 16, script: "latin" }];
  return {
    width: 400,
    height: 30,
    orientation: 0,
    skew: 0,
    blocks: [{ box, confidence: 0.9, lines }],
    unread: [],
  };
}

async function bytesIn(format, text, { source = "a.png", pages = 1 } = {}) {
  const parts = [], writer = await createWriter(format, (bytes) => parts.push(...bytes));
  for (let number = 1; number <= pages; number++) {
    await writer.add({ source, number, page: pageOf(text) });
  }
  await writer.finish();
  return Uint8Array.from(parts);
}

const textIn = async (...args) => new TextDecoder().decode(await bytesIn(...args));
const xpath = async (xml, path) =>
  (await succeed("libxml2-utils", "xmllint", ["--nonet", "--xpath", path, "-"], { stdin: xml }))
    .stdout.replace(/\n$/, "");

const HOSTILE = `</b><x>&amp;"'é`;

Deno.test("the narrow encodings spell out or escape what they cannot hold", async () => {
  const text = "“Größe” – 5 € ♣";
  assert.equal(await textIn("ascii", text), '"Grosse" - 5 EUR (0x2663)\n');
  assert.equal(
    new TextDecoder("latin1").decode(await bytesIn("latin1", text)),
    '"Größe" - 5 EUR (0x2663)\n',
  );
  assert.equal(
    await textIn("tex", "\\x_{é} 5% č"),
    "\\textbackslash{}x\\_\\{\\'{e}\\} 5\\% \\v{c}\n",
  );
  assert.equal(await textIn("html", '<é> & "'), "&lt;&#xe9;&gt; &amp; &quot;<br />\n");
});

Deno.test("text and file names stay text in each XML format", async () => {
  const options = { source: `a"<&\x01.png`, pages: 2 };
  const hocr = await textIn("hocr", `${HOSTILE} b`, options),
    alto = await textIn("alto", `${HOSTILE} b`, options);
  assert.equal(await xpath(hocr, 'string(//*[@id="word_2_1_1_1"])'), HOSTILE);
  assert.equal(
    await xpath(hocr, 'string(//*[@id="page_2"]/@title)'),
    'bbox 0 0 400 30; image "a\\"<&\ufffd.png"; ppageno 1',
  );
  assert.equal(await xpath(alto, 'string(//*[@ID="word_2_1_1_1"]/@CONTENT)'), HOSTILE);
  assert.equal(await xpath(alto, 'count(//*[local-name()="SP"])'), "2");
  const xml = await textIn("xml", '<&"é');
  assert.equal(
    await xpath(xml, "concat(//box[1]/@value, //box[2]/@value, //box[3]/@achars, //box[4]/@value)"),
    '<&"é',
  );
  assert.match(
    xml,
    /^ <box x="10" y="5" dx="10" dy="20" value="&lt;" numac="1" weights="90" achars="&lt;" \/>$/m,
  );
});

Deno.test("JSON is versioned, and holds each page whole", async () => {
  const { version, pages } = JSON.parse(await textIn("json", HOSTILE, { pages: 2 }));
  assert.equal(version, 1);
  assert.deepEqual(pages[1], { source: "a.png", number: 2, ...pageOf(HOSTILE) });
});

Deno.test("TSV has Tesseract's columns, rows and nearly its boxes", async () => {
  using folder = scratchFolder();
  const page = await drawPage(folder.join("page.png"));
  const rows = ({ stdout }) => stdout.trimEnd().split("\n").map((row) => row.split("\t"));
  const ours = rows(await runPlaten(["ocr", "-f", "tsv", page]));
  const theirs = rows(
    await succeed("tesseract-ocr", "tesseract", [page, "-", "--psm", "6", "tsv"]),
  );
  const identity = (row) => [...row.slice(0, 6), row[11]];
  assert.deepEqual(ours.map(identity), theirs.map(identity));
  assert.deepEqual(ours[0], theirs[0]);
  ours.slice(1).forEach((row, i) => {
    for (let column = 6; column < 10; column++) {
      assert(Math.abs(row[column] - theirs[i + 1][column]) <= 4, `${row}`);
    }
  });
});

Deno.test("an extension chooses the format", () => {
  const names = ["a.TXT", "a.alto.xml", "a.xml", "a.hocr", "a.json", "a.pdf", "a.png"];
  assert.deepEqual(names.map(documentFormatOfPath), [
    "text",
    "alto",
    "xml",
    "hocr",
    "json",
    "pdf",
    undefined,
  ]);
});
