import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import {
  allPages,
  assertClose,
  assertReadsLike,
  assertSame,
  assertSurvives,
  madeBy,
  peer,
  picture,
  refusal,
} from "./peers.ts";

const MAGICK = "convert 'in[0]' -depth 8 pam:-";
const fewColours = (count) => `convert in -colors ${count} ppm:- |`;

Deno.test("BMP: every depth, run lengths, bit fields and the OS/2 header", async () => {
  const writers = [
    ...[[2, 1], [16, 4], [200, 8]].map(([count, bits]) =>
      `${fewColours(count)} ppmtobmp -bpp ${bits}`
    ),
    `${fewColours(16)} ppmtobmp -os2`,
    "convert in -colors 200 -compress RLE bmp3:-",
    "convert in -define bmp:subtype=RGB565 bmp:-",
  ];
  for (const writer of writers) await assertReadsLike(MAGICK, writer, picture(), 1);
  await assertSurvives("ppmtobmp -bpp 24 in", picture());
  await assertSurvives("convert in bmp:-", picture({ channels: 4 }));
});

Deno.test("GIF: palettes, interlacing, a full dictionary, and the first of several frames", async () => {
  const writers = [
    `${fewColours(2)} pamtogif`,
    `${fewColours(16)} pamtogif -interlace`,
    `${fewColours(256)} pamtogif`,
    "convert in '(' in -flip ')' gif:-",
  ];
  for (const writer of writers) {
    await assertReadsLike(MAGICK, writer, picture({ width: 301, height: 150 }));
  }
  const clear = await decodeImage(await madeBy("convert in -transparent white gif:-", picture()));
  assert.deepEqual([clear.channels, clear.data[3], clear.data[4 * 77 + 3]], [4, 255, 0]);
});

Deno.test("PCX: packed, planar and true colour agree with netpbm", async () => {
  const writers = [
    ...[2, 4, 16].flatMap((
      count,
    ) => [`${fewColours(count)} ppmtopcx`, `${fewColours(count)} ppmtopcx -packed`]),
    `${fewColours(200)} ppmtopcx`,
    "ppmtopcx -24bit in",
  ];
  for (const writer of writers) await assertReadsLike("pcxtoppm in", writer, picture());
});

Deno.test("WebP: lossless, lossy, with alpha and animated", async () => {
  await assertSurvives("convert in i.png; cwebp -lossless i.png -o -", picture());
  await assertSurvives(
    "convert in i.png; cwebp -lossless -exact i.png -o -",
    picture({ channels: 4 }),
  );
  await assertReadsLike(
    "dwebp in -pam -o -",
    "convert in i.png; cwebp i.png -o -",
    picture({ channels: 4 }),
  );
  await assertSurvives(
    "convert in a.png; convert in -flip b.png; img2webp a.png b.png -o o; cat o",
    picture(),
  );
});

Deno.test("gzip and bzip2: any format inside, in one stream or several", async () => {
  const raster = picture({ width: 400, height: 300 });
  for (const tool of ["gzip", "bzip2"]) {
    await assertSurvives(`${tool} -1 <in`, raster);
    await assertSurvives(`pnmtopng in | ${tool}`, picture());
    const pages = await allPages(await madeBy(`${tool} <in; ${tool} <in`, picture()));
    assert.equal(pages.length, 2);
    assertSame(pages[1], picture());
  }
});

Deno.test("bzip2: padding after the end is ignored, and a file without its end is refused", async () => {
  assertSame(
    await decodeImage(await madeBy("bzip2 <in; head -c 99 /dev/zero", picture())),
    picture(),
  );
  const file = await madeBy("bzip2 <in", picture());
  for (const lost of [1, 5, 10, 11, 30]) {
    await assert.rejects(
      decodeImage(file.subarray(0, -lost)),
      refusal(/truncated/),
    );
  }
});

Deno.test("gzip and bzip2: the unpacked size is capped, and nesting is refused", async () => {
  for (const tool of ["gzip", "bzip2"]) {
    const large = peer(`head -c 5000000 /dev/zero | ${tool}`);
    await assert.rejects(decodeImage(large, { maxPixels: 1000 }), refusal(/unpacks to over 2 MiB/));
    await assert.rejects(
      decodeImage(await madeBy(`gzip <in | ${tool}`, picture())),
      refusal(/twice/),
    );
  }
});

Deno.test("resolution is kept, x and y apart", async () => {
  for (const format of ["png", "jpg", "tif", "bmp", "pcx"]) {
    const file = await madeBy(
      `convert in -units PixelsPerInch -density 204x98 ${format}:-`,
      picture(),
    );
    assert.deepEqual((await decodeImage(file)).resolution, { x: 204, y: 98 }, format);
  }
  const metric = await madeBy(
    "convert in -units PixelsPerCentimeter -density 100 tif:-",
    picture(),
  );
  assert.deepEqual((await decodeImage(metric)).resolution, { x: 254, y: 254 });
  const unstated = await decodeImage(await madeBy("cjpeg in", picture()));
  assert.equal(unstated.resolution, undefined);
});

Deno.test("EPS: an embedded picture comes back through Ghostscript", async () => {
  const page = await decodeImage(
    await madeBy("pnmtops -noturn -nocenter -dpi 72 -equalpixels in", picture()),
  );
  assertClose(page, picture(), 0);
});
