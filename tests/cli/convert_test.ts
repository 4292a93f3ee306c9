import assert from "node:assert/strict";
import { decodeImage } from "../../image/decode.ts";
import { convertRaster } from "../../image/pixels.ts";
import { allPages, assertSame, madeBy, picture } from "../image/peers.ts";

const PLATEN =
  `platen() { "${Deno.execPath()}" run -A "${import.meta.dirname}/../../main.ts" "$@"; }`;

function withPlaten(script, raster = picture()) {
  return madeBy(`${PLATEN}; ${script}`, raster);
}

async function printedBy(script) {
  return new TextDecoder().decode(await withPlaten(script));
}

Deno.test("convert joins files in one TIFF, and splits chosen pages into numbered files", async () => {
  const script = `pamcut -width 9 in >b; pamcut -width 5 in >c; platen convert in b c -o all.tif
    platen convert all.tif --pages 1,3- -o p%02d.png; test ! -e p03.png; pngtopnm p01.png; pngtopnm p02.png`;
  const pages = await allPages(await withPlaten(script));
  assert.deepEqual(pages.map(({ width }) => width), [77, 5]);
  assertSame(pages[0], picture());
});

Deno.test("convert works in a pipe, and gives the kind of PNM that is asked for", async () => {
  const raster = picture({ channels: 4 });
  const kinds = { pbm: { depth: 1 }, pgm: { channels: 1 }, pnm: { channels: 3 }, pam: {} };
  for (const [kind, layout] of Object.entries(kinds)) {
    const file = await withPlaten(`pamtopng in | platen convert - -f ${kind} -o -`, raster);
    assertSame(await decodeImage(file), convertRaster(raster, layout), kind);
  }
});

Deno.test("convert warns when a format can only hold the first page", async () => {
  assert.match(
    await printedBy("cat in in >two; platen convert two -o o.png 2>&1"),
    /only the first page/,
  );
  assert.equal(await printedBy("platen convert in -o o.png 2>&1"), "");
});

Deno.test("a failed convert keeps the old output and leaves nothing behind", async () => {
  const script =
    "echo old >o.tif; head -c 99 in >cut; platen convert in in cut -o o.tif 2>&1 || echo $?; cat o.tif; ls";
  assert.equal(
    await printedBy(script),
    "platen: cut: the file is truncated\n3\nold\ncut\nin\no.tif\n",
  );
});

Deno.test("convert tells bad usage, bad input and failed output apart", async () => {
  const cases = {
    "in -o o.xyz": /o\.xyz .*\n2\n$/,
    "in --pages 3-1 -o o.png": /--pages .*\n2\n$/,
    "in in -o o.png": /holds one page.*\n2\n$/,
    "none -o o.png": /^platen: none: No such file or directory\n3\n$/,
    "in -o none/o.png": /^platen: none\/o.png: No such file or directory\n4\n$/,
    "in -f png -o - 2>&1 >/dev/full": /^platen: standard output: No space left on device\n4\n$/,
  };
  for (const [args, message] of Object.entries(cases)) {
    assert.match(await printedBy(`{ platen convert ${args}; } 2>&1 || echo $?`), message);
  }
});
