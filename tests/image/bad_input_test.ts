import assert from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../../base/errors.ts";
import { decodeImage } from "../../image/decode.ts";
import { bytesPerRow } from "../../image/raster.ts";
import { allPages, madeBy, picture, refusal } from "./peers.ts";

const tiff = (flags, before = "") =>
  `convert in ${before} t.tif; tiffcp ${flags} t.tif out; cat out`;

const WRITERS = {
  "PPM": "cat in",
  "plain PGM": "ppmtopgm -plain in",
  "PAM": "pamdepth 1000 in | pamtopam",
  "PNG": "pnmtopng -force in",
  "interlaced PNG": "convert in -colors 9 ppm:- | pnmtopng -interlace -transparent white",
  "JPEG": "cjpeg -restart 1 in",
  "progressive JPEG": "cjpeg -progressive in",
  "Group 3 TIFF": tiff("-c g3:2d", "-monochrome -depth 1"),
  "Group 4 TIFF": tiff("-c g4", "-monochrome -depth 1"),
  "LZW TIFF": tiff("-c lzw:2 -p separate"),
  "Deflate TIFF": tiff("-c zip -t -w 16 -l 16 -8"),
  "PackBits TIFF": tiff("-c packbits", "-colors 16 -type Palette"),
  "JPEG TIFF": tiff("-c jpeg -r 16"),
  "BMP": "convert in -define bmp:subtype=RGB565 bmp:-",
  "run-length BMP": "convert in -colors 99 -compress RLE bmp3:-",
  "GIF": "convert in gif:-",
  "PCX": "convert in -colors 16 ppm:- | ppmtopcx",
  "WebP": "cwebp in -o -",
  "AVIF": "pnmtopng in >t.png; avifenc -s 10 t.png t.avif >&2; cat t.avif",
  "JPEG XL": "cp in t.ppm; cjxl t.ppm t.jxl >&2; cat t.jxl",
  "gzip": "gzip <in",
  "bzip2": "bzip2 <in",
  "PDF": "convert in -density 300 t.tif; tiff2pdf -z -o out t.tif; cat out",
};

const RUNS = Number(Deno.env.get("PLATEN_PROPERTY_RUNS") ?? 150);

for (const [format, writer] of Object.entries(WRITERS)) {
  Deno.test(`${format}: a cut, oversized or mutated file is an InputError or a whole raster`, async () => {
    const file = await madeBy(writer, picture({ width: 37, height: 21 }));
    assert.equal((await decodeImage(file)).width, 37);
    for (const share of [0.1, 0.5, 0.8]) {
      const cut = file.subarray(0, share * file.length);
      await assert.rejects(decodeImage(cut, { name: "cut" }), refusal(/^cut: /));
    }
    await assert.rejects(
      decodeImage(file, { maxPixels: 37 * 21 - 1 }),
      refusal(/37 x 21 .*--max-pixels/),
    );

    // Headers and directories, where a change does most, are at the two ends.
    const place = fc.oneof(fc.nat(file.length - 1), fc.integer({ min: -200, max: 200 }));
    const edits = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(edits, fc.boolean(), async (edits, grey) => {
      const mutated = file.slice();
      for (const [at, byte] of edits) mutated[(at + file.length) % file.length] = byte;
      const pages = await allPages(mutated, { maxPixels: 200_000, grey }).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        assert(format === "PDF" || !(error.cause instanceof WebAssembly.RuntimeError), error.cause);
        return [];
      });
      for (const page of pages) assert.equal(page.data.length, bytesPerRow(page) * page.height);
    });
    await fc.assert(property, { seed: 1, numRuns: format === "PDF" ? Math.ceil(RUNS / 15) : RUNS });
  });
}

Deno.test("what cannot be read is called by its name", async () => {
  const cases = [
    ["", /^x: the file is empty$/],
    ["hello", /^x: not an image/],
    ["8BPS\0\x01", /^x: Photoshop /],
    ["AT&TFORM", /^x: DjVu /],
    ['<?xml version="1.0"?>\n<svg/>', /^x: SVG /],
    ["P5 900000 900000 255 abc", /900000 x 900000 pixels is over the limit of 250000000/],
    ["P5 -3 4 255 abc", /damaged/],
  ];
  for (const [text, message] of cases) {
    await assert.rejects(
      decodeImage(new TextEncoder().encode(text), { name: "x" }),
      refusal(message),
    );
  }
});
