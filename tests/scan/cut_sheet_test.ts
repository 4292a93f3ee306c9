/** Sheets that are longer than the length that platen chose, in a feeder that draws its own pages. */

import assert from "node:assert/strict";
import { SPEC } from "../../cli/adf.ts";
import { applySettings } from "../../cli/device/settings.ts";
import { Voice } from "../../cli/voice.ts";
import { ByteBuffer } from "../../image/codecs/encoder.ts";
import { writeImage } from "../../image/encode.ts";
import { convertRaster } from "../../image/pixels.ts";
import { bytesPerRow } from "../../image/raster.ts";
import { scanStack } from "../../job/feeder/job.ts";
import { scanToFiles } from "../../job/feeder/page_files.ts";
import { scanPasses } from "../../job/feeder/passes.ts";
import { pageToRaster, writeRawPage } from "../../scan/page_output.ts";
import { areaOptions, sourceOption } from "../../scan/standard_options.ts";
import { Scanner } from "../../web/devices/scanner.ts";
import { scratchFolder } from "../support/scratch.ts";
import { frame, ScriptedDevice } from "./scripted_device.ts";

const DPI = 100, PER_MM = DPI / 25.4, WHITE = 240, BLACK = 20;
const A4 = { width: 210, length: 297 }, LETTER = { width: 216, length: 279.4 };
const LEGAL = { width: 216, length: 355.6 }, RECEIPT = { width: 80, length: 1000 };

/** A skewed sheet with print up to 7 mm from its edges, before noisy and streaky backing. */
function draw({ width: across, length, ink = 40 }, backing, mm) {
  const width = Math.round(221 * PER_MM), height = Math.round(mm * PER_MM);
  const data = new Uint8Array(width * height);
  for (let y = 0, seed = 1; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const u = x / PER_MM - (221 - across) / 2, v = y / PER_MM - (u - across / 2) / 50;
      let grey = x % 97 < 2 ? 128 : backing;
      if (u >= 0 && u < across && v < length + 1) {
        const isText = u > 7 && u < across - 7 && v < length - 7 && v % 4 < 2.5;
        const isStroke = (u + Math.floor(v / 4) * 0.7) % 1.9 < 0.6;
        grey = v > length ? 110 : isText && isStroke ? ink : WHITE;
      }
      seed = seed * 16807 % 2147483647;
      data[y * width + x] = grey + seed % 25 - 12;
    }
  }
  return { width, height, channels: 1, depth: 8, data };
}

const mmOption = (name, max, initial) => ({
  name,
  type: "fixed",
  unit: "mm",
  constraint: { min: 0, max },
  initial,
});

/** As fujitsu. With `pads`, it claims to find a sheet's end and fills the length all the same. */
class Feeder extends ScriptedDevice {
  constructor(sheets, { max = 3175, ald = false, source = "ADF Front", ...looks } = {}) {
    super([], ({ "page-width": width = 215.9, "page-height": height = 279.4 }) => [
      sourceOption([source]),
      { name: "resolution", type: "int", initial: DPI },
      mmOption("page-width", 221, 215.9),
      mmOption("page-height", max, 279.4),
      ...areaOptions({ min: 0, max: width }, { min: 0, max: height }),
      { name: "ald", type: "bool", initial: false, active: ald },
    ]);
    Object.assign(this, { sheets, looks });
  }

  async start() {
    const sheet = this.sheets[this.starts];
    if (sheet) this.frames[this.starts] = await this.frameOf(sheet);
    return await super.start();
  }

  async frameOf(sheet) {
    const { backing = WHITE, pixels = {}, jpeg, pads } = this.looks;
    const ends = this.value("ald") && !pads;
    const mm = Math.min(this.value("br-y"), ends ? sheet.length : Infinity);
    const raster = convertRaster(draw(sheet, backing, mm), pixels), file = new ByteBuffer();
    if (jpeg) await writeImage(raster, "jpeg", (bytes) => file.append(bytes));
    const parameters = {
      format: jpeg ? "jpeg" : raster.channels === 3 ? "rgb" : "gray",
      depth: raster.depth,
      pixelsPerLine: raster.width,
      bytesPerLine: bytesPerRow(raster),
      lines: ends ? null : raster.height,
    };
    return frame(parameters, jpeg ? file.take() : raster.data, sheet.end);
  }
}

/** The warnings of a job with a file for each page. */
async function warningsOf(device, ...args) {
  using folder = scratchFolder();
  const warnings = [];
  await applySettings(device, SPEC, args, new Voice(undefined), { wholeSheet: true });
  const { done } = await scanToFiles(device, {
    pathOf: (done) => folder.join(String(done)),
    write: writeRawPage,
    onFile() {},
    onWarning: (message) => warnings.push(message),
  });
  assert.equal(done, device.sheets.length);
  return warnings;
}

const places = (warnings) =>
  warnings.map((message) => /^(.*) may be longer than the (\d+) mm/.exec(message)?.slice(1).join());

Deno.test("a long sheet is told of, and usual paper is not, on any feeder", async () => {
  for (
    const [feeder, mm] of [
      [{}, 386],
      [{ backing: BLACK }, 386],
      [{ pixels: { depth: 1 } }, 386],
      [{ pixels: { depth: 1 }, backing: BLACK }, 386],
      [{ pixels: { channels: 3, depth: 16 } }, 386],
      [{ jpeg: true }, 386],
      [{ max: 355.6 }, 356],
      [{ max: 355.6, backing: BLACK }, 356],
      [{ max: 355.6, ald: true }, 356],
      [{ ald: true }, 864],
      [{ ald: true, jpeg: true }, 864],
      [{ ald: true, pads: true }, 864],
    ]
  ) {
    const warnings = await warningsOf(new Feeder([A4, LEGAL, RECEIPT, LETTER], feeder));
    assert.deepEqual(places(warnings), [`sheet 3,${mm}`], JSON.stringify(feeder));
  }
});

Deno.test("faded print shows a cut, and blank paper does where the feeder can tell", async () => {
  const faded = { ...RECEIPT, ink: 180 }, blank = { ...RECEIPT, ink: WHITE };
  const cases = [[faded, {}], [blank, { backing: BLACK }], [blank, { ald: true }]];
  for (const [sheet, feeder] of cases) {
    assert.equal((await warningsOf(new Feeder([sheet], feeder))).length, 1, JSON.stringify(feeder));
  }
});

Deno.test("the warning gives a remedy that works, and a size that was given gets none", async () => {
  assert.match((await warningsOf(new Feeder([RECEIPT])))[0], /--paper WxH, up to 221x3175/);
  assert.match((await warningsOf(new Feeder([RECEIPT], { max: 355.6 })))[0], /gets no more/);
  const device = new Feeder([RECEIPT]);
  await warningsOf(device);
  device.starts = 0;
  assert.deepEqual(await warningsOf(device, "--paper", "a4"), []);
});

Deno.test("both sides of a long sheet make one warning", async () => {
  const device = new Feeder([A4, A4, RECEIPT, RECEIPT], { source: "ADF Duplex" });
  assert.deepEqual(places(await warningsOf(device)), ["sheet 2,386"]);
});

Deno.test("scanStack() warns of a long sheet, also when resumed on the same device", async () => {
  using folder = scratchFolder();
  const device = new Feeder([RECEIPT, { ...A4, end: "jammed" }, A4, RECEIPT]), warnings = [];
  const options = {
    output: folder.join("stack.tif"),
    onEvent: ({ kind, message }) => kind === "warning" && warnings.push(message),
  };
  await assert.rejects(scanStack(device, options), { status: "jammed" });
  await scanStack(device, { ...options, unfinished: "resume" });
  assert.deepEqual(places(warnings), ["sheet 1,386", "sheet 3,386"]);
});

Deno.test("the server's scanner warns of a long sheet in either pass", async () => {
  using folder = scratchFolder();
  const scanner = new Scanner({
    name: "feeder",
    files: { settings: folder.join("settings"), preview: folder.join("preview") },
    open: () => Promise.resolve(new Feeder([A4, RECEIPT, RECEIPT, A4])),
    onChange() {},
    onFailure: assert.ifError,
  });
  const kept = { front: [], back: [] }, warnings = [];
  const store = {
    update: (change) => store.state = { ...store.state, ...change },
    pages: (pass) => kept[pass],
    keep: async (pass, _number, page) => kept[pass].push(await pageToRaster(page)),
  };
  await scanner.scan({ id: "1", warn() {} }, (device) =>
    scanPasses(device, store, {
      count: 2,
      twoPass: true,
      turnStack: () => Promise.resolve(),
      onWarning: (message) => warnings.push(message),
    }));
  assert.deepEqual(places(warnings), ["sheet 2,386", "sheet 1 of the turned stack,386"]);
});
