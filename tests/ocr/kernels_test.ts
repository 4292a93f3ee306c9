import assert from "node:assert/strict";
import fc from "fast-check";
import binary from "../../ocr/kernels/kernels.wasm" with { type: "bytes" };
import { createMemory, Workspace } from "../../ocr/kernels/workspace.ts";
import * as pixels from "./reference/pixels.ts";
import * as reading from "./reference/reading.ts";
import * as runsOf from "./reference/runs.ts";

const workspace = new Workspace(new WebAssembly.Module(binary), createMemory());
const { kernels } = workspace;
const store = (array) => workspace.store(new Uint8Array(array.buffer));
const read = (address, length) => workspace.bytes(address, length).slice();
const times = (length, make) => Array.from({ length }, (_, i) => make(i));

/** Runs `check` on forty seeded cases. It draws whole numbers with `int(low, high)`. */
function kernelTest(name, check) {
  Deno.test(`${name} agrees with its reference`, () => {
    const property = fc.property(fc.noShrink(fc.integer({ min: 1 })), (state) => {
      const int = (low, high) => low + (state = state * 48271 % 2147483647) % (high - low + 1);
      const bytes = (length, low = 0, high = 255) =>
        Uint8Array.from({ length }, () => int(low, high));
      check({ int, bytes });
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
}

function assertNear(got, wanted, tolerance) {
  assert.equal(got.length, wanted.length);
  got.forEach((value, i) =>
    assert(Math.abs(value - wanted[i]) <= tolerance, `at ${i}: ${value} for ${wanted[i]}`)
  );
}

Deno.test("a thread that starts writes nothing into the memory that all share", () => {
  const memory = createMemory(), bytes = new Uint8Array(memory.buffer).fill(7);
  new Workspace(workspace.module, memory);
  assert(bytes.every((byte) => byte === 7));
});

kernelTest("expandBits", ({ int, bytes }) => {
  const width = int(1, 100), bits = bytes(13), to = workspace.allocate(width);
  kernels.expandBits(store(bits), to, width);
  assert.deepEqual(read(to, width), pixels.expandBits(bits, width));
});

kernelTest("mixChannels", ({ int, bytes }) => {
  const width = int(1, 60), channels = int(3, 4), ground = int(0, 1) * 255;
  const samples = bytes(width * channels), to = workspace.allocate(width);
  const mix = [77, 150, 29].map((weight) => weight * int(-1, 1));
  kernels.mixChannels(store(samples), to, width, channels, ground, ...mix);
  assert.deepEqual(read(to, width), pixels.mixChannels(samples, width, channels, ground, mix));
});

kernelTest("findHueEdges", ({ int, bytes }) => {
  const width = int(1, 60), channels = int(3, 4), rule = [int(1, 4), int(50, 300), int(2, 6)];
  const samples = bytes(width * channels), to = workspace.allocate(width * 4);
  const count = kernels.findHueEdges(store(samples), width, channels, ...rule, to);
  const wanted = pixels.findHueEdges(samples, width, channels, ...rule);
  assert.deepEqual([...workspace.integers(to, count)], wanted);
});

kernelTest("warp", ({ int, bytes }) => {
  const plane = bytes(32 * 20), to = workspace.allocate(50);
  const path = [int(-50, 350) / 10, int(-50, 250) / 10, int(-99, 99) / 70, int(-99, 99) / 70];
  kernels.warp(store(plane), 32, 20, to, 50, ...path);
  assertNear(read(to, 50), pixels.warp(plane, 32, 50, ...path), 2);
});

kernelTest("cellLevels", ({ int, bytes }) => {
  const stride = 16 * int(1, 4), rows = bytes(stride * 8), cells = stride / 8;
  const addresses = times(3, () => workspace.allocate(cells));
  kernels.cellLevels(store(rows), stride, ...addresses);
  const [low, high, mean] = addresses.map((address) => read(address, cells));
  assert.deepEqual({ low, high, mean }, pixels.cellLevels(rows, stride));
});

kernelTest("cellThresholds", ({ int, bytes }) => {
  const low = bytes(60, 60, 100), high = low.map((least) => least + int(0, 3) ** 4);
  const grid = { low, high, mean: low.map((least, i) => int(least, high[i])) };
  const to = workspace.allocate(38), minContrast = int(10, 120), lean = int(0, 15);
  const addresses = Object.values(grid).map((levels) => store(levels) + 11);
  kernels.cellThresholds(...addresses, to, 10, 38, minContrast, lean);
  const wanted = times(38, (i) => pixels.cellThreshold(grid, 11 + i, 10, minContrast, lean));
  assert.deepEqual([...read(to, 38)], wanted);
});

kernelTest("settleFlatCells", ({ int, bytes }) => {
  const levels = bytes(96, 3, 254).map((level) => int(0, 1) ? pixels.FLAT : level),
    mean = bytes(96);
  const address = store(levels);
  kernels.settleFlatCells(address, store(mean), 12, 96, workspace.allocate(4 * 96));
  assert.deepEqual(read(address, 96), pixels.settleFlatCells(levels, mean, 12));
});

/** The runs of a random picture of 32 x 14 pixels, by the kernel and by the reference. */
function randomRuns({ bytes }) {
  const address = workspace.allocate(32 * 14 * 16), runs = [];
  for (let row = 0; row < 14; row++) {
    const greys = bytes(32), levels = bytes(4, 60, 200), to = address + runs.length * 16;
    const wanted = runsOf.findRuns(greys, levels, row);
    assert.equal(kernels.findRuns(store(greys), 32, store(levels), row, to), wanted.length);
    runs.push(...wanted);
  }
  return { address, runs };
}

function runsAt(address, count) {
  return times(count, (i) => {
    const [left, right, rowAndColour] = workspace.integers(address + i * 16, 3);
    return { left, right, row: rowAndColour >> 1, dark: rowAndColour & 1 };
  });
}

kernelTest("findRuns", (random) => {
  const { address, runs } = randomRuns(random);
  assert.deepEqual(runsAt(address, runs.length), runs);
});

kernelTest("labelRuns", (random) => {
  const { address, runs } = randomRuns(random), lightInk = random.int(0, 1);
  const { records } = runsOf.labelRuns(runs, lightInk);
  const to = workspace.allocate(records.length * 36);
  assert.equal(kernels.labelRuns(address, runs.length, to, records.length - 1, lightInk), -1);
  assert.equal(
    kernels.labelRuns(address, runs.length, to, records.length, lightInk),
    records.length,
  );
  assert.deepEqual([...workspace.integers(to, records.length * 9)], records.flat());
});

kernelTest("stripRules", (random) => {
  const { address, runs } = randomRuns(random), { records, labels } = runsOf.labelRuns(runs);
  kernels.labelRuns(
    address,
    runs.length,
    workspace.allocate(records.length * 36),
    records.length,
    0,
  );
  const chosen = random.bytes(records.length, 0, 1), rule = [random.int(4, 9), random.int(1, 3)];
  const uprights = workspace.allocate(runs.length * 16), count = workspace.allocate(4);
  const kept = kernels.stripRules(address, runs.length, store(chosen), ...rule, uprights, count);
  const wanted = runsOf.stripRules(runs.filter((run) => chosen[labels.get(run)]), ...rule);
  assert.deepEqual(runsAt(address, kept), wanted.kept);
  assert.deepEqual(runsAt(uprights, workspace.integers(count, 1)[0]), wanted.uprights);
});

const COLUMN_BYTES = 34;
const storeLine = (line) => store(Uint8Array.from(line.flatMap((column) => [...column, 0, 0])));
const lineAt = (address, columns) =>
  times(columns, (x) => [...read(address + x * COLUMN_BYTES, 32)]);

kernelTest("cutLine", ({ int, bytes }) => {
  const plane = bytes(64 * 60), tops = Float32Array.from({ length: 5 }, () => int(-50, 200) / 10);
  const left = int(0, 24), steps = [int(3, 30) / 10, int(3, 30) / 10], dark = int(0, 1);
  const scratch = workspace.allocate(40 * 32), to = workspace.allocate(20 * COLUMN_BYTES);
  kernels.cutLine(
    store(plane),
    64,
    60,
    left,
    5,
    store(tops),
    ...steps,
    dark * 255,
    scratch,
    to,
    20,
  );
  const wanted = reading.cutLine(plane, 64, left, tops, ...steps, dark, 20);
  assertNear(lineAt(to, 20).flat(), wanted.flat(), 2.5);
});

kernelTest("stretchContrast", ({ int, bytes }) => {
  const paper = int(0, 80), ink = int(0, 100);
  const line = times(int(1, 200), (x) => [...bytes(32, paper + (x >> 2), paper + (x >> 2) + ink)]);
  const address = storeLine(line);
  const contrast = kernels.stretchContrast(address, line.length, workspace.allocate(2048));
  assert.deepEqual({ contrast, line: lineAt(address, line.length) }, reading.stretchContrast(line));
});

kernelTest("inkMasks", ({ int, bytes }) => {
  const line = times(9, () => [...bytes(32, 0, 127)]), level = int(0, 127);
  const to = workspace.allocate(36);
  kernels.inkMasks(storeLine(line), 9, level, to);
  assert.deepEqual([...workspace.integers(to, 9)], reading.inkMasks(line, level));
});

function packWeights(channels) {
  const blocks = times(channels.length / 8, (block) => channels.slice(block * 8, block * 8 + 8));
  return Uint8Array.from(blocks.flatMap((block) => {
    const header = ["scale", "bias", "skipScale"].flatMap((key) => block.map((one) => one[key]));
    const quads = times(
      block[0].weights.length / 4,
      (quad) => block.flatMap(({ weights }) => weights.slice(quad * 4, quad * 4 + 4)),
    );
    return [...new Uint8Array(Float32Array.from(header).buffer), ...quads.flat()];
  }));
}

kernelTest("convolve", ({ int, bytes }) => {
  const tapBytes = 16 * int(0, 4) || 4, taps = int(1, 4) * (tapBytes === 4 ? 4 : 1);
  const step = int(1, 40), tapStep = int(1, 60);
  const columns = 4 * int(1, 3), count = 8 * int(1, 3), kind = int(0, 2), wide = kind === 2;
  // Extreme values would show a dot product that saturates.
  const extreme = int(0, 3) === 0, input = bytes(1500, extreme ? 126 : 0, 127);
  const channels = times(count, () => ({
    weights: times(taps * tapBytes, () => extreme ? 127 : int(-127, 127)),
    scale: Math.fround(int(1, 999) / (extreme ? 2e7 : 2e5)),
    bias: Math.fround(int(-400, 400) / 7),
    skipScale: Math.fround(int(0, 200) / 100),
  }));
  const skip = kind === 1 ? times(columns, () => [...bytes(count, 0, 127)]) : undefined;
  const to = workspace.allocate(2 * count * columns);
  kernels.convolve(
    ...[store(input), step, taps, tapStep, tapBytes, store(packWeights(channels)), count],
    ...[
      to,
      wide ? 2 * count : count,
      columns,
      skip ? store(Uint8Array.from(skip.flat())) : 0,
      +wide,
    ],
  );
  const patches = times(
    columns,
    (x) =>
      times(
        taps * tapBytes,
        (i) => input[x * step + Math.floor(i / tapBytes) * tapStep + i % tapBytes],
      ),
  );
  const got = wide ? workspace.shorts(to, count * columns) : read(to, count * columns);
  assert.deepEqual([...got], reading.convolve(patches, channels, skip, wide).flat());
});

kernelTest("rankClasses", ({ int }) => {
  const logits = times(24, (i) => int(-60, 60) * 24 + i), classes = int(6, 24);
  const reach = int(0, 2000), to = workspace.allocate(48);
  kernels.rankClasses(store(Int16Array.from(logits)), 48, 1, classes, reach, 128, to);
  const wanted = reading.rankClasses(logits.slice(0, classes), reach, 128).flat();
  assertNear(workspace.floats(to, 12), wanted, 0.001);
});
