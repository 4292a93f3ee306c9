import assert from "node:assert/strict";
import { extractText } from "unpdf";
import { pictureOf } from "../../document/pdf/picture.ts";
import { PdfDocument } from "../../image/codecs/pdfium.ts";
import { createRaster } from "../../image/raster.ts";
import { createWriter } from "../../mod.ts";
import { pageOf } from "../support/built_pages.ts";
import { succeed } from "../support/pages.ts";

async function written(format, page, options) {
  const parts = [], writer = await createWriter(format, (bytes) => parts.push(...bytes), options);
  const picture = await pictureOf(createRaster({ ...page, channels: 1, depth: 1 }), {});
  await writer.add({ source: "a.png", number: 1, page, picture });
  await writer.finish();
  return Uint8Array.from(parts);
}

const textIn = async (...args) => new TextDecoder().decode(await written(...args));
const xpath = async (xml, path) =>
  (await succeed("libxml2-utils", "xmllint", ["--nonet", "--xpath", path, "-"], { stdin: xml }))
    .stdout.trim();

async function byPoppler(pdf, ...flags) {
  const { stdout } = await succeed("poppler-utils", "pdftotext", [...flags, "-", "-"], {
    stdin: pdf,
  });
  return stdout.replace(/[\u202a-\u202c]/g, "");
}

async function byPdfium(pdf) {
  const document = await PdfDocument.open(pdf), { api } = document;
  const text = api.FPDFText_LoadPage(api.FPDF_LoadPage(document.handle, 0));
  const count = api.FPDFText_CountChars(text), buffer = document.allocate(4 * count + 2);
  const length = api.FPDFText_GetText(text, 0, count, buffer) - 1;
  return new TextDecoder("utf-16le").decode(document.bytes(buffer, 2 * length));
}

const byPdfJs = async (pdf) => (await extractText(pdf.slice())).text.join("");
const linesOf = (text) =>
  text.normalize().split(/[\r\n\f]+/).map((it) => it.trim()).filter(Boolean);
const pdfOf = (lines, script) =>
  written(
    "pdf",
    pageOf(lines.map((line) => script ? [line, script] : line), { resolution: { x: 100, y: 100 } }),
  );

const SAMPLES = {
  latin: ["Đơn hàng đã được gửi", "7", "a bc"],
  cyrillic: ["Ваш заказ отправлен, їжак"],
  greek: ["Η παραγγελία στάλθηκε"],
  chinese: ["您的订单已经发货，共12件𠮷。", "一一对应 iPhone 的", "好"],
  japanese: ["ご注文のパーツを発送しました。"],
  korean: ["주문이 완료 되었습니다"],
  arabic: ["لا سلام ولا كلام؟", "مُحَمَّدٌ في المكتبة.", "کتاب را بیاورید"],
  hebrew: ["ההזמנה נשלחה היום.", "שָׁלוֹם עוֹלָם"],
  devanagari: ["हिन्दी किताब क्षत्रिय श्री स्त्रियों"],
  thai: ["น้ำที่ผู้ใหญ่ดื่มเป็นน้ำเย็น ที่นี่"],
};

Deno.test("poppler and PDFium copy a PDF's lines as they were typed, in every script", async () => {
  for (const [script, lines] of Object.entries(SAMPLES)) {
    const pdf = await pdfOf(lines, script), typed = lines.map((line) => line.normalize());
    assert.deepEqual(linesOf(await byPoppler(pdf)), typed, script);
    assert.deepEqual(linesOf(await byPdfium(pdf)), typed, script);
  }
});

Deno.test("a PDF's page may mix scripts and directions", async () => {
  const lines = ["latin", "cyrillic", "arabic", "chinese", "thai"].map((
    it,
  ) => [SAMPLES[it][0], it]);
  const pdf = await pdfOf(lines);
  for (const reader of [byPoppler, byPdfium, byPdfJs]) {
    assert.deepEqual(linesOf(await reader(pdf)), lines.map(([text]) => text), reader.name);
  }
});

Deno.test("numbers and Latin words in right-to-left text lie in a PDF as they are seen", async () => {
  const lines = ["ארגון (New York) הודיע ב-15 במאי", "המחיר הוא 1,234.50 בערך"];
  const pdf = await pdfOf(lines, "hebrew");
  assert.deepEqual(linesOf(await byPdfJs(pdf)), lines);
  // These two put the signs and spaces at a change of direction where they like.
  for (const reader of [byPoppler, byPdfium]) {
    const text = await reader(pdf);
    for (const word of lines.join(" ").match(/\p{L}+|[\d,.]+/gu)) assert(text.includes(word), word);
  }
});

Deno.test("unspaced text lies on its ink in a PDF, and stays whole on a tilted line", async () => {
  const page = pageOf([["订单123456已经发货", "chinese"]], { resolution: { x: 72, y: 72 } });
  const [line] = page.blocks[0].lines;
  line.baseline[1].y += 6;
  assert.match(
    await byPoppler(await written("pdf", page), "-bbox"),
    /xMin="(10\.0|9\.9).*xMax="(130\.0|129\.9).*>订单123456已经发货</,
  );
});

Deno.test("JSON, hOCR and ALTO give scripts, directions, struck words and unread print", async () => {
  const unread = [{ x: 1, y: 2, width: 3, height: 4 }];
  const page = pageOf([["שלום עולם", "hebrew"], "old new"], { unread });
  page.blocks[0].lines[1].words[0].struck = true;

  const [json] = JSON.parse(await textIn("json", page)).pages, { lines } = json.blocks[0];
  assert.deepEqual([json.unread, lines.map(({ script }) => script)], [unread, ["hebrew", "latin"]]);
  assert.deepEqual(lines[1].words.map(({ struck }) => struck), [true, false]);

  const hocr = await textIn("hocr", page), alto = await textIn("alto", page);
  const values = (...paths) => `concat(${paths.join(', " ", ')})`;
  const [par, first, second] = ["par_1_1", "line_1_1_1", "line_1_1_2"].map((id) =>
    `//*[@id="${id}"]`
  );
  assert.equal(
    await xpath(
      hocr,
      values(`${par}/@dir`, `${first}/@lang`, `${first}/*`, `${second}/@dir`, '//*[name()="s"]'),
    ),
    "rtl und-Hebr שלום ltr old",
  );
  assert.equal(
    await xpath(alto, values("//@LANG", "//@BASEDIRECTION", "//@CONTENT", "//@STYLE")),
    "und-Hebr rtl שלום strikethrough",
  );
  assert.equal(
    await xpath(await textIn("hocr", page, { language: "he" }), `string(${par}/@lang)`),
    "he",
  );
});

Deno.test("every format is in NFC", async () => {
  const page = pageOf(["Cafe\u0301 \u1112\u1161\u11ab"]);
  assert.equal(await textIn("text", page), "Caf\u00e9 \ud55c\n");
  const [word, syllable] = JSON.parse(await textIn("json", page)).pages[0].blocks[0].lines[0].words;
  assert.equal(word.characters[3].text, "\u00e9");
  assert.deepEqual(syllable.characters.map(({ text, box }) => [text, box.width]), [["\ud55c", 30]]);
  assert.match(await byPdfium(await written("pdf", page)), /Caf\u00e9 \ud55c/);
});

Deno.test("the narrow encodings keep raised digits apart, and stacked accents", async () => {
  const page = pageOf(["10¹² m² 10⁶ Việt"]);
  assert.equal(await textIn("ascii", page), "10^12 m^2 10^6 Viet\n");
  assert.equal(
    new TextDecoder("latin1").decode(await written("latin1", page)),
    "10¹² m² 10^6 Viet\n",
  );
  assert.match(await textIn("tex", page), /10\\textsuperscript\{6\} Vi\\\^\{\\d\{e\}\}t/);
});
