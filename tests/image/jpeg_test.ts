import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { orient } from "../../image/transform.ts";
import { runPlaten } from "../support/platen.ts";
import {
  assertClose,
  assertReadsLike,
  assertSame,
  madeBy,
  peer,
  picture,
  refusal,
} from "./peers.ts";

const SAMPLINGS = ["1x1", "2x2", "2x1", "1x2", "4x1", "2x2,2x1,1x2", "1x1,2x2,1x1"];

Deno.test("JPEG: every sampling and mode agrees with libjpeg, in colour and in grey", async () => {
  const modes = ["", "-progressive", "-restart 3B -optimize", "-progressive -restart 1"];
  for (
    const flags of SAMPLINGS.flatMap((factors) => modes.map((mode) => `-sample ${factors} ${mode}`))
  ) {
    const file = await madeBy(`cjpeg -quality 90 ${flags} in`, picture());
    assertClose(await decodeImage(file), await decodeImage(peer("djpeg in", file)), 4, flags);
    const grey = await decodeImage(file, { grey: true });
    assert.equal(grey.channels, 1);
    assertClose(grey, await decodeImage(peer("djpeg -grayscale in", file)), 2, flags);
  }
});

Deno.test("JPEG: grey, RGB, separate scans and the extremes of quality and size", async () => {
  const writers = [
    ...["-grayscale", "-grayscale -sample 2x2", "-rgb", "-quality 1", "-quality 100"]
      .map((flags) => `cjpeg ${flags} in`),
    "echo '0;1;2;' >scans; cjpeg -scans scans in",
    "pamcut -width 1 -height 1 in | cjpeg -progressive",
  ];
  for (const writer of writers) await assertReadsLike("djpeg in", writer, picture(), 4);
});

Deno.test("JPEG: CMYK agrees with ImageMagick", async () => {
  const reader = "convert in -colorspace sRGB ppm:-";
  await assertReadsLike(reader, "convert in -colorspace CMYK jpg:-", picture(), 4);
});

Deno.test("JPEG: EXIF gives orientation and resolution, and is ignored when broken", async () => {
  const file = await encodeImage(picture(), "jpeg"), stored = await decodeImage(file);
  const withExif = (exif) => {
    const header = Uint8Array.fromHex(
      `ffd8ffe1${(exif.length + 8).toString(16).padStart(4, "0")}457869660000`,
    );
    return decodeImage(Uint8Array.of(...header, ...exif, ...file.subarray(2)));
  };
  const tags = "convert xc: -orient right-top -units PixelsPerInch -density 100x200 tif:-";
  const turned = await withExif(peer(tags));
  assertSame(turned, orient(stored, 6));
  assert.deepEqual(turned.resolution, { x: 200, y: 100 });
  assertSame(await withExif(Uint8Array.fromHex("4d4d002a7fffffff")), stored);
});

/** The file with another height in its header, and with these bytes before its last marker. */
function restated(file, height, ending = "") {
  const hex = file.toHex().replace(/ffd9$/, `${ending}ffd9`);
  const digits = height.toString(16).padStart(4, "0");
  return Uint8Array.fromHex(hex.replace(/(?<=ffc000..08)..../, digits));
}

Deno.test("JPEG: the height may follow the scan, as from a sheet feeder", async () => {
  const file = await madeBy("cjpeg in", picture());
  for (const stated of [0, 60, 65535]) {
    const late = restated(file, stated, "ffdc00040035");
    assert.notDeepEqual(late.subarray(0, 300), file.subarray(0, 300));
    assertSame(await decodeImage(late), await decodeImage(file));
  }
});

Deno.test("JPEG: data that ends properly with a whole row ends the picture", async () => {
  for (const flags of ["", "-grayscale", "-sample 1x1 -restart 1", "-restart 4B -optimize"]) {
    const file = await madeBy(`cjpeg ${flags} in`, picture({ height: 48 }));
    for (const stated of [49, 4200, 65535]) {
      assertSame(await decodeImage(restated(file, stated)), await decodeImage(file));
    }
    const long = restated(file, 4200);
    await assert.rejects(decodeImage(long.subarray(0, -2)), refusal(/truncated/));
    const inMidRow = Uint8Array.of(...long.subarray(0, -40), 0xff, 0xd9);
    await assert.rejects(decodeImage(inMidRow), refusal(/incomplete/));
  }
  const file = await madeBy("cjpeg -restart 1 in", picture({ height: 48 }));
  assertSame(await decodeImage(restated(file, 4200, "ffd2")), await decodeImage(file));
});

Deno.test("JPEG: poppler draws a picture whose header is wrong as it draws the sound one", async () => {
  const file = await madeBy("cjpeg in", picture({ height: 48 }));
  const drawn = async (stdin) => {
    const { bytes, stderr } = await runPlaten(["convert", "-", "-f", "pdf", "-o", "-"], { stdin });
    assert.equal(stderr, "");
    return peer("pdftoppm -r 50 in 2>&1", bytes);
  };
  const expected = await drawn(file);
  assert.deepEqual(await drawn(restated(file, 65535, "ffdc00040030")), expected);
  assert.deepEqual(await drawn(restated(file, 4200)), expected);
});

Deno.test("JPEG: arithmetic coding is named", async () => {
  await assert.rejects(
    decodeImage(await madeBy("cjpeg -arithmetic in", picture())),
    refusal(/arithmetic/),
  );
});
