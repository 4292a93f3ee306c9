import assert from "node:assert/strict";
import { extractText } from "unpdf";
import { readSheets } from "../../../mod.ts";
import { peer, peerText } from "../../image/peers.ts";
import {
  expanded,
  form,
  linesIn,
  linesOf,
  pdfOf,
  SCAN,
  SCANNED,
  shapeOf,
  sheetsOf,
  stream,
  through,
  typed,
} from "./built_pdfs.ts";

const sorted = (...lines) => lines.flat().sort();
const BAD_LAYER = typed("0rder 5B2l3 f0r tbe Nortbern C0mpany", 10, 131, "3 Tr 108 Tz") +
  typed("Tbe ba1ance 1s dne 1n Marcb", 10, 112, "3 Tr");

/** Helvetica whose characters are said to be those from `first` on. */
function withWrongMap(content, first) {
  const map =
    "/CIDInit/ProcSet findresource begin 12 dict begin begincmap 1 begincodespacerange <00> <FF> " +
    `endcodespacerange 1 beginbfrange <21> <7A> <${first}> endbfrange endcmap end end`;
  const wrong =
    "<</Type/Font/Subtype/Type1/BaseFont/Times-Roman/Encoding/WinAnsiEncoding/ToUnicode @map>>";
  return pdfOf([content], { fonts: "/W @wrong", objects: { wrong, map: stream("", map) } });
}

Deno.test("a scan is read whatever text it has besides, once, and a second run adds nothing", async () => {
  const cases = [
    ["", []],
    [typed("DOC-000417", 150, 10), ["DOC-000417"]],
    [typed(" ", 20, 131), []],
    [typed("Typed cover note below", 10, 60) + "0 50 240 0.5 re f 5 61 3 3 re f", [
      "Typed cover note below",
    ]],
  ];
  for (const [more, own] of cases) {
    const { pdf, text, warnings } = await through(pdfOf([SCAN + more]));
    assert.deepEqual(linesIn(pdf), sorted(SCANNED, own));
    assert.deepEqual(text.map((line) => line.replace(/^\W+/, "")), [...SCANNED, ...own]);
    assert.deepEqual(warnings, []);
    const again = await through(pdf);
    assert.deepEqual([again.pdf, again.text], [pdf, text]);
  }
});

Deno.test("a stamp across the print hides none of it, and a caption over its own picture is not doubled", async () => {
  const { pdf, text } = await through(pdfOf([SCAN + typed("COPY COPY", 40, 129, "1 0 0 rg")]));
  for (const found of [text.join(" "), peerText("pdftotext -raw in -", pdf)]) {
    assert.deepEqual(
      sorted(found.trim().split(/\s+/)),
      sorted(`${SCANNED.join(" ")} COPY COPY`.split(" ")),
    );
  }
  const doubled = await through(pdfOf([SCAN + typed(SCANNED[1], 9.6, 111.6, "/H 11.52 Tf")]));
  assert.deepEqual([doubled.text, linesIn(doubled.pdf)], [SCANNED, SCANNED]);
});

Deno.test("an invisible layer that has only part of the page gains the rest", async () => {
  const { pdf } = await through(
    pdfOf([SCAN + typed(SCANNED[1], 10, 112, "3 Tr") + typed("B-17", 200, 5, "3 Tr")]),
  );
  assert.deepEqual(linesIn(pdf), sorted(SCANNED, "B-17"));
  const part = await through(pdfOf([SCAN]), { region: { x: 0, y: 0, width: 1000, height: 110 } });
  assert.deepEqual(linesIn(part.pdf), [SCANNED[0]]);
  assert.deepEqual(linesIn((await through(part.pdf)).pdf), SCANNED);
});

Deno.test("typed text comes out exactly, in reading order, and the file stays byte for byte", async () => {
  const input = pdfOf([
    typed("second l1I| 0O", 10, 100) + typed("First: Gr\xf6\xdfe, trans-", 10, 115) +
    typed("tiny print", 10, 80, "/H 1.5 Tf") +
    "BT /H 11 Tf 0 1 -1 0 230 20 Tm (up the edge) Tj ET " +
    "BT /H 11 Tf 10 50 Td [(caf\xb4) 445 (e)] TJ ET",
  ]);
  const { pdf, text, warnings } = await through(input);
  assert.deepEqual(text, [
    "First: Größe, trans-",
    "second l1I| 0O",
    "tiny print",
    "café",
    "up the edge",
  ]);
  assert.deepEqual([pdf, warnings], [input, []]);
  assert.deepEqual(await linesOf(input, { region: { x: 0, y: 170, width: 600, height: 60 } }), [
    "second l1I| 0O",
  ]);
  for (const turn of [90, 180, 270]) {
    const turned = peer(`qpdf --rotate=${turn} in -`, input), [{ page }] = await sheetsOf(turned);
    assert.deepEqual([await linesOf(turned), page.orientation], [text, 360 - turn]);
  }
});

Deno.test("text that cannot be seen is not part of what a page shows", async () => {
  const input = pdfOf([
    typed("under the scan", 10, 131) + SCAN + typed("white", 10, 80, "1 g") +
    typed("invisible", 90, 80, "3 Tr") +
    typed("blacked out", 10, 60) + "5 55 80 16 re f " + typed("off the page", 300, 60) +
    `/OC/Off BDC ${typed("switched off", 10, 40)} EMC ${typed("in plain sight", 10, 20)}`,
  ], {
    catalog: "/OCProperties<</OCGs[@off]/D<</OFF[@off]>>>>",
    resources: "/Properties<</Off @off>>",
    objects: { off: "<</Type/OCG/Name(Draft)>>" },
  });
  assert.deepEqual(await linesOf(input), [...SCANNED, "in plain sight"]);
});

Deno.test("notes and the values of fields are seen beside their labels, and not added to the page", async () => {
  const field = (name, y, more) =>
    `<</Type/Annot/Subtype/Widget/FT/Tx/T(${name})/DA(/H 11 Tf 0 g)/Rect[60 ${y} 160 ${
      y + 20
    }]${more}>>`;
  const withForm = (flag) =>
    pdfOf([[
      SCAN + typed("Name:", 10, 86) + typed("Code:", 10, 66),
      "/Annots[@name @code @secret @note @bare]",
    ]], {
      catalog: `/AcroForm<</Fields[@name @code @secret]/DR<</Font<</H @font>>>>${flag}>>`,
      objects: {
        name: field("name", 80, "/V(New Il1)/AP<</N @look>>"),
        look: form(typed("Old Il1", 2, 6)),
        code: field("code", 60, "/V(7731)"),
        secret: field("secret", 40, "/V(hidden)/F 2"),
        note:
          "<</Type/Annot/Subtype/FreeText/Rect[10 20 110 40]/Contents(Checked)/DA(/H 11 Tf)/AP<</N @said>>>>",
        said: form(typed("Checked by the clerk", 0, 6)),
        bare:
          "<</Type/Annot/Subtype/FreeText/Rect[10 0 110 18]/Contents(No look)/DA(/H 11 Tf 0 g)>>",
      },
    });
  const input = withForm(""), { pdf, text } = await through(input);
  assert.deepEqual(text, [
    ...SCANNED,
    "Name: Old Il1",
    "Code: 7731",
    "Checked by the clerk",
    "No look",
  ]);
  assert.deepEqual(linesIn(pdf), sorted(SCANNED, linesIn(input)));
  assert.equal((await linesOf(withForm("/NeedAppearances true")))[2], "Name: New Il1");
});

Deno.test("a field with a cell for each character gives words, and a tick is no digit", async () => {
  const widget = "/Type/Annot/Subtype/Widget";
  const input = pdfOf([[typed("I agree", 30, 66), "/Annots[@cells @box]"]], {
    catalog: "/AcroForm<</Fields[@code @box]/DR<</Font<</H @font>>>>>>",
    objects: {
      code: "<</FT/Tx/T(code)/V(DE71 31)/Ff 16777216/MaxLen 7/Kids[@cells]>>",
      cells: `<<${widget}/Parent @code/Rect[10 90 190 110]/DA(/H 11 Tf 0 g)>>`,
      box: `<<${widget}/FT/Btn/T(box)/V/Yes/AS/Yes/Rect[10 60 25 80]/AP<</N<</Yes @tick>>>>>>`,
      tick: stream(
        "/Subtype/Form/BBox[0 0 15 20]/Resources<</Font<</Z @signs>>>>",
        "BT /Z 11 Tf 2 6 Td (4) Tj ET",
      ),
      signs: "<</Type/Font/Subtype/Type1/BaseFont/ZapfDingbats>>",
    },
  });
  assert.deepEqual(await linesOf(input), ["DE71 31", "✔ I agree"]);
});

Deno.test("skip adds nothing to a page with any text, which is still read unless only the PDF is wanted", async () => {
  const input = pdfOf([SCAN + typed("DOC-1", 150, 10), SCAN]);
  const { pdf, text } = await through(input, { existingText: "skip" });
  assert.deepEqual([linesIn(pdf, "-l 1"), linesIn(pdf, "-f 2")], [["DOC-1"], SCANNED]);
  assert.deepEqual(text, [...SCANNED, "DOC-1", ...SCANNED]);
  const quick = await through(input, { existingText: "skip", layerOnly: true });
  assert.deepEqual([quick.pdf, quick.text], [pdf, SCANNED]);
});

Deno.test("redo replaces a layer wherever it is hidden, and leaves typed text where it was", async () => {
  const inline = "q 4 0 0 4 230 0 cm BI/W 4/H 2/BPC 8/CS/G ID (\xff EI \xff( EI Q\n";
  const mixed =
    "BT /H 11 Tf 10 30 Td 3 Tr (gap) Tj 0 Tr (Typed) Tj 3 Tr 14 TL (gone) ' 0 Tr (Last) ' ET";
  const cases = [
    [SCAN + BAD_LAYER, []],
    [BAD_LAYER.replaceAll("3 Tr", "") + SCAN, []],
    [`${SCAN}/Layer Do ${inline}${mixed}`, ["Typed", "Last"]],
    [`${SCAN}q 3 Tr /Word Do Q 1 0 0 1 0 30 cm /Word Do`, ["Shared"]],
  ];
  for (const [content, own] of cases) {
    const input = pdfOf([content], {
      xobjects: "/Layer @layer/Word @word",
      objects: { layer: form(BAD_LAYER, "/BBox[0 0 240 150]"), word: form(typed("Shared", 9, 6)) },
    });
    const { pdf, warnings } = await through(input, { existingText: "redo" });
    assert.deepEqual([linesIn(pdf), warnings], [sorted(SCANNED, own), []]);
    assert.deepEqual(
      linesIn((await through(pdf, { existingText: "redo" })).pdf),
      sorted(SCANNED, own),
    );
  }
  const bad = pdfOf([SCAN + BAD_LAYER]), kept = await through(bad);
  assert.deepEqual([kept.pdf, kept.text], [bad, SCANNED]);
});

Deno.test("redo keeps a layer for which it has nothing better, and says so", async () => {
  const input = pdfOf([BAD_LAYER]),
    { pdf, warnings } = await through(input, { existingText: "redo" });
  assert.deepEqual([pdf, warnings], [input, [
    "a.pdf, page 1: nothing could be read, so its own text stays",
  ]]);
  const region = { x: 0, y: 0, width: 9, height: 9 };
  await assert.rejects(through(input, { existingText: "redo", region }), { name: "UsageError" });
});

Deno.test("text with wrong characters is read from its look, named, and replaced by force", async () => {
  const lines = ["Twelve crates of lanterns arrived", "Sound text beside it"];
  // Private use, and letters that are three places off.
  for (const first of ["E021", "0024"]) {
    const input = withWrongMap(
      typed(lines[0], 10, 120, "/W 12 Tf") + typed(lines[1], 10, 100),
      first,
    );
    const plain = await through(input);
    assert.deepEqual([plain.pdf, plain.text], [input, lines]);
    assert.match(plain.warnings.join(), /^a\.pdf, page 1: its text does not map .* --force-ocr/);
    const { pdf, warnings } = await through(input, { existingText: "force" });
    assert.deepEqual([linesIn(pdf), warnings], [sorted(lines), []]);
    assert.match((await extractText(pdf.slice())).text[0], /^Twelve crates of lanterns arrived\n/);
    assert.deepEqual(await through(pdf), { pdf, warnings: [], text: lines });
    const twice = (await through(pdf, { existingText: "force" })).pdf;
    assert.deepEqual(linesIn(twice), sorted(lines));
    assert.equal(expanded(twice).match(/ActualText/g).length, 2);
  }
});

Deno.test("unread print stays listed beside typed text, and never over it", async () => {
  const onTyped = { x: 42, y: 345, width: 100, height: 30 },
    onScan = { x: 40, y: 40, width: 500, height: 50 };
  const engine = {
    recognise: ({ width, height }) =>
      Promise.resolve({
        width,
        height,
        orientation: 0,
        skew: 0,
        blocks: [],
        unread: [onScan, onTyped],
      }),
  };
  const [{ page }] = await Array.fromAsync(
    readSheets(engine, pdfOf([SCAN + typed("Typed", 10, 60)])),
  );
  assert.deepEqual([page.unread, page.blocks[0].lines[0].text], [[onScan], "Typed"]);
});

Deno.test("a page is turned only when that is asked for", async () => {
  const input = peer("qpdf --rotate=90 in -", pdfOf([SCAN]));
  const { pdf } = await through(input);
  assert.deepEqual([linesIn(pdf), await shapeOf(pdf)], [SCANNED, "tall"]);
  for (const options of [{ rotatePages: true }, { orientation: 270 }]) {
    const { pdf } = await through(input, { ...options, mayLookOtherwise: true });
    assert.deepEqual([linesIn(pdf), await shapeOf(pdf)], [SCANNED, "wide"]);
  }
});

Deno.test("a scan that cannot be decoded is named, and a blank one is not", async () => {
  const entries = "/Subtype/Image/Width 8/Height 8/ColorSpace/DeviceGray/BitsPerComponent 8";
  const warningsFor = async (scan) =>
    (await sheetsOf(pdfOf([SCAN], { objects: { scan } })))[0].warnings;
  assert.equal(await warningsFor(stream(entries, "\xff".repeat(64))), undefined);
  for (const filter of ["DCTDecode", "JPXDecode", "JBIG2Decode"]) {
    assert.deepEqual(
      await warningsFor(stream(`${entries}/Filter/${filter}`, "not a picture at all")),
      [
        "image, page 1: a picture on it cannot be decoded, so it was not read",
      ],
    );
  }
});
