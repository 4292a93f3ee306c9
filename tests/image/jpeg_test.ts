import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { orient } from "../../image/transform.ts";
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

Deno.test("JPEG: the height may follow the scan, as from a sheet feeder", async () => {
  const file = await madeBy("cjpeg in", picture());
  const late = file.toHex().replace("ffc00011080035", "ffc00011080000").replace(
    /ffd9$/,
    "ffdc00040035ffd9",
  );
  assert(late.includes("ffc00011080000"));
  assertSame(await decodeImage(Uint8Array.fromHex(late)), await decodeImage(file));
});

Deno.test("JPEG: arithmetic coding is named", async () => {
  await assert.rejects(
    decodeImage(await madeBy("cjpeg -arithmetic in", picture())),
    refusal(/arithmetic/),
  );
});
