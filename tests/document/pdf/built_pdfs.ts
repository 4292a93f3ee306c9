/** PDFs put together object by object, and what qpdf and poppler make of the files that platen writes. */

import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { bytesOf } from "../../../document/pdf/file.ts";
import { textOf } from "../../../document/pdf/objects/values.ts";
import { encodeImage } from "../../../image/encode.ts";
import { createWriter, decodeImage, Engine, pageText, readSheets } from "../../../mod.ts";
import { peer, peerText } from "../../image/peers.ts";
import { lettering, magick } from "../../support/pages.ts";

export { bytesOf, textOf };

export const SCANNED = ["Order 58213 for the Northern Company", "The balance is due in March"];
export const SCAN = "q 240 0 0 48 0 102 cm /Scan Do Q\n";

const SIZE = ["-size", "1000x200", "xc:white"];
const pixels = await magick(
  SIZE,
  lettering(SCANNED),
  "-colorspace",
  "Gray",
  "-depth",
  "8",
  "gray:-",
);

/** The picture that `SCAN` draws, as a PNG. */
export const PICTURE = await encodeImage({
  width: 1000,
  height: 200,
  channels: 1,
  depth: 8,
  data: pixels,
}, "png");

export function stream(entries, data) {
  return `<<${entries}/Length ${data.length}>>\nstream\n${data}\nendstream`;
}

export function typed(text, x, y, more = "") {
  return `q BT /H 11 Tf ${more} ${x} ${y} Td (${text}) Tj ET Q\n`;
}

/** A form XObject of 100 x 20 points, unless it says otherwise. */
export function form(content, entries = "/BBox[0 0 100 20]") {
  return stream(`/Type/XObject/Subtype/Form${entries}/Resources<</Font<</H @font>>>>`, content);
}

/**
 * Pages of 240 x 150 points, each its content or `[content, entries]`, that inherit their size and
 * resources. `@name` refers to one of `objects`, or to `@page1` and so on.
 */
export function pdfOf(
  pages,
  { catalog = "", objects = {}, fonts = "", xobjects = "", resources = "", trailer = "" } = {},
) {
  const all = {
    root: `<</Type/Catalog/Pages @tree${catalog}>>`,
    tree:
      `<</Type/Pages/Count ${pages.length}/Kids[${
        pages.map((_, i) => `@page${i + 1}`).join(" ")
      }]` +
      `/MediaBox[0 0 240 150]/Resources<</Font<</H @font${fonts}>>/XObject<</Scan @scan${xobjects}>>${resources}>>>>`,
    font: "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
    scan: stream(
      "/Subtype/Image/Width 1000/Height 200/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/FlateDecode",
      textOf(deflateSync(pixels)),
    ),
    ...objects,
  };
  pages.forEach((page, i) => {
    const [content, entries = ""] = [page].flat();
    all[`page${i + 1}`] = `<</Type/Page/Parent @tree/Contents @content${i + 1}${entries}>>`;
    all[`content${i + 1}`] = stream("", content);
  });
  const names = Object.keys(all);
  const linked = (text) =>
    text.replace(/\nstream\n.*|@(\w+)/gs, (whole, name) => {
      assert(!name || name in all, name);
      return name ? `${names.indexOf(name) + 1} 0 R` : whole;
    });
  let file = "%PDF-1.7\n", table = "0000000000 65535 f \n";
  names.forEach((name, i) => {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${i + 1} 0 obj\n${linked(all[name])}\nendobj\n`;
  });
  const size = names.length + 1;
  return bytesOf(
    `${file}xref\n0 ${size}\n${table}trailer\n<</Size ${size}/Root 1 0 R${linked(trailer)}>>\n` +
      `startxref\n${file.length}\n%%EOF\n`,
  );
}

const SIGNATURE_DIGITS = 4000;

/** One page, signed by OpenSSL with a new certificate. */
export function signedPdf(content) {
  const blank = `<${"0".repeat(SIGNATURE_DIGITS)}>`, room = `[${" ".repeat(40)}]`;
  const unsigned = textOf(pdfOf([[content, "/Annots[@field]"]], {
    catalog: "/AcroForm<</Fields[@field]/SigFlags 3>>",
    objects: {
      field: "<</Type/Annot/Subtype/Widget/FT/Sig/T(seal)/Rect[0 0 0 0]/P @page1/V @value>>",
      value:
        `<</Type/Sig/Filter/Adobe.PPKLite/SubFilter/adbe.pkcs7.detached/ByteRange${room}/Contents${blank}>>`,
    },
  }));
  const start = unsigned.indexOf(blank), end = start + blank.length;
  const [before, after] = unsigned
    .replace(room, `[${`0 ${start} ${end} ${unsigned.length - end}`.padEnd(40)}]`).split(blank);
  const signature = peer(
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=Test;" +
      "openssl cms -sign -binary -in in -signer cert -inkey key -outform DER",
    bytesOf(before + after),
  );
  return bytesOf(`${before}<${signature.toHex().padEnd(SIGNATURE_DIGITS, "0")}>${after}`);
}

const engine = new Engine({ threads: 1 });

export function sheetsOf(bytes, options) {
  return Array.fromAsync(readSheets(engine, bytes, options));
}

/** The lines of text output, without the empty ones. */
export async function linesOf(bytes, options) {
  return (await sheetsOf(bytes, options)).flatMap(({ page }) => pageText(page).split("\n")).filter(
    Boolean,
  );
}

/** The lines that poppler finds, in no order. */
export function linesIn(pdf, flags = "") {
  return peerText(`pdftotext ${flags} in -`, pdf).split(/[\n\f]/).map((line) => line.trim()).filter(
    Boolean,
  ).sort();
}

export function qpdfJson(pdf, key, flags = "") {
  return JSON.parse(peerText(`qpdf ${flags} --json --json-key=${key} in`, pdf))[key];
}

/** With all objects spelled out and no stream compressed. */
export function expanded(pdf) {
  return textOf(peer("qpdf --qdf --object-streams=disable in -", pdf));
}

function drawn(pdf, number, password) {
  const key = password ? `-upw '${password}' -opw '${password}'` : "";
  return peer(`pdftoppm ${key} -r 72 -f ${number} -l ${number} in`, pdf).toHex();
}

/**
 * Reads the inputs, called a.pdf, b.pdf and so on, into one PDF. That must pass qpdf's check, and
 * poppler must draw each page of a PDF in it as it did before.
 */
export async function through(inputs, { keepOtherPages, mayLookOtherwise, ...options } = {}) {
  const parts = [], warnings = [], taken = [], { password = "" } = options;
  const onWarning = (message) => warnings.push(message);
  const writer = await createWriter("pdf", (bytes) => parts.push(bytes.slice()), {
    onWarning,
    keepOtherPages,
  });
  for (const [index, bytes] of [inputs].flat().entries()) {
    for (
      const sheet of await sheetsOf(bytes, {
        ...options,
        name: `${"abcdef"[index]}.pdf`,
        format: "pdf",
      })
    ) {
      warnings.push(...sheet.warnings ?? []);
      taken.push(sheet);
      await writer.add(sheet);
    }
  }
  await writer.finish();
  const pdf = await new Blob(parts).bytes();
  peer(`qpdf --password='${password}' --check in >&2`, pdf);
  for (const [index, { original, number }] of taken.entries()) {
    if (!original || mayLookOtherwise) continue;
    const now = drawn(pdf, keepOtherPages ? number : index + 1, password);
    assert(now === drawn(original, number, password), `page ${index + 1} looks different`);
  }
  const text = taken.flatMap(({ page }) => pageText(page).split("\n")).filter(Boolean);
  return { pdf, warnings, text };
}

export function startsWith(pdf, original) {
  return pdf.length > original.length && textOf(pdf).startsWith(textOf(original));
}

export async function shapeOf(pdf) {
  const { width, height } = await decodeImage(pdf);
  return width > height ? "wide" : "tall";
}
