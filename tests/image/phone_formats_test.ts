import assert from "node:assert/strict";
import { encodeImage } from "../../image/encode.ts";
import { convertRaster } from "../../image/pixels.ts";
import { crop, orient } from "../../image/transform.ts";
import { decodeImage } from "../../mod.ts";
import { drawPage, TEXT } from "../support/pages.ts";
import { runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";
import { allPages, assertClose, difference, peer, picture, refusal } from "./peers.ts";

const avif = (flags) => `cp in in.png; avifenc -s 10 ${flags} in.png out.avif >&2; cat out.avif`;
const jxl = (flags) => `cp in in.png; cjxl -e 1 ${flags} in.png out.jxl >&2; cat out.jxl`;
const heic = (flags) =>
  `cp in in.png; heif-enc -p preset=ultrafast ${flags} in.png -o out.heic >&2; cat out.heic`;
const made = async (script, raster) => peer(script, await encodeImage(raster, "png"));

Deno.test("AVIF and JPEG XL give back colour, grey, alpha and deep samples", async () => {
  for (const layout of [{}, { channels: 1 }, { channels: 4 }, { depth: 16 }]) {
    const raster = picture(layout), deep = layout.depth ? "-d 12" : "";
    for (const writer of [avif(`--lossless ${deep}`), jxl("-d 0"), jxl("-d 0 --container=1")]) {
      assertClose(
        await decodeImage(await made(writer, raster)),
        raster,
        2,
        `${writer} ${Object.entries(layout)}`,
      );
    }
  }
});

Deno.test("AVIF is cropped, turned and mirrored as it says", async () => {
  const raster = picture({ width: 64, height: 48 });
  const cases = [
    ["--irot 1", orient(raster, 8)],
    ["--irot 2", orient(raster, 3)],
    ["--irot 3", orient(raster, 6)],
    ["--imir 0", orient(raster, 4)],
    ["--irot 1 --imir 1", orient(raster, 7)],
    ["--crop 4,10,40,20 --irot 3", orient(crop(raster, { x: 4, y: 10, width: 40, height: 20 }), 6)],
  ];
  for (const [flags, upright] of cases) {
    assertClose(
      await decodeImage(await made(avif(`--lossless ${flags}`), raster)),
      upright,
      0,
      flags,
    );
  }
  const large = picture({ width: 128, height: 128 });
  assertClose(await decodeImage(await made(avif("--lossless --grid 2x2"), large)), large, 0);
});

/** A JPEG that is to be turned a quarter clockwise. */
async function turnedJpeg(raster) {
  const plain = peer("cjpeg -quality 95 -sample 1x1 in", await encodeImage(raster, "pnm"));
  const exif = Uint8Array.fromHex(
    "ffe100224578696600004d4d002a00000008000101120003000000010006000000000000",
  );
  return Uint8Array.from([...plain.subarray(0, 20), ...exif, ...plain.subarray(20)]);
}

Deno.test("JPEG XL and HEIC come upright", async () => {
  const raster = convertRaster(picture({ width: 128, height: 64, channels: 1 }), { channels: 3 });
  const file = peer("cp in in.jpg; cjxl in.jpg out.jxl >&2; cat out.jxl", await turnedJpeg(raster));
  assert(difference(await decodeImage(file), orient(raster, 6)).mean < 2);
  // libheif's encoder writes no turn, so one takes the place of the list of bit depths, which is as long.
  const flat = Buffer.from(await made(heic("-q 100"), raster)), at = flat.indexOf("pixi");
  flat.write("irot\x03", at, "latin1");
  assert(difference(await decodeImage(flat), orient(raster, 6)).mean < 3);
});

Deno.test("each picture of a HEIC file is a page, with its alpha and in eight bits", async () => {
  const size = { width: 128, height: 64 };
  for (const [layout, flags] of [[{}, "in.png"], [{ channels: 4 }, ""], [{ depth: 16 }, "-b 10"]]) {
    const file = await made(heic(`-q 90 ${flags}`), picture({ ...size, ...layout })),
      pages = await allPages(file);
    const theirs = await decodeImage(
      peer("cp in in.heic; heif-convert in.heic out.png >&2; cat $(ls out*.png | head -1)", file),
    );
    assert.equal(pages.length, flags === "in.png" ? 2 : 1);
    for (const page of pages) assert(difference(page, theirs).mean < 1.5, flags);
  }
});

Deno.test("all three keep to the limit on pixels, and a cut file is refused", async () => {
  for (const writer of [avif(""), jxl(""), jxl("--container=1"), heic("")]) {
    const file = await made(writer, picture({ width: 96, height: 72 }));
    await assert.rejects(
      decodeImage(file, { maxPixels: 6911 }),
      refusal(/96 x 72 pixels is over the limit/),
    );
    assert.equal((await decodeImage(file, { maxPixels: 6912 })).width, 96);
    for (const length of [13, 40, file.length >> 1, file.length - 9]) {
      await assert.rejects(
        decodeImage(file.subarray(0, length)),
        refusal(/truncated|damaged/),
        `${writer} ${length}`,
      );
    }
  }
});

Deno.test("the command reads all three, and names the package where libheif is missing", async () => {
  using folder = scratchFolder();
  const page = Deno.readFileSync(
    await drawPage(folder.join("page.png"), undefined, { then: ["-define", "png:color-type=2"] }),
  );
  const files = [avif(""), jxl(""), heic("")].map((writer, i) =>
    folder.write(`photo-${i}`, peer(writer, page))
  );
  assert.equal((await runPlaten(["ocr", ...files])).stdout, [TEXT, TEXT, TEXT].join("\f"));
  assert.match((await runPlaten(["doctor"])).stdout, /^ok +HEIC +libheif 1\./m);
  const env = { PLATEN_LIBHEIF: folder.join("absent.so") };
  const { status, stderr } = await runPlaten(["ocr", files[2]], { env });
  assert.deepEqual([status, /photo-2: HEIC needs .* install libheif1\n$/.test(stderr)], [3, true]);
  assert.match(
    (await runPlaten(["doctor"], { env })).stdout,
    /^missing +HEIC +.*install libheif1$/m,
  );
});
