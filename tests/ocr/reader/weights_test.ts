import assert from "node:assert/strict";
import binary from "../../../ocr/kernels/kernels.wasm" with { type: "bytes" };
import { createMemory, Workspace } from "../../../ocr/kernels/workspace.ts";
import { canRead } from "../../../ocr/reader/alphabets.ts";
import { FRAME_STEP, probabilityAt } from "../../../ocr/reader/frames.ts";
import { STAND_IN } from "../../../ocr/reader/model.ts";
import { Models, WRITINGS } from "../../../ocr/reader/models.ts";
import { Network } from "../../../ocr/reader/network.ts";
import { Table } from "../../../ocr/reader/table.ts";

const workspace = new Workspace(new WebAssembly.Module(binary), createMemory());
const models = new Models(workspace), { latin } = models;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

const ON_DEMAND = {
  crisp_scout: () => models.crispScout(),
  proofreader: () => models.proofreader(),
  vietnamese: () => models.vietnamese(),
};

for (const name of [...Object.keys({ ...latin, ...ON_DEMAND }), ...WRITINGS]) {
  Deno.test(`the exported ${name} network gives what it gave in training`, async () => {
    const model = latin[name] ?? await (ON_DEMAND[name]?.() ?? models.of(name));
    const network = new Network(workspace, model);
    const path = new URL(`../../../fixtures/networks/${name}.json`, import.meta.url);
    const wanted = JSON.parse(Deno.readTextFileSync(path));
    const ink = Uint8Array.fromBase64(wanted.columns), columns = ink.length / model.rows;
    for (let x = 0; x < columns; x++) {
      workspace.bytes(network.input.address + x * network.input.columnBytes, model.rows)
        .set(ink.subarray(x * model.rows, (x + 1) * model.rows));
    }
    const frames = network.read(model, columns), count = frames.length / FRAME_STEP;
    assert.equal(count, wanted.classes.length);
    assert(wanted.classes.some(([best]) => best > 0), "the line holds print");

    // Rounding to 7 and 8 bits moves the chances of doubtful frames, and no others.
    const gaps = wanted.classes.map(([best, chance], frame) =>
      Math.abs(probabilityAt(frames, frame, best) - chance)
    );
    assert(mean(gaps) < 0.02, `chances differ by ${gaps}`);
    assert(gaps.every((gap, frame) => wanted.classes[frame][1] < 0.99 || gap < 0.05), `${gaps}`);
    const trait = network.traits(model, count);
    const traitGaps = wanted.traits.flatMap((row, frame) =>
      row.map((value, which) => Math.abs(trait(frame, which) - value))
    );
    assert(mean(traitGaps) < 0.1, `traits differ by ${mean(traitGaps)}`);

    if (!model.table) return;
    const onCharacters = [...wanted.classes.keys()]
      .filter((frame) => model.classes[wanted.classes[frame][0] - 1] === STAND_IN);
    const found = new Table(workspace).lookUp(model, network, onCharacters);
    const tableGaps = onCharacters.map((frame, i) =>
      Math.abs(probabilityAt(found, i, wanted.table[frame][0]) - wanted.table[frame][1])
    );
    assert(mean(tableGaps) < 0.06, `the table's chances differ by ${tableGaps}`);
  });
}

Deno.test("the scout's classes are the first of the recogniser's, and its last is the stand-in", () => {
  const { classes } = latin.scout;
  assert.deepEqual(classes, latin.recogniser.classes.slice(0, classes.length));
  assert.equal(classes.at(-1), STAND_IN);
});

Deno.test("the other scripts' networks fit the recogniser's buffers, and their lists", async () => {
  const { layers } = latin.recogniser;
  for (const writing of WRITINGS) {
    const model = await models.of(writing), script = writing === "han" ? "chinese" : writing;
    assert.deepEqual(model.layers.slice(0, -1), layers.slice(0, -1));
    assert(model.layers.at(-1).channels <= layers.at(-1).channels);
    const unlisted = [...model.classes, ...model.table].filter((one) => !canRead(one, [script]));
    assert.deepEqual(unlisted, model.table ? [STAND_IN] : []);
  }
});

Deno.test("the files for scripts other than Latin are within 15 MB", () => {
  const folder = new URL("../../../ocr/model/", import.meta.url);
  const sizes = [...Deno.readDirSync(folder)]
    .filter(({ name }) => !/^(scout|recogniser|language)\.bin$/.test(name))
    .map(({ name }) => Deno.statSync(new URL(name, folder)).size);
  assert(mean(sizes) * sizes.length < 15_000_000);
});
