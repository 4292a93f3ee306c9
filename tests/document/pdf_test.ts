import assert from "node:assert/strict";
import { extractText } from "unpdf";
import {
  drawColumns,
  drawPage,
  LEFT_COLUMN,
  LINES,
  magick,
  pdfText,
  RIGHT_COLUMN,
  succeed,
  TEXT,
  wordsOf,
} from "../support/pages.ts";
import { runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

async function toPdf(folder, ...args) {
  const path = folder.join(`${crypto.randomUUID()}.pdf`),
    result = await runPlaten(["ocr", ...args, "-o", path]);
  assert.deepEqual([result.status, result.stderr], [0, ""]);
  await succeed("qpdf", "qpdf", ["--check", path]);
  return path;
}

const poppler = async (program, ...args) => (await succeed("poppler-utils", program, args)).stdout;
const sizeOf = async (pdf) => /Page size: +(\S+ x \S+)/.exec(await poppler("pdfinfo", pdf))[1];

/** The mean difference, from 0 to 1, between poppler's drawing of a page and a picture. */
async function difference(pdf, picture, page = 1) {
  await poppler("pdftoppm", "-r", "300", "-f", `${page}`, "-singlefile", pdf, pdf);
  const both = [
    "(",
    picture,
    "-auto-orient",
    "-colorspace",
    "sRGB",
    ")",
    `${pdf}.ppm`,
    "-resize",
    "200x200!",
  ];
  return Number(
    new TextDecoder().decode(
      await magick(both, "-compose", "difference", "-composite", "-format", "%[fx:mean]", "info:"),
    ),
  );
}

async function assertWordsOnInk(pdf, boxes) {
  const found = [
    ...(await pdfText(pdf, "-bbox")).matchAll(
      /<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">/g,
    ),
  ];
  assert.equal(found.length, boxes.length);
  boxes.forEach(({ x, y, width, height }, i) => {
    const [left, top, right, bottom] = found[i].slice(1).map((points) => points * 300 / 72);
    assert(Math.abs(left - x) < 4 && Math.abs(right - x - width) < 4, `${found[i][0]} for ${x}`);
    assert(top < y + 4 && bottom > y + height - 4 && bottom - top < 55, `${found[i][0]} for ${y}`);
  });
}

async function boxesIn(image) {
  const { pages: [page] } = JSON.parse((await runPlaten(["ocr", "-f", "json", image])).stdout);
  return page.blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words).map(({ box }) =>
    box
  );
}

Deno.test("poppler, pdf.js and Ghostscript find the text, and poppler finds it on its ink", async () => {
  using folder = scratchFolder();
  const lines = [...LINES.slice(0, 2), "Größe (a) \\ příliš 12 €"],
    page = await drawPage(folder.join("page.png"), lines);
  const sidecar = folder.join("side.txt"),
    pdf = await toPdf(folder, page, "--sidecar", sidecar),
    text = lines.join("\n");
  assert.equal(Deno.readTextFileSync(sidecar), `${text}\n`);
  assert.equal((await pdfText(pdf, "-raw")).trim(), text);
  assert.deepEqual((await extractText(Deno.readFileSync(pdf))).text, [text]);
  const gs = await succeed("ghostscript", "gs", ["-q", "-o", "-", "-sDEVICE=txtwrite", pdf]);
  assert.deepEqual(wordsOf(gs.stdout), wordsOf(text));
  await assertWordsOnInk(pdf, await boxesIn(page));
  assert.equal(await sizeOf(pdf), "360 x 79.2");
  assert(await difference(pdf, page) < 0.01);
});

Deno.test("two columns come out one after the other", async () => {
  using folder = scratchFolder();
  const pdf = await toPdf(folder, await drawColumns(folder.join("page.png")));
  const wanted = wordsOf([...LEFT_COLUMN, ...RIGHT_COLUMN].join(" "));
  assert.deepEqual(wordsOf(await pdfText(pdf, "-raw")), wanted);
  assert.deepEqual(wordsOf((await extractText(Deno.readFileSync(pdf))).text[0]), wanted);
});

Deno.test("a turned page is set upright by rotation, and its text turns with it", async () => {
  using folder = scratchFolder();
  const upright = await drawPage(folder.join("upright.png")), boxes = await boxesIn(upright);
  for (const turn of ["90", "180", "270"]) {
    const pdf = await toPdf(
      folder,
      await drawPage(folder.join("page.png"), LINES, { then: ["-rotate", turn] }),
    );
    assert.match(await poppler("pdfinfo", pdf), new RegExp(`Page rot: +${360 - turn}\\n`));
    await assertWordsOnInk(pdf, boxes);
  }
  const tilted = await drawPage(folder.join("page.png"), LINES, {
    then: ["-background", "white", "-rotate", "184"],
  });
  assert.deepEqual(wordsOf(await pdfText(await toPdf(folder, tilted))), wordsOf(TEXT));
});

Deno.test("black and white becomes G4, flat colour Flate, and paper JPEG unless --lossless", async () => {
  using folder = scratchFolder();
  const grain = ["+level", "10%,90%", "-seed", "1", "-attenuate", "0.3", "+noise", "Gaussian"];
  const cases = [["ccitt", ["-threshold", "50%"]], ["image", [], "--dpi", "96"], ["jpeg", grain], [
    "image",
    grain,
    "--lossless",
  ]];
  for (const [encoding, then, ...flags] of cases) {
    const page = await drawPage(folder.join("page.png"), LINES, { then }),
      pdf = await toPdf(folder, page, ...flags);
    assert.equal(wordsOf((await poppler("pdfimages", "-list", pdf)).split("\n")[2])[8], encoding);
    assert(await difference(pdf, page) < 0.01, encoding);
  }
});

/** An EXIF segment with nothing but an orientation. */
function exif(orientation) {
  return Uint8Array.fromHex(
    `ffe100224578696600004d4d002a00000008000101120003000000010${"00"}${orientation}000000000000`,
  );
}

Deno.test("a JPEG is embedded untouched, in CMYK too and however its EXIF turns it", async () => {
  using folder = scratchFolder();
  const upright = await drawPage(folder.join("upright.png"));
  const stored = [
    "-colorspace CMYK",
    "-flop",
    "-rotate 180",
    "-flip",
    "-transpose",
    "-rotate 270",
    "-transverse",
    "-rotate 90",
  ];
  for (const [index, how] of stored.entries()) {
    const plain = await magick(upright, how.split(" "), "jpg:-");
    const bytes = Uint8Array.from([
      ...plain.subarray(0, 20),
      ...exif(index + 1),
      ...plain.subarray(20),
    ]);
    const pdf = await toPdf(folder, folder.write("page.jpg", bytes), "--dpi", "300");
    await poppler("pdfimages", "-j", "-all", pdf, folder.join("out"));
    assert.deepEqual(Deno.readFileSync(folder.join("out-000.jpg")), bytes);
    assert(await difference(pdf, upright) < 0.015, how);
    assert.deepEqual(wordsOf(await pdfText(pdf)), wordsOf(TEXT));
  }
});

Deno.test("a page keeps its shape at unequal resolutions, and gets a believable one without any", async () => {
  using folder = scratchFolder();
  const page = await drawPage(folder.join("page.png"));
  const resaved = async (
    ...how
  ) => (await magick(page, how, folder.join("other.tif")), folder.join("other.tif"));
  const fax = await toPdf(
    folder,
    await resaved("-resize", "1000x110!", "-units", "PixelsPerInch", "-density", "200x100"),
  );
  assert.equal(await sizeOf(fax), "360 x 79.2");
  assert.deepEqual(wordsOf(await pdfText(fax)), wordsOf(TEXT));
  const absurd = await resaved("-units", "PixelsPerInch", "-density", "1");
  assert.equal(await sizeOf(await toPdf(folder, absurd)), "360 x 79.2");
  assert.equal(await sizeOf(await toPdf(folder, absurd, "--dpi", "150")), "720 x 158.4");
});

Deno.test("a PDF keeps its pages, gains text where it has none, and is left alone where it has", async () => {
  using folder = scratchFolder();
  const page = await drawPage(folder.join("page.png")),
    [scan, typed, both] = ["scan", "typed", "both"].map((name) => folder.join(`${name}.pdf`));
  await magick(
    page,
    "-rotate",
    "270",
    "-threshold",
    "55%",
    "-compress",
    "Group4",
    folder.join("scan.tif"),
  );
  await succeed("libtiff-tools", "tiff2pdf", ["-o", scan, folder.join("scan.tif")]);
  const program = "/Helvetica 20 selectfont 72 700 moveto (Typed already) show showpage";
  await succeed("ghostscript", "gs", ["-q", "-o", typed, "-sDEVICE=pdfwrite", "-c", program]);
  await succeed("qpdf", "qpdf", [
    "--empty",
    "--pages",
    scan,
    typed,
    "--",
    "--rotate=90:1",
    "--object-streams=generate",
    both,
  ]);

  const pdf = await toPdf(folder, both),
    images = async (path) =>
      wordsOf((await poppler("pdfimages", "-list", path)).split("\n")[2]).toSpliced(10, 1);
  assert.deepEqual(wordsOf(await pdfText(pdf)), wordsOf(`${TEXT} Typed already`));
  assert.deepEqual(await images(pdf), await images(both));
  assert(await difference(pdf, page) < 0.015);
  await assertWordsOnInk(await toPdf(folder, both, "--pages", "1"), await boxesIn(page));
  assert.equal(await pdfText(await toPdf(folder, pdf)), await pdfText(pdf));
  assert.doesNotMatch(await poppler("pdfinfo", "-meta", pdf), /pdfaid/);
  assert.match(await poppler("pdfinfo", await toPdf(folder, page, both, page)), /Pages: +4\n/);
});

Deno.test("a JPEG that tiff2pdf has started twice is read", async () => {
  using folder = scratchFolder();
  const tiff = folder.join("page.tif");
  await magick(await drawPage(folder.join("page.png")), "-compress", "JPEG", tiff);
  await succeed("libtiff-tools", "tiff2pdf", ["-o", folder.join("page.pdf"), tiff]);
  assert.equal((await runPlaten(["ocr", folder.join("page.pdf")])).stdout, TEXT);
});

Deno.test("the file follows the rules of PDF/A-2b that bear on it, and is the same each time", async () => {
  using folder = scratchFolder();
  const page = await drawPage(folder.join("page.png")),
    pdf = await toPdf(folder, page),
    bytes = Deno.readFileSync(pdf);
  assert.deepEqual(Deno.readFileSync(await toPdf(folder, page)), bytes);
  const raw = new TextDecoder("latin1").decode(bytes);
  assert.match(raw, /^%PDF-1\.[0-7]\n%[^\0-~]{4}\n/);
  assert.match(raw, /\/ID\[<\w{32}><\w{32}>\]>>\nstartxref\n\d+\n%%EOF\n$/);
  assert.doesNotMatch(raw, /\/(Encrypt|LZWDecode|Interpolate|JavaScript|SMask|DeviceCMYK)/);
  assert.match(raw, /<<\/Type\/Metadata\/Subtype\/XML\/Length \d+>>\nstream\n<\?xpacket/);
  const metadata = await poppler("pdfinfo", "-meta", pdf);
  const claim = 'concat(//*[local-name()="part"], //*[local-name()="conformance"])';
  assert.equal(
    (await succeed("libxml2-utils", "xmllint", ["--xpath", claim, "-"], { stdin: metadata })).stdout
      .trim(),
    "2B",
  );
  assert.match(await poppler("pdffonts", pdf), /CID TrueType +Identity-H +yes +no +yes/);

  const streamAfter = async (key) => {
    const object = new RegExp(`/${key} (\\d+) 0 R`).exec(raw)[1];
    return (await succeed("qpdf", "qpdf", [
      `--show-object=${object}`,
      "--filtered-stream-data",
      pdf,
    ])).bytes;
  };
  // Little CMS must accept the profile, and find that it changes no colour against Ghostscript's sRGB.
  const profile = folder.write("intent.icc", await streamAfter("DestOutputProfile"));
  const colour = [
    "xc:rgb(200,90,30)",
    "-profile",
    profile,
    "-profile",
    "/usr/share/color/icc/ghostscript/srgb.icc",
  ];
  const converted = await magick(colour, "-depth", "8", "rgb:-");
  [200, 90, 30].forEach((level, i) => assert(Math.abs(converted[i] - level) <= 2, `${converted}`));
  const font = await succeed("fontconfig", "fc-scan", [
    "-f",
    "%{fontformat}",
    folder.write("font.ttf", await streamAfter("FontFile2")),
  ]);
  assert.equal(font.stdout, "TrueType");
  assert.doesNotMatch(new TextDecoder().decode(await streamAfter("Contents")), /\de[-+]\d|NaN/);
});
