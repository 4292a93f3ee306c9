import assert from "node:assert/strict";
import fc from "fast-check";
import { applyFilter } from "../../../document/pdf/objects/filters.ts";
import { Parser } from "../../../document/pdf/objects/parser.ts";
import { Source } from "../../../document/pdf/objects/source.ts";
import { BadPdf, Name, PdfString, Ref, syntaxOf } from "../../../document/pdf/objects/values.ts";
import { createWriter, InputError } from "../../../mod.ts";
import { pageOf } from "../../support/built_pages.ts";
import { peer, peerText, refusal, seededRandom } from "../../image/peers.ts";
import {
  bytesOf,
  linesIn,
  linesOf,
  pdfOf,
  SCAN,
  SCANNED,
  signedPdf,
  startsWith,
  stream,
  textOf,
  through,
  typed,
} from "./built_pdfs.ts";

const edited = (pdf, from, to) => bytesOf(textOf(pdf).replace(from, to));

Deno.test("text is appended to the original bytes, however the file is laid out", async () => {
  const plain = pdfOf([SCAN]);
  const inputs = [
    peer("qpdf --object-streams=generate in -", plain),
    peer("qpdf --linearize in -", plain),
    peer("qpdf --linearize --object-streams=generate in -", plain),
    bytesOf(`From a mail program\n${textOf(plain).trimEnd()}`),
    bytesOf(
      textOf(plain).replace("5 0 obj", "5 7 obj").replace("Kids[5 0 R", "Kids[5 7 R").replace(
        /(?<=f \n(.*\n){4}\d+ )00000/,
        "00007",
      ),
    ),
    // What a page leaves behind must not move or clip the layer.
    pdfOf([`${SCAN}q q 0 0 1 1 re W n 2 0 0 2 900 0 cm`]),
  ];
  for (const input of inputs) {
    const { pdf, warnings } = await through(input);
    assert.deepEqual([startsWith(pdf, input), linesIn(pdf), warnings], [true, SCANNED, []]);
  }
});

Deno.test("a compressed PDF is added to as any other", async () => {
  const plain = pdfOf([SCAN, typed("Second", 9, 9)]);
  for (const packer of ["gzip", "bzip2"]) {
    const { pdf } = await through(peer(`${packer} <in`, plain), { mayLookOtherwise: true });
    assert.deepEqual([startsWith(pdf, plain), linesIn(pdf)], [true, [...SCANNED, "Second"].sort()]);
  }
});

Deno.test("the other pages stay if they are to, and otherwise go", async () => {
  const input = pdfOf([SCAN, SCAN, typed("Third", 10, 10)]), pages = [{ first: 2, last: 2 }];
  const { pdf } = await through(input, { pages, keepOtherPages: true });
  assert(startsWith(pdf, input));
  assert.deepEqual([1, 2, 3].map((n) => linesIn(pdf, `-f ${n} -l ${n}`)), [[], SCANNED, ["Third"]]);
  assert.equal(peerText("qpdf --show-npages in", (await through(input, { pages })).pdf), "1\n");
});

Deno.test("a signed revision still verifies, with a warning only if something was added", async () => {
  const { pdf, warnings } = await through(signedPdf(SCAN));
  assert.match(peerText("pdfsig in || true", pdf), /Signature is Valid/);
  assert.deepEqual(linesIn(pdf), SCANNED);
  assert.match(warnings.join(), /^a\.pdf: it is signed, and was added to/);
  const digital = signedPdf(typed("Typed and signed", 10, 10)), same = await through(digital);
  assert.deepEqual([same.pdf, same.warnings], [digital, []]);
});

Deno.test("every kind of encryption stays, with both passwords and its restrictions", async () => {
  const plain = pdfOf([SCAN, typed("Second", 10, 10)], {
    trailer: "/Info @info",
    objects: { info: "<</Title(Kept \\(safe\\))>>" },
  });
  const kinds = [
    ["40 --print=n", "", ""],
    ["128 --use-aes=n --extract=n", "üser", "üser"],
    ["128 --use-aes=y --cleartext-metadata --modify=none", "user", "owner"],
    ["256 --force-R5 --print=low", "user", "user"],
    ["256 --print=none", "user", "owner"],
    ["256 --modify=none", "", "of another file"],
  ];
  for (const [index, [kind, user, password]] of kinds.entries()) {
    const layout = index % 2 ? "generate" : "disable";
    const input = peer(
      `qpdf --allow-weak-crypto --object-streams=${layout} --encrypt '${user}' owner ${kind} -- in -`,
      plain,
    );
    const described = (pdf) => peerText("qpdf --password=owner --show-encryption in", pdf);
    for (const pages of [undefined, [{ first: 1, last: 1 }]]) {
      // Poppler takes the old kinds of password in Latin-1 only.
      const { pdf, warnings } = await through(input, {
        password: user && password,
        pages,
        mayLookOtherwise: user === "üser",
      });
      assert.deepEqual([described(pdf), startsWith(pdf, input), warnings], [
        described(input),
        !pages,
        [],
      ]);
      const open = peer("qpdf --password=owner --decrypt in -", pdf);
      assert.deepEqual(linesIn(open, "-l 1"), SCANNED, kind);
      assert.match(peerText("pdfinfo in", open), /Title: +Kept \(safe\)/);
    }
    if (user) {
      await assert.rejects(
        linesOf(input, { password: "wrong" }),
        refusal(/password does not open/),
      );
    } else assert.equal((await linesOf(input, { password })).length, 3);
  }
});

Deno.test("a file that needed repair is rewritten, with a warning", async () => {
  const plain = pdfOf([SCAN], { catalog: "/Lang(en)" });
  const packed = peer("qpdf --object-streams=generate --encrypt '' owner 256 -- in -", plain);
  const inputs = [
    edited(plain, "1 0 obj", "% moved\n1 0 obj"),
    edited(plain, /startxref\n\d+/, "startxref\n12"),
    edited(plain, `/Length ${SCAN.length}>>`, "/Length 11>>"),
    edited(packed, /startxref\n\d+/, "startxref\n0"),
  ];
  for (const input of inputs) {
    const { pdf, warnings } = await through(input, { mayLookOtherwise: input !== inputs[0] });
    assert.match(warnings.join(), /^a\.pdf: it needed repair \(.+\), so it was rewritten$/);
    assert.deepEqual(linesIn(pdf), SCANNED);
    assert.match(peerText("qpdf --decrypt --qdf in - | grep -a Lang", pdf), /\(en\)/);
    assert.equal(/\/Encrypt/.test(textOf(pdf)), input === inputs[3]);
  }
});

function claiming(content, properties) {
  const xmp =
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">' +
    '<rdf:Description xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/" xmlns:ua="http://www.aiim.org/pdfua/ns/id/" ' +
    `xmlns:dc="http://purl.org/dc/elements/1.1/"${properties}<dc:format>kept</dc:format></rdf:Description></rdf:RDF></x:xmpmeta>`;
  return pdfOf([content], {
    catalog: "/Metadata @xmp",
    objects: { xmp: stream("/Type/Metadata/Subtype/XML", xmp) },
  });
}

/** The names and values of the metadata's properties, as libxml2 reads them. */
function claimsIn(pdf) {
  const xml = peerText("pdfinfo -meta in | xmllint --c14n -", pdf);
  return [...xml.matchAll(/[ <](pdfaid|ua|dc):(\w+)(?:="|>)(\w+)/g)].map((found) =>
    found.slice(1).join(" ")
  ).sort();
}

Deno.test("a claim stays only while it is true", async () => {
  const forms = [
    ' pdfaid:part="2" pdfaid:conformance="A" ua:part="1">',
    "><pdfaid:part>2</pdfaid:part><pdfaid:conformance>A</pdfaid:conformance><ua:part>1</ua:part>",
  ];
  const archival = ["dc format kept", "pdfaid conformance B", "pdfaid part 2"];
  for (const properties of forms) {
    const { pdf, warnings } = await through(claiming(SCAN, properties));
    assert.deepEqual(claimsIn(pdf), archival);
    assert.match(
      warnings.join(),
      /^a\.pdf: the result no longer claims to be PDF\/A-2a or PDF\/UA-1, but PDF\/A-2b/,
    );
  }
  const untouched = claiming(typed("Typed", 10, 10), forms[0]);
  assert.deepEqual((await through(untouched)).pdf, untouched);
  const basic = claiming(SCAN, ' pdfaid:part="2" pdfaid:conformance="B">');
  for (const inputs of [basic, [basic, basic.slice()]]) {
    const { pdf, warnings } = await through(inputs);
    assert.deepEqual([claimsIn(pdf), warnings], [archival, []]);
  }
  const mixed = await through([basic, pdfOf([""])]);
  assert.deepEqual([claimsIn(mixed.pdf), mixed.warnings], [["dc format kept"], [
    "a.pdf: the result no longer claims to be PDF/A-2b",
  ]]);
});

Deno.test("the filters undo what Ghostscript's do", () => {
  const random = seededRandom(3);
  const data = Uint8Array.from({ length: 30_003 }, (_, i) => i % 900 < 99 ? 0 : 16 * random());
  const png = { Predictor: 15, Columns: 73, Colors: 3 };
  const cases = [
    ["ASCII85"],
    ["ASCIIHex"],
    ["RunLength"],
    ["LZW"],
    ["LZW", { EarlyChange: 0 }],
    ["Flate", png],
    ["Flate", { ...png, Predictor: 14 }],
    ["LZW", { ...png, Predictor: 2 }],
  ];
  for (const [name, parameters = {}] of cases) {
    const given = name === "RunLength"
      ? "0"
      : /^ASCII/.test(name)
      ? ""
      : `<<${Object.entries(parameters).map(([key, value]) => `/${key} ${value}`).join("")}>>`;
    const program =
      `(%stdout) (w) file ${given} /${name}Encode filter dup (%stdin) (r) file 40000 string readstring pop writestring closefile`;
    const encoded = peer(`gs -q -dNODISPLAY -dBATCH -c '${program}' <in`, data);
    const decoded = applyFilter(`${name}Decode`, encoded, (key, usual) => parameters[key] ?? usual);
    assert(decoded.toHex() === data.toHex(), `${name} ${given}`);
  }
});

Deno.test("any value is read back as it was written", () => {
  const bytes = fc.uint8Array().map(textOf);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.boolean(),
      fc.integer().map((n) => n / 2 ** 12),
      bytes.map((text) => new PdfString(text)),
      bytes.map((text) => new Name(text)),
      fc.nat().map((n) => new Ref(n, n % 3)),
      fc.array(tie("value"), { maxLength: 5 }),
      fc.array(fc.tuple(bytes, tie("value")), { maxLength: 4 }).map((entries) => new Map(entries)),
    ),
  }));
  fc.assert(
    fc.property(value, (one) => assert.deepEqual(new Parser(bytesOf(syntaxOf(one))).value(), one)),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("a mutated file is refused as bad input, or written so that it opens without repair", async () => {
  const plain = pdfOf([[typed("One", 9, 9, "3 Tr"), "/Annots[@link]"], "q Q"], {
    catalog: "/Outlines<</First @mark>>/AcroForm<</Fields[@link]>>",
    objects: {
      scan: "null",
      link: "<</Subtype/Link/T(a)/Dest[@page2/Fit]>>",
      mark: "<</Title(x)/Dest[@page1/Fit]>>",
    },
  });
  const files = [
    plain,
    peer("qpdf --object-streams=generate --compress-streams=n in -", plain),
    peer("qpdf --static-id --static-aes-iv --encrypt '' o 128 --use-aes=y -- in -", plain),
  ];
  const change = fc.tuple(fc.nat(), fc.constantFrom(...bytesOf("0159 R/<>[]()\0x")));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...files),
      fc.array(change, { minLength: 1, maxLength: 4 }),
      fc.boolean(),
      async (file, changes, keepOtherPages) => {
        const original = file.slice(), parts = [];
        for (const [at, byte] of changes) original[at % original.length] = byte;
        const writer = await createWriter("pdf", (bytes) => parts.push(bytes.slice()), {
          keepOtherPages,
        });
        try {
          const amendment = { pageCount: 2, omitted: [], replaces: "all" };
          await writer.add({ source: "x", number: 1, page: pageOf(["New"]), original, amendment });
          await writer.finish();
        } catch (error) {
          return assert(error instanceof InputError && !(error instanceof BadPdf), error);
        }
        assert.equal((await Source.open(await new Blob(parts).bytes())).damage, undefined);
      },
    ),
    { seed: 1, numRuns: Number(Deno.env.get("PLATEN_PROPERTY_RUNS") ?? 300) },
  );
});
