import assert from "node:assert/strict";
import { constants, deflateSync } from "node:zlib";
import { inflateInto } from "../../image/codecs/inflate.ts";
import { decodeImage } from "../../image/decode.ts";
import { convertRaster, toGrey } from "../../image/pixels.ts";
import {
  assertReadsLike,
  assertSame,
  assertSurvives,
  LAYOUTS,
  madeBy,
  picture,
  refusal,
  seededRandom,
} from "./peers.ts";

Deno.test("PNG: every layout comes back exactly, also interlaced", async () => {
  for (const layout of LAYOUTS) {
    for (const flag of ["", "-interlace"]) {
      await assertSurvives(`pamtopng ${flag} in`, picture(layout));
    }
  }
  for (const width of [1, 2, 5]) {
    await assertSurvives("pamtopng -interlace in", picture({ width, height: 3 }));
  }
});

Deno.test("PNG: every filter at every pixel size", async () => {
  for (const layout of LAYOUTS) {
    const alpha = layout.channels % 2 ? "" : "-alpha=a";
    const split = alpha &&
      `pamchannel -infile in -tupletype GRAYSCALE ${layout.channels - 1} | pamtopnm >a;`;
    for (const filter of ["nofilter", "sub", "up", "avg", "paeth"]) {
      const writer = `${split} pamtopnm in | pnmtopng -force -${filter} ${alpha}`;
      await assertSurvives(writer, picture({ ...layout, width: 203 }));
    }
  }
});

Deno.test("PNG: palettes, shallow greys and colour keys read as ImageMagick reads them", async () => {
  const writers = [
    ...[2, 4, 16, 200].map((colours) => `convert in -colors ${colours} ppm:- | pnmtopng`),
    ...[3, 15].map((maxval) => `ppmtopgm in | pamdepth ${maxval} | pnmtopng -interlace`),
    "convert in -colors 9 ppm:- | pnmtopng -transparent white",
    "ppmtopgm in | pnmtopng -force -transparent white",
    "pnmtopng -force -transparent white in",
    "pamdepth 65535 in | pnmtopng -force -transparent white",
  ];
  for (const writer of writers) {
    await assertReadsLike("convert in -depth 16 pam:-", writer, picture());
  }
});

Deno.test("PNG: the grey hint gives luminance, but never loses transparency", async () => {
  const read = async (raster) => decodeImage(await madeBy("pamtopng in", raster), { grey: true });
  const colour = picture({ width: 700, height: 400 });
  const grey = await read(colour);
  assert.equal(grey.channels, 1);
  assert(
    grey.data.every((value, i, _, [r, g, b] = colour.data.subarray(3 * i, 3 * i + 3)) =>
      Math.abs(value - (0.299 * r + 0.587 * g + 0.114 * b)) < 1.5
    ),
  );
  for (const channels of [2, 4]) {
    const opaque = convertRaster(toGrey(picture()), { channels });
    assertSame(await read(opaque), toGrey(opaque));
    for (const at of [channels - 1, opaque.data.length - 1]) {
      const holed = { ...opaque, data: opaque.data.with(at, 254) };
      assertSame(await read(holed), holed);
    }
  }
});

Deno.test("PNG: linear light becomes sRGB, and an ordinary gamma changes nothing", async () => {
  for (const layout of [{ channels: 1 }, { channels: 4 }, { depth: 16 }]) {
    const reader = "convert in -colorspace sRGB -depth 16 pam:-";
    await assertReadsLike(reader, "pamtopng -gamma 1 in", picture(layout), 1);
  }
  await assertSurvives("pamtopng -gamma 0.45455 in", picture());
});

Deno.test("PNG: a changed byte of pixel data is noticed", async () => {
  const file = await madeBy("pnmtopng -compression 0 in", picture());
  file[2000] ^= 1;
  await assert.rejects(decodeImage(file), refusal(/checksum/));
});

Deno.test("inflateInto() undoes every level and strategy of zlib", () => {
  const random = seededRandom(2), data = new Uint8Array(700_000);
  // Skewed literals give long codes; copies come from every distance, near and far.
  for (let at = 0; at < data.length;) {
    const distance = Math.ceil(random() ** 6 * Math.min(at, 32768));
    const end = Math.min(data.length, at + Math.ceil(random() ** 4 * 400)), isCopy = random() < 0.3;
    for (; at < end; at++) data[at] = isCopy ? data[at - distance] : -12 * Math.log(random());
  }
  const { Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
  const strategies = [Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE].map((strategy) => ({ strategy }));
  for (const options of [{ level: 0 }, { level: 1 }, { level: 9 }, ...strategies]) {
    const output = new Uint8Array(data.length), packed = deflateSync(data, options);
    inflateInto(packed, output);
    assert(output.every((byte, i) => byte === data[i]), JSON.stringify(options));
    assert.throws(() => inflateInto(packed.subarray(0, -9), output), /compressed data/);
  }
});

Deno.test("PNG: colours are kept for OCR if any one pixel has a hue, and not otherwise", async () => {
  for (const channels of [3, 4]) {
    const width = 11, height = 2;
    const read = async (pixel, channel, tint) => {
      const data = new Uint8Array(width * height * channels)
        .map((_, i) => i % channels === 3 ? 255 : 20 * (Math.floor(i / channels) % width));
      data[pixel * channels + channel] += tint;
      const file = await madeBy("pamtopng in", { width, height, channels, depth: 8, data });
      return (await decodeImage(file, { grey: true, keepHues: true })).channels;
    };
    for (const pixel of [0, 3, 7, 8, 21]) {
      for (const channel of [0, 1, 2]) assert.equal(await read(pixel, channel, 9), channels);
    }
    assert.equal(await read(5, 1, 8), 1);
  }
});
