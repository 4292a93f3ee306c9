/** Sources and paper sizes, on devices that are declared as Debian's drivers declare theirs. */

import assert from "node:assert/strict";
import { applySettings } from "../../cli/device/settings.ts";
import { SPEC } from "../../cli/adf.ts";
import { Voice } from "../../cli/voice.ts";
import { DeclaredDevice } from "../../scan/option_set.ts";
import { parsePaperSize, setPaperSize } from "../../scan/paper_size.ts";
import { chooseFeeder, currentSource, kindOfSource } from "../../scan/source.ts";
import { areaOptions, sourceOption } from "../../scan/standard_options.ts";
import { Scanner } from "../../web/devices/scanner.ts";
import { runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

const declared = (declare) => new DeclaredDevice("fake", declare);
const list = (name, ...constraint) => ({
  name,
  type: "string",
  constraint,
  initial: constraint[0],
});
const toggle = (name, initial = false) => ({ name, type: "bool", initial });
const length = (name, max, initial) => ({
  name,
  type: "fixed",
  unit: "mm",
  constraint: { min: 0, max },
  initial,
});
const valuesOf = (device, ...names) =>
  Promise.all(names.map(async (name) => Math.round(await device.get(name))));

Deno.test("sources are known by the names that drivers give them", () => {
  const names = {
    flatbed:
      "Flatbed|FlatBed|Normal|Document Table|fb|Transparency Adapter|TMA Slides|TPU8x10|Opaque/Normal",
    feeder:
      "ADF|ADF Back|Automatic Document Feeder|AutoFeeder|Card Front|Manual Feed Tray|Automatic Slide Feeder",
    duplex: "ADF Duplex|Card Duplex|Duplex|Automatic Document Feeder(left aligned,Duplex)",
    undefined: "Auto|Default",
  };
  for (const kind in names) {
    for (const name of names[kind].split("|")) assert.equal(String(kindOfSource(name)), kind, name);
  }
});

Deno.test("a feeder is found and chosen, however the driver offers it", async () => {
  const cases = [
    [[], undefined, undefined, "unsupported"],
    [[sourceOption(["Auto", "Flatbed", "ADF"])], undefined, "feeder", "unsupported"],
    [
      [sourceOption(["Flatbed", "ADF Back", "ADF Front", "Card Duplex", "ADF Duplex"])],
      "flatbed",
      "feeder",
      "duplex",
    ],
    [
      [
        sourceOption(["Flatbed", "Automatic Document Feeder"]),
        list("adf_mode", "Simplex", "Duplex"),
      ],
      "flatbed",
      "feeder",
      "duplex",
    ],
    [
      [toggle("duplex"), list("feeder-mode", "One page", "All pages")],
      "feeder",
      "feeder",
      "duplex",
    ],
    [[toggle("adf")], "flatbed", "feeder", "unsupported"],
  ];
  for (const [options, ...expected] of cases) {
    const device = declared(() => options), found = [await currentSource(device)];
    for (const duplex of [false, true]) {
      found.push(
        await chooseFeeder(device, duplex).then(
          () => currentSource(device),
          (error) => error.status,
        ),
      );
    }
    assert.deepEqual(found, expected, JSON.stringify(options));
  }
});

/** As fujitsu: the area lies within the page, which starts at Letter and exists only in the feeder. */
function sheetFeeder(...more) {
  return declared(({ source, "page-width": width = 215.9, "page-height": height = 279.4 }) => [
    sourceOption(["Flatbed", "ADF Front"]),
    { ...length("page-width", 221, 215.9), active: source === "ADF Front" },
    { ...length("page-height", 3175, 279.4), active: source === "ADF Front" },
    ...areaOptions({ min: 0, max: width }, { min: 0, max: height }),
    ...more,
  ]);
}

Deno.test("--paper sets the page with the area, and no size means the whole sheet", async () => {
  const cases = [
    ["--paper A4 --source ADF", [], [210, 297, 210, 297]],
    ["-y 100 --source ADF --paper 4x20in", [], [102, 508, 102, 100]],
    ["--source ADF", [], [221, 386, 221, 386]],
    ["--source ADF --ald=yes", [toggle("ald")], [221, 864, 221, 864]],
    ["--source ADF --ald=no", [toggle("ald")], [221, 386, 221, 386]],
    ["--source ADF", [toggle("ald")], [221, 864, 221, 864]],
    ["--source ADF -y 100", [], [216, 279, 216, 100]],
  ];
  for (const [args, more, expected] of cases) {
    const device = sheetFeeder(...more);
    await applySettings(device, SPEC, args.split(" "), new Voice(undefined), { wholeSheet: true });
    assert.deepEqual(
      await valuesOf(device, "page-width", "page-height", "br-x", "br-y"),
      expected,
      args,
    );
  }
});

Deno.test("the server takes the whole sheet too, but not for a preview or a chosen size", async () => {
  using folder = scratchFolder();
  const files = { settings: folder.join("settings"), preview: folder.join("preview") };
  const scanner = new Scanner({
    name: "feeder",
    files,
    open: () => Promise.resolve(Object.assign(sheetFeeder(), { cancel: () => Promise.resolve() })),
    onChange() {},
    onFailure: assert.ifError,
  });
  const choices = { source: "ADF Front" }, lengths = [];
  for (
    const claim of [{ choices }, { choices, preview: true }, {
      choices: { ...choices, "br-y": 100 },
    }]
  ) {
    await scanner.scan({ id: "1", warn() {}, ...claim }, async (device) => {
      lengths.push(...await valuesOf(device, "br-y"));
    });
  }
  assert.deepEqual(lengths, [386, 279, 100]);
});

Deno.test("paper is placed as the feeder holds it, and what does not fit is told", async () => {
  const area = areaOptions({ min: 0, max: 216 }, { min: 0, max: 297 }), warnings = [];
  const device = declared(() => [...area, list("adf-justification-x", "center")]);
  const set = (name) =>
    setPaperSize(device, parsePaperSize(name), (message) => warnings.push(message));
  await set("a5");
  assert.deepEqual(await valuesOf(device, "tl-x", "br-x", "br-y"), [34, 182, 210]);
  await set("legal");
  assert.deepEqual(warnings, ["the paper is 216 x 356 mm, but only 216 x 297 mm is scanned"]);
  for (const name of ["a9", "0x5", "constructor", "1.2.3x4"]) {
    assert.throws(() => parsePaperSize(name), /no paper size/);
  }
});

Deno.test("the scanadf link passes over stray words, and platen adf does not", async () => {
  using folder = scratchFolder();
  const args = ["-d", "test", "-e", "1", "0", "0", "-o", "x%d"], cwd = folder.path;
  assert.match((await runPlaten(["adf", ...args], { cwd })).stderr, /argument without option/);
  assert.equal((await runPlaten(args, { alias: "scanadf", cwd })).status, 0);
  assert.deepEqual(folder.list(), ["x1"]);
});
