/** Debian's driver and ours, each on the same simulated scanner. */

import assert from "node:assert/strict";
import {
  ALL_OPTIONS,
  debian,
  drive,
  platen,
  scanCommands,
  scanWith,
  withScanners,
} from "./bench.ts";
import { DEVICE, parsePnm } from "./bench.ts";
import { PLAIN, PROCESSED } from "./cases.ts";
import { refusal, Simulator, truePicture } from "./simulator.ts";

/** Returns the picture that both gave. */
async function compare(traits, args, options = { config: ALL_OPTIONS }) {
  const [theirs, ours] = await Promise.all(
    [debian, platen].map((program) => scanWith(program, traits, args, options)),
  );
  assert.deepEqual(ours.commands, theirs.commands);
  assert.deepEqual(ours.picture, theirs.picture);
  return ours.picture;
}

for (const [name, traits, args] of PLAIN) {
  Deno.test(`same commands, and the true pixels: ${name} (${args})`, async () => {
    const picture = await compare(traits, args);
    const depth = traits.fullRange ? 16 : Number(/--depth (\d+)/.exec(args)?.[1] ?? 8);
    assert.deepEqual(picture.samples, truePicture(picture, depth));
  });
}

for (const [name, traits, args] of PROCESSED) {
  Deno.test(`same commands and pixels: ${name}`, async () => {
    const { samples } = await compare(traits, args);
    assert.ok(new Set(samples).size > 1, "the picture is blank");
  });
}

Deno.test("reads are cut by SANE_SG_BUFFERSIZE and strip-height as Debian's are", async () => {
  const args = "--mode Gray --resolution 300 -x 60 -y 20";
  await compare({}, args, { env: { SANE_SG_BUFFERSIZE: "50000" } });
  await compare({}, args, { env: { SANE_SG_BUFFERSIZE: "150000" } });
  await compare({}, args, { config: "option strip-height 0.25" });
});

Deno.test("the lamp button sends what Debian's does", async () => {
  const [theirs, ours] = await Promise.all([debian, platen].map(async (program) => {
    const simulator = new Simulator();
    await drive(program, simulator, "--toggle-lamp -n", { config: ALL_OPTIONS });
    return scanCommands(simulator, program);
  }));
  assert.deepEqual(ours, theirs);
  assert.equal(ours.length, 2);
});

Deno.test("the options have Debian's names, limits, defaults and activity", async () => {
  const settings = [
    [ALL_OPTIONS, "--gamma-correction Scalar --bind-gamma=no --channel Red --shadow-r 200"],
    [ALL_OPTIONS, "--source TMA --balance-fw --gamma-correction Custom --resolution-bind=no"],
    [ALL_OPTIONS, "--mode Lineart --lineart-auto-adjust=yes"],
    ["", "--mode Gray --highlight 20"],
    ["", "--mode Halftone"],
  ];
  for (const [config, args] of settings) {
    const [theirs, ours] = await Promise.all([debian, platen].map(async (program) => {
      const simulator = new Simulator({ accessories: 0xc3, attached: 5 });
      const { stdout } = await drive(program, simulator, `${args} -A`, { config });
      // Debian's default gamma is 2.2, which its own steps do not reach.
      return stdout.match(/^ {4}-.*/gm).map((line) => line.replace("[2.1998]", "[2.2]"));
    }));
    assert.deepEqual(ours, theirs);
  }
});

Deno.test("every model code is listed under Debian's name, or refused as by Debian", async () => {
  const codes = Array.from({ length: 256 }, (_, code) => code);
  const config = codes.map((code) => `/dev/sg${code}\n`).join("");
  const [theirs, ours] = await withScanners(
    codes.map((model) => new Simulator({ model })),
    config,
    (env) => Promise.all([debian, platen].map((program) => program(["-L"], { env }))),
  );
  const lines = ({ stdout }) => stdout.trim().split("\n").sort();
  assert.deepEqual(lines(ours), lines(theirs));
  assert.equal(lines(ours).length, 32);
});

Deno.test("a feeder batch gives Debian's commands and pages", async () => {
  const [theirs, ours] = await Promise.all([debian, platen].map((program) => {
    const simulator = new Simulator({ accessories: 1, attached: 1, sheets: 3 });
    return withScanners([simulator], "/dev/sg0", async (env, folder) => {
      const args = [
        "-d",
        DEVICE,
        "--source",
        "ADF",
        "-y",
        "2",
        `--batch=${folder.join("p%d.pnm")}`,
      ];
      const { status } = await program(args, { env });
      const pages = folder.list().filter((name) => name.endsWith(".pnm"))
        .map((name) => parsePnm(Deno.readFileSync(folder.join(name))));
      return { status, pages, commands: scanCommands(simulator, program) };
    });
  }));
  assert.deepEqual(ours, theirs);
  assert.equal(ours.pages.length, 3);
  assert.deepEqual(ours.pages[2].samples, truePicture(ours.pages[2], 8, 2));
});

Deno.test("a refusal gives Debian's exit status and the same last commands", async () => {
  const refusals = [
    ["window", [9, 0x53], 7],
    ["read info", [4, 0x3a], 7],
    ["read ready", [5, 0x54], 6],
    ["window", [9, 0x3a, 1], 8],
    ["read info", [9, 0x55], 2],
    ["send gamma", [9, 0x96, 8], 3],
    ["window", [4, 0x60], 9],
    ["window", [2, 0x53], 9],
  ];
  for (const [refused, sense, expected] of refusals) {
    const interfere = ({ name }) => name === refused ? refusal(...sense) : undefined;
    const [theirs, ours] = await Promise.all([debian, platen].map(async (program) => {
      const simulator = new Simulator({ interfere });
      const { status } = await drive(program, simulator, "-y 2");
      return { status, commands: scanCommands(simulator, program) };
    }));
    assert.deepEqual(ours, theirs);
    assert.equal(ours.status, expected);
  }
});
