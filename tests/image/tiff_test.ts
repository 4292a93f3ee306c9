import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { createRaster } from "../../image/raster.ts";
import {
  allPages,
  assertClose,
  assertReadsLike,
  assertSame,
  assertSurvives,
  LAYOUTS,
  madeBy,
  peer,
  picture,
  refusal,
} from "./peers.ts";

async function rewritten(raster, flags) {
  return peer(`tiffcp ${flags} in out; cat out`, await encodeImage(raster, "tiff"));
}

Deno.test("TIFF: compressions, byte orders, strips, tiles and BigTIFF come back exactly", async () => {
  const ways = ["-c none -L -r 7", "-c packbits -f lsb2msb", "-c lzw -8", "-c zip -t -w 32 -l 16"];
  for (const layout of LAYOUTS) {
    const raster = picture(layout);
    const predicted = layout.depth > 1 ? ["-c lzw:2 -L", "-c zip:2 -B -t"] : [];
    const planar = layout.depth === 8
      ? ["-p separate -c lzw:2 -r 9", "-p separate -t -w 16 -l 16"]
      : [];
    for (const flags of [...ways, ...predicted, ...planar]) {
      assertSame(await decodeImage(await rewritten(raster, flags)), raster, flags);
    }
  }
  const large = picture({ width: 500, height: 300 });
  assertSame(await decodeImage(await rewritten(large, "-c lzw -r 300")), large);
});

/** Has white and black runs of every length up to beyond the longest code, between blank rows. */
function everyRun() {
  const raster = createRaster({ width: 5403, height: 800, channels: 1, depth: 1 });
  for (let i = 0; i < 400; i++) {
    const run = i < 130 ? i : (i - 130) * 10;
    for (let x = run; x < 2 * run + (i === 0 ? 5403 : 0); x++) {
      raster.data[2 * i * 676 + (x >> 3)] |= 0x80 >> x % 8;
    }
  }
  return raster;
}

Deno.test("TIFF: Group 3 and Group 4 agree with libtiff in both directions", async () => {
  const small = [1, 64, 77].map((width) => picture({ width, channels: 1, depth: 1 }));
  for (const raster of [everyRun(), ...small]) {
    for (
      const flags of ["g3:1d", "g3:2d", "g3:2d:fill -f lsb2msb", "g4 -r 9999", "g4 -t -w 64 -l 32"]
    ) {
      assertSame(await decodeImage(await rewritten(raster, `-c ${flags}`)), raster, flags);
    }
    const ours = await encodeImage(raster, "tiff", { group4: true });
    assertSame(await decodeImage(peer("tifftopnm in", ours)), raster);
  }
  await assertSurvives("pamtotiff -g4 -minisblack in >out; cat out", small[2]);
});

Deno.test("TIFF: line noise in a Group 3 fax only spoils its own rows", async () => {
  const raster = picture({ width: 160, channels: 1, depth: 1 }),
    file = await rewritten(raster, "-c g3:1d -r 99");
  file[400] ^= 0x55;
  const { data } = await decodeImage(file);
  const spoiled = data.filter((byte, i) => byte !== raster.data[i]).length;
  assert(spoiled > 0 && spoiled <= 2 * 20, `${spoiled} bytes differ`);
});

Deno.test("TIFF: Group 4 data that turns to zeros is damage, not a blank rest of the page", async () => {
  const file = await encodeImage(picture({ channels: 1, depth: 1 }), "tiff", { group4: true });
  await assert.rejects(decodeImage(file.fill(0, -100)), refusal(/bad fax data/));
});

Deno.test("TIFF: old-style JPEG is read where it is a whole stream", async () => {
  const jpeg = await madeBy("cjpeg in", picture()), tiff = await encodeImage(picture(), "tiff");
  tiff.set(jpeg, tiff.length - picture().data.length);
  const compression = "010300030000000100",
    old = tiff.toHex().replace(`${compression}01`, `${compression}06`);
  assertSame(await decodeImage(Uint8Array.fromHex(old)), await decodeImage(jpeg));
});

Deno.test("TIFF: colour spaces and sample sizes agree with ImageMagick", async () => {
  const ways = [
    ...[2, 4, 12, 32].map((depth) => `-depth ${depth}`),
    "-colors 16 -type Palette",
    "-colors 200 -type Palette",
    "-colorspace CMYK",
    "-colorspace CMYK -depth 16 -interlace plane",
    "-colorspace Gray -define quantum:polarity=min-is-white",
    "-depth 32 -define quantum:format=floating-point -define tiff:predictor=1 -compress lzw",
  ];
  for (const flags of ways) {
    const reader = "convert in -colorspace sRGB -depth 16 ppm:-";
    await assertReadsLike(reader, `convert in ${flags} tif:-`, picture(), 1);
  }
});

Deno.test("TIFF: premultiplied alpha is divided out", async () => {
  const writer = "convert -size 3x3 'xc:rgba(200,100,50,0.5)' -define tiff:alpha=associated tif:-";
  const expected = await decodeImage(peer("convert -size 3x3 'xc:rgba(200,100,50,0.5)' pam:-"));
  assertClose(await decodeImage(peer(writer)), expected, 1);
});

Deno.test("TIFF: JPEG strips and tiles agree with libtiff", async () => {
  for (const flags of ["-c jpeg -r 16", "-c jpeg:r -r 16", "-c jpeg -t -w 32 -l 32"]) {
    const file = await rewritten(picture(), flags);
    const expected = await decodeImage(peer("tiff2rgba -n in out; tifftopnm out", file));
    assertClose(await decodeImage(file), expected, 4, flags);
  }
});

Deno.test("TIFF: every orientation is applied as ImageMagick applies it", async () => {
  for (let orientation = 1; orientation <= 8; orientation++) {
    const writer = `convert in t.tif; tiffset -s 274 ${orientation} t.tif; cat t.tif`;
    for (const layout of [{ channels: 1, depth: 1 }, { channels: 3, depth: 8 }]) {
      await assertReadsLike(
        "convert in -auto-orient ppm:-",
        writer,
        picture({ ...layout, width: 141 }),
      );
    }
  }
});

Deno.test("TIFF: pages come in order, and thumbnails are left out", async () => {
  const writer =
    "convert in '(' in -resize 9 ')' '(' in -resize 20 ')' t.tif; tiffset -d 1 -s 254 1 t.tif; cat t.tif";
  assert.deepEqual((await allPages(await madeBy(writer, picture()))).map(({ width }) => width), [
    77,
    20,
  ]);
});

Deno.test("TIFF: a compression that is not supported is named", async () => {
  await assert.rejects(decodeImage(await rewritten(picture(), "-c zstd")), refusal(/Zstandard/));
});
