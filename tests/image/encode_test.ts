import assert from "node:assert/strict";
import { writeTiffPages } from "../../image/codecs/tiff_encoder.ts";
import { decodeImage } from "../../image/decode.ts";
import { createEncoder, encodeImage, FILE_FORMATS } from "../../image/encode.ts";
import { convertRaster } from "../../image/pixels.ts";
import {
  allPages,
  assertClose,
  assertSame,
  difference,
  LAYOUTS,
  madeBy,
  peer,
  peerText,
  picture,
  seededRandom,
} from "./peers.ts";

Deno.test("PNM, PNG and TIFF hold every layout, as ImageMagick reads them", async () => {
  for (const format of ["pnm", "png", "tiff"]) {
    for (const layout of LAYOUTS) {
      const raster = picture(layout), file = await encodeImage(raster, format);
      assertSame(await decodeImage(file), raster, format);
      assertClose(await decodeImage(peer("convert in -depth 16 pam:-", file)), raster, 0, format);
    }
  }
});

Deno.test("JPEG is as faithful and as small as libjpeg's, from every layout", async () => {
  for (const [i, layout] of LAYOUTS.entries()) {
    const raster = picture(layout), quality = 20 + 10 * i;
    const flat = convertRaster(raster, { depth: 8, channels: layout.channels < 3 ? 1 : 3 });
    const files = [
      await encodeImage(raster, "jpeg", { quality }),
      await madeBy(`cjpeg -baseline -quality ${quality} in`, flat),
    ];
    const [ours, theirs] = await Promise.all(
      files.map((file) => decodeImage(peer("djpeg in", file))),
    );
    assert(difference(ours, flat).mean < 1.05 * difference(theirs, flat).mean + 0.05);
    assert(files[0].length < 1.1 * files[1].length);
  }
});

Deno.test("resolution and an ICC profile are stored where ImageMagick finds them", async () => {
  const random = seededRandom(3),
    iccProfile = Uint8Array.from({ length: 70_000 }, () => 256 * random());
  // libpng only accepts a profile with a plausible header.
  const header = "00011170" + "00".repeat(4) + "02000000" + "73636e725247422058595a20" +
    "00".repeat(12) +
    "61637370" + "00".repeat(28) + "0000f6d6000100000000d32d" + "00".repeat(52);
  iccProfile.set(Uint8Array.fromHex(header));
  for (const format of ["png", "tiff", "jpeg"]) {
    const file = await encodeImage({ ...picture(), resolution: { x: 300, y: 150 } }, format, {
      iccProfile,
    });
    const density = peerText("convert in -units PixelsPerInch -format '%x %y' info:", file);
    assert.deepEqual(density.split(" ").map((dpi) => Math.round(dpi)), [300, 150], format);
    assert(peer("convert in icc:-", file).toHex() === iccProfile.toHex(), format);
  }
});

Deno.test("an encoder takes pieces of any length in a reused buffer, and writes as it goes", async () => {
  const raster = picture({ width: 900, height: 700 });
  for (const format of FILE_FORMATS) {
    const parts = [], random = seededRandom(4), buffer = new Uint8Array(400_000);
    const encoder = await createEncoder(format, raster, (bytes) => parts.push(bytes.slice()));
    for (let at = 0; at < raster.data.length;) {
      const piece = raster.data.subarray(at, at += Math.ceil(random() ** 3 * buffer.length));
      buffer.set(piece);
      await encoder.write(buffer.subarray(0, piece.length));
    }
    const earlyParts = parts.length;
    await encoder.finish();
    assert(earlyParts > 1, format);
    assert(
      (await new Blob(parts).bytes()).toHex() === (await encodeImage(raster, format)).toHex(),
      format,
    );
  }
});

Deno.test("an encoder refuses too few rows, too many, and sizes that its format cannot hold", async () => {
  const format = { width: 2, height: 2, channels: 1, depth: 8 }, sink = () => {};
  await assert.rejects((await createEncoder("png", format, sink)).finish(), /fewer rows/);
  await assert.rejects(
    (await createEncoder("png", format, sink)).write(new Uint8Array(5)),
    /more rows/,
  );
  const huge = { ...format, width: 70_000, height: 70_000 };
  await assert.rejects(createEncoder("jpeg", huge, sink), { name: "OutputError" });
  await assert.rejects(createEncoder("tiff", huge, sink), { name: "OutputError" });
});

Deno.test("writeTiffPages() makes a file whose pages libtiff finds", async () => {
  const pages = LAYOUTS.map((layout) => picture(layout)), parts = [];
  await writeTiffPages(pages, (bytes) => parts.push(bytes.slice()), { group4: true });
  const read = await allPages(
    peer("tiffcp -c none in out; cat out", await new Blob(parts).bytes()),
  );
  assert.equal(read.length, pages.length);
  read.forEach((page, i) => assertSame(page, pages[i]));
});
