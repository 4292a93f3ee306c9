import assert from "node:assert/strict";
import { peer, peerText, refusal } from "../../image/peers.ts";
import {
  expanded,
  form,
  linesIn,
  pdfOf,
  PICTURE,
  qpdfJson,
  SCAN,
  SCANNED,
  signedPdf,
  stream,
  through,
  typed,
} from "./built_pdfs.ts";

/** Three pages with one of each kind of part. Every such file uses the same names. */
function rich(mark, { baseState = "/OFF[@draft]" } = {}) {
  const field = (name, page) =>
    `<</Type/Annot/Subtype/Widget/FT/Tx/T(${name})/V(${mark} ${name})/P @page${page}/Rect[9 9 109 29]/AP<</N @look>>>>`;
  const link = (target) => `<</Type/Annot/Subtype/Link/Rect[0 0 9 9]${target}>>`;
  return pdfOf([
    [
      typed(`${mark} one`, 9, 99) + `/OC/Draft BDC ${typed("Draft", 9, 60)} EMC`,
      `/Annots[@ref ${link("/Dest(end)")} ${link("/A<</S/GoTo/D[@page2/Fit]>>")} ${
        link("/A<</S/URI/URI(https://example.org/)>>")
      }]`,
    ],
    [typed(`${mark} secret`, 9, 99), "/Annots[@other]"],
    typed(`${mark} three`, 9, 99),
  ], {
    catalog:
      "/Outlines<</First @first/Last @last/Count 3>>/PageLabels<</Nums[0<</S/r>>]>>/Lang(en)" +
      "/AcroForm<</Fields[@ref @other]/DA(/H 9 Tf)/DR<</Font<</H @font>>>>>>" +
      "/Names<</Dests<</Kids[@leaf]>>/EmbeddedFiles<</Names[(note.txt) @file]>>>>" +
      `/OCProperties<</OCGs[@draft]/D<<${baseState}/Order[@draft]>>>>`,
    resources: "/Properties<</Draft @draft>>",
    objects: {
      first:
        `<</Title(${mark} start)/Dest[@page1/Fit]/Next @last/First @inner/Last @inner/Count 1>>`,
      inner: `<</Title(${mark} middle)/Parent @first/A<</S/GoTo/D[@page2/Fit]>>>>`,
      last: `<</Title(${mark} end)/Dest(end)/Prev @first>>`,
      leaf: "<</Limits[(end)(end)]/Names[(end)<</D[@page3/Fit]>>]>>",
      ref: field("ref", 1),
      other: field("other", 2),
      look: form(typed("value", 2, 6)),
      file: "<</Type/Filespec/F(note.txt)/EF<</F @data>>>>",
      data: stream("/Type/EmbeddedFile", `from ${mark}`),
      draft: "<</Type/OCG/Name(Draft)>>",
    },
  });
}

function bookmarksOf(pdf) {
  const flat = (
    { title, destpageposfrom1, kids },
  ) => [`${title} ${destpageposfrom1}`, ...kids.map((kid) => `> ${flat(kid)}`)];
  return qpdfJson(pdf, "outlines").flatMap(flat);
}

const fieldsOf = (pdf) =>
  qpdfJson(pdf, "acroform").fields.map(({ fullname, value, pageposfrom1 }) =>
    `${fullname}=${value} ${pageposfrom1}`
  );
const labelsOf = (pdf) =>
  qpdfJson(pdf, "pagelabels").map(({ index, label }) => `${index}${label["/S"]}${label["/St"]}`);

/** For each page, the pages and addresses that its links lead to. */
function linksOf(pdf) {
  const objects = qpdfJson(pdf, "qpdf")[1],
    pages = qpdfJson(pdf, "pages").map(({ object }) => object);
  const get = (value) => typeof value === "string" ? objects[`obj:${value}`].value : value;
  return pages.map((page) =>
    (get(page)["/Annots"] ?? []).map(get).filter((one) => one["/Subtype"] === "/Link")
      .map((one) => one["/A"]?.["/URI"] ?? pages.indexOf((one["/Dest"] ?? one["/A"]["/D"])[0]) + 1)
  );
}

Deno.test("joined files keep their bookmarks, links, fields, attachments, labels and hidden layers", async () => {
  const { pdf, warnings } = await through([
    PICTURE,
    rich("A"),
    rich("B", { baseState: "/BaseState/OFF" }),
  ]);
  assert.deepEqual(bookmarksOf(pdf), [
    "A start 2",
    "> A middle 3",
    "A end 4",
    "B start 5",
    "> B middle 6",
    "B end 7",
  ]);
  const address = "u:https://example.org/";
  assert.deepEqual(linksOf(pdf), [[], [4, 3, address], [], [], [7, 6, address], [], []]);
  assert.deepEqual(fieldsOf(pdf), [
    "ref=u:A ref 2",
    "other=u:A other 3",
    "ref-2=u:B ref 5",
    "other-2=u:B other 6",
  ]);
  assert.equal(
    peerText("qpdf --show-attachment=note.txt in; qpdf --show-attachment=note-2.txt in", pdf),
    "from Afrom B",
  );
  assert.deepEqual(labelsOf(pdf), ["0/D1", "1/r1", "4/r1"]);
  assert.match(peerText("pdfinfo -dests in", pdf), /4 \[ Fit +\] "end"/);
  assert.deepEqual(warnings, [
    'c.pdf: a number was added to form fields whose names were taken: "ref", "other"',
  ]);
});

Deno.test("chosen pages keep what is theirs, take nothing of the others along, and name what is left", async () => {
  const { pdf, warnings } = await through(rich("A"), {
    pages: [{ first: 1, last: 1 }, { first: 3, last: 3 }],
  });
  assert.deepEqual(bookmarksOf(pdf), ["A start 1", "A end 2"]);
  assert.deepEqual(linksOf(pdf), [[2, "u:https://example.org/"], []]);
  assert.deepEqual([fieldsOf(pdf), labelsOf(pdf)], [["ref=u:A ref 1"], ["0/r1", "1/r3"]]);
  assert.deepEqual(Object.keys(qpdfJson(pdf, "attachments")), ["note.txt"]);
  assert.doesNotMatch(expanded(pdf), /secret|A other|middle|\/Image/);
  assert.deepEqual(warnings, [
    "a.pdf: not kept: 1 link to pages that are left out; the form fields of pages that are left out " +
    '("other"); the bookmarks of pages that are left out ("A middle")',
  ]);
});

Deno.test("a chosen page keeps the pictures that it draws, itself or through a form", async () => {
  const input = pdfOf([SCAN, "/Bare Do"], {
    xobjects: "/Bare @bare",
    objects: { bare: stream("/Subtype/Form/BBox[0 0 240 150]", SCAN) },
  });
  for (const first of [1, 2]) {
    const { pdf } = await through(input, { pages: [{ first, last: first }] });
    assert.deepEqual([linesIn(pdf), expanded(pdf).includes("/Bare")], [SCANNED, first === 2]);
  }
});

Deno.test("the same file may be joined to itself", async () => {
  const input = rich("A"), { pdf } = await through([input, input]);
  assert.deepEqual(linksOf(pdf).map(([first]) => first), [
    3,
    undefined,
    undefined,
    6,
    undefined,
    undefined,
  ]);
  assert.deepEqual(Object.keys(qpdfJson(pdf, "attachments")), ["note.txt"]);
});

Deno.test("what a join cannot keep is named", async () => {
  const tagged = pdfOf([""], {
    catalog: "/StructTreeRoot<</K[]>>/AcroForm<</Fields[]/XFA[]>>",
    trailer: "/Info @info",
    objects: { info: "<</Title(Second)>>" },
  });
  const { pdf, warnings } = await through([signedPdf(SCAN), tagged]);
  assert.deepEqual(warnings, [
    "a.pdf: not kept: its digital signature",
    "b.pdf: not kept: its XFA form; its title; its tags for screen readers",
  ]);
  assert.deepEqual(linesIn(pdf), SCANNED);
  assert.doesNotMatch(expanded(pdf), /ByteRange/);
});

Deno.test("a join has the strongest protection of its files, and never drops a password", async () => {
  const plain = pdfOf([typed("Plain", 9, 9)]), password = "open";
  const restricted = peer("qpdf --encrypt '' owner 128 --use-aes=y --print=none -- in -", plain);
  const locked = peer("qpdf --encrypt open owner 256 -- in -", rich("A"));
  const described = (pdf) =>
    peerText(
      "qpdf --password=open --show-encryption in 2>/dev/null || qpdf --show-encryption in",
      pdf,
    );
  const all = await through([plain, PICTURE, restricted, locked], {
    password,
    mayLookOtherwise: true,
  });
  assert.equal(described(all.pdf), described(locked));
  assert.deepEqual(all.warnings, [
    "c.pdf: the result has the passwords and restrictions of d.pdf in place of its own",
  ]);
  const open = peer("qpdf --password=open --decrypt in -", all.pdf);
  assert.deepEqual([linesIn(open, "-l 3"), bookmarksOf(open)[0]], [
    [...SCANNED, "Plain", "Plain"].sort(),
    "A start 4",
  ]);
  assert.equal(described((await through([plain, restricted])).pdf), described(restricted));
  // A picture is written at once.
  await assert.rejects(
    through([PICTURE, locked], { password }),
    refusal(/^b\.pdf: .* name this file first/),
  );
  assert.match((await through([PICTURE, restricted])).warnings.join(), /not kept: its encryption/);
});
