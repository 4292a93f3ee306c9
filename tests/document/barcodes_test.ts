import assert from "node:assert/strict";
import { readBarcodes, withBarcodes } from "../../document/barcodes.ts";
import { decodeImage } from "../../mod.ts";
import { magick, succeed } from "../support/pages.ts";
import { scratchFolder } from "../support/scratch.ts";

/** The kind, zint's name for it, the text, and where it goes. */
const CODES = [
  ["qr", "QRCODE", "Größe: 東京 7", 900, 60],
  ["data-matrix", "DATAMATRIX", "LOT 4471/B", 130, 330],
  ["code-128", "CODE128", "Sep-0042", 600, 520],
  ["code-39", "CODE39", "PATCH/B T", 80, 860],
  ["ean-13", "EANX", "4006381333931", 700, 1150],
  ["ean-8", "EANX_CHK", "96385074", 90, 1420],
];

async function sheet(folder, ...then) {
  const layers = [];
  for (const [kind, name, text, x, y] of CODES) {
    const path = `${folder}/${kind}.png`;
    await succeed("zint", "zint", ["-b", name, "-d", text, "--notext", "--scale=2", "-o", path]);
    layers.push(path, "-geometry", `+${x}+${y}`, "-composite");
  }
  return await decodeImage(await magick("-size", "1300x1750", "xc:white", layers, then, "pgm:-"));
}

const texts = (codes) => codes.map(({ kind, text }) => [kind, text]);
const ALL = CODES.map(([kind, , text]) => [kind, text]);

Deno.test("readBarcodes() gives the kind, text and box of each code, from the top down", async () => {
  using folder = scratchFolder();
  const raster = await sheet(folder.path), codes = await readBarcodes(raster);
  assert.deepEqual(texts(codes), ALL);
  codes.forEach(({ kind, box }, i) => {
    const [, , , x, y] = CODES[i];
    assert(box.x >= x - 2 && box.x < x + 50 && Math.abs(box.y - y) < 12, JSON.stringify(box));
    assert(box.width > 50 && box.height > 50, kind);
  });

  const region = { x: 500, y: 480, width: 5000, height: 330 };
  const [only, ...others] = await readBarcodes(raster, { region });
  assert.deepEqual([only.text, only.box.x, others], ["Sep-0042", codes[2].box.x, []]);

  const beside = { x: 20, y: 20, width: 300, height: 40 };
  const page = await withBarcodes({ blocks: [], unread: [codes[0].box, beside] }, raster);
  assert.deepEqual(page.unread, [beside]);
});

Deno.test("readBarcodes() reads a sheet that went in sideways and askew, in black and white", async () => {
  using folder = scratchFolder();
  const raster = await sheet(folder.path, "-rotate", "93", "-blur", "0x0.8", "-threshold", "50%");
  assert.deepEqual(texts(await readBarcodes(raster)).sort(), ALL.toSorted());
});

Deno.test("readBarcodes() finds none in print or in a single pixel", async () => {
  const letter = await decodeImage(Deno.readFileSync("fixtures/columns.tif"));
  assert.deepEqual(await readBarcodes(letter), []);
  const dot = { width: 1, height: 1, channels: 1, depth: 8, data: new Uint8Array(1) };
  assert.deepEqual(await readBarcodes(dot), []);
});
