import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { toGrey } from "../../image/pixels.ts";
import { rotate } from "../../image/transform.ts";
import { allPages, assertClose, assertSame, difference, peer, picture, refusal } from "./peers.ts";
import { scratchFolder } from "../support/scratch.ts";

const bytesOf = (text) => new TextEncoder().encode(text);
const TEXT = bytesOf(
  "%!PS\n<</PageSize[144 72]>>setpagedevice /Helvetica 30 selectfont" +
    " 10 20 moveto (One) show showpage 10 20 moveto (Two) show showpage\n",
);

async function scanAsPdf(raster, resolution = { x: 300, y: 300 }) {
  const tiff = await encodeImage({ ...raster, resolution }, "tiff", { group4: true });
  return peer("tiff2pdf -o out in; cat out", tiff);
}

Deno.test("PDF: a scanned page keeps its own pixels and resolution", async () => {
  for (
    const layout of [{ channels: 1, depth: 1 }, { channels: 1, depth: 8 }, {
      channels: 3,
      depth: 8,
    }]
  ) {
    const raster = picture({ ...layout, width: 1203, height: 407 });
    const page = await decodeImage(await scanAsPdf(raster, { x: 204, y: 98 }));
    assertSame(page, raster);
    assert.deepEqual(page.resolution, { x: 204, y: 98 });
  }
});

Deno.test("PDF: page rotation is applied without resampling", async () => {
  const raster = picture({ channels: 1 }), pdf = await scanAsPdf(raster);
  for (const turns of [1, 2, 3]) {
    const turned = peer(`qpdf --rotate=${90 * turns} in -`, pdf);
    assertSame(await decodeImage(turned), rotate(raster, turns));
  }
});

Deno.test("PDF: the grey hint gives one channel", async () => {
  const page = await decodeImage(await scanAsPdf(picture()), { grey: true });
  assert.equal(page.channels, 1);
  assertClose(page, toGrey(picture()), 3);
});

Deno.test("PDF: text is drawn at 300 dpi much as poppler draws it, and pages can be selected", async () => {
  const pdf = peer("ps2pdf in -", TEXT);
  const pages = await allPages(pdf, { pages: [{ first: 2, last: 2 }] });
  assert.deepEqual(pages.map(({ resolution }) => resolution), [{ x: 300, y: 300 }]);
  const [one, two] = await allPages(peer("pdftoppm -r 300 in", pdf));
  assert(difference(pages[0], two).mean < difference(pages[0], one).mean / 4);
});

Deno.test("PDF: one that needs a password is named as encrypted; one that does not is read", async () => {
  const pdf = await scanAsPdf(picture());
  await assert.rejects(
    decodeImage(peer("qpdf --encrypt a b 256 -- in -", pdf)),
    refusal(/encrypted/),
  );
  assertSame(await decodeImage(peer("qpdf --encrypt '' b 256 -- in -", pdf)), picture());
});

Deno.test("PostScript: every page is read, and an error is reported", async () => {
  assert.deepEqual((await allPages(TEXT)).map(({ width, height }) => [width, height]), [
    [600, 300],
    [600, 300],
  ]);
  await assert.rejects(decodeImage(bytesOf("%!PS\nnonsense\n")), refusal(/undefined in nonsense/));
});

Deno.test("PostScript: a program cannot read files", async () => {
  using folder = scratchFolder();
  for (const path of [import.meta.filename, folder.write("temporary", "secret")]) {
    const program = bytesOf(`%!PS\n(${path}) (r) file showpage\n`);
    await assert.rejects(decodeImage(program), refusal(/invalidfileaccess/));
  }
});
