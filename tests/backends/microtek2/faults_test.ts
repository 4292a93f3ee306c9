/** What goes wrong, and what Debian's driver gets wrong and so cannot vouch for. */

import assert from "node:assert/strict";
import { runPlaten, spawnPlaten } from "../../support/platen.ts";
import { finish } from "../../support/process.ts";
import { ALL_OPTIONS, DEVICE, drive, platen, scanWith, transcript, withScanners } from "./bench.ts";
import { busy, noise, refusal, sampleAt, Simulator, truePicture } from "./simulator.ts";

const TALL = "--mode Gray -x 5 -y 100";
const ABORT = "read image: 28000000000000000000 ";
const EBUSY = 16, EACCES = 13;

/** A scanner that gives `reply` to the `nth` command of this name. */
const failing = (failed, nth, reply, traits) =>
  new Simulator({
    ...traits,
    interfere: ({ name }, self) => name === failed && self.count(name) === nth ? reply : undefined,
  });

for (const [cause, code] of [["a collision", 0x54], ["the code for an empty feeder", 0x53]]) {
  Deno.test(`${cause} in mid-page is a jam, stops the scanner and leaves no page`, async () => {
    const feeder = { accessories: 1, attached: 1, sheets: 2 };
    const simulator = failing("read image", 6, refusal(9, code), feeder);
    await withScanners([simulator], "", async (env, folder) => {
      const args = ["-d", DEVICE, "--source", "ADF", ...TALL.split(" ")];
      const { status } = await platen([...args, `--batch=${folder.join("p%d.pnm")}`], { env });
      assert.equal(status, 6);
      assert.deepEqual(folder.list().filter((name) => name.startsWith("p")), ["p1.pnm"]);
    });
    assert.equal(transcript(simulator).at(-1), ABORT);
  });
}

const info = (...numbers) =>
  numbers.flatMap((n) => [n >>> 24, n >> 16 & 255, n >> 8 & 255, n & 255]);

const FAULTS = [
  ["a short read", "read image", { status: 0, data: new Uint8Array(9) }, /moved 9 of/],
  ["an end of data", "read image", refusal(9, 0, 5), /no more data/],
  ["a refusal without sense data", "read image", { status: 2 }, /gave no reason/],
  ["a parity error", "read image", { host: 6 }, /adapter failed/],
  ["an unplugged scanner", "read image", "unplug", /is the device gone/],
  ["lines too short for their pixels", "read info", info(100, 99, 5, 495), /announced 5 lines/],
  ["lines too long to read", "read info", info(2 ** 30, 2 ** 31, 5, 0), /announced 5 lines/],
  ["an image of no lines", "read info", info(100, 100, 0, 0), /announced 0 lines/],
  ["a bed of no size", "read attributes", Array(40).fill(0), /describes its Flatbed/],
];

for (const [fault, command, reply, message] of FAULTS) {
  Deno.test(`${fault} is an error that says so`, async () => {
    const { status, stderr } = await drive(platen, failing(command, 1, reply), TALL);
    assert.notEqual(status, 0);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n +at /);
  });
}

Deno.test("a silent scanner is given up after SANE_SCSICMD_TIMEOUT or --timeout", async () => {
  for (const [args, env] of [[TALL, { SANE_SCSICMD_TIMEOUT: "1" }], [`${TALL} --timeout 1`, {}]]) {
    const simulator = failing("read image", 2, "silence");
    assert.equal((await drive(platen, simulator, args, { env })).status, 9);
    assert.equal(simulator.timeoutMs, 1000);
  }
});

Deno.test("a scanner that is held, and then not ready, is waited for", async () => {
  const simulator = failing("read ready", 1, busy(), { openErrors: [0, EBUSY] });
  assert.equal((await drive(platen, simulator, TALL)).status, 0);
  assert.equal(simulator.count("read ready"), 2);
});

Deno.test("an interrupt stops the scanner", async () => {
  let child;
  const simulator = new Simulator({
    interfere({ name }) {
      if (name !== "read ready") return undefined;
      child.kill("SIGINT");
      return busy();
    },
  });
  const { status } = await withScanners(
    [simulator],
    "",
    (env) => finish(child = spawnPlaten(["scan", "-d", DEVICE], { env })),
  );
  assert.notEqual(status, 0);
  assert.equal(transcript(simulator).at(-1), ABORT);
});

Deno.test("what is not a known scanner is sent nothing but INQUIRY", async () => {
  const strangers = [
    [{ model: 0x42 }, /unknown model \(0x42\)/, 2],
    [{ vendor: "EPSON" }, /not made by Microtek/, 2],
    [{ deviceType: 0 }, /not a SCSI scanner/, 0],
    [{ openErrors: [EACCES] }, /sg0: Permission denied/, 0],
  ];
  for (const [traits, message, inquiries] of strangers) {
    const simulator = new Simulator(traits);
    assert.match((await drive(platen, simulator, "")).stderr, message);
    assert.deepEqual(simulator.log.map(({ name }) => name), Array(inquiries).fill("inquiry"));
  }
});

Deno.test("a device file that has come to mean a disk is not written to", async () => {
  const simulator = new Simulator({
    interfere: ({ name }, self) => void (name === "read status" && (self.deviceType = 0)),
  });
  assert.match((await drive(platen, simulator, "")).stderr, /not a SCSI scanner/);
  assert.equal(simulator.count("send status"), 0);
});

Deno.test("a file that is no sg device is refused", async () => {
  const { stderr } = await withScanners(
    [],
    "",
    (env) => platen(["-d", "microtek2:/dev/null"], { env }),
  );
  assert.match(stderr, /not a generic SCSI device/);
});

Deno.test("reads fit the buffer that the kernel grants", async () => {
  const options = { env: { FAKE_SG_MAX_BUFFER: "280" } };
  const { commands } = await scanWith(platen, {}, "--mode Gray -x 5 -y 10", options);
  assert.match(commands.at(-2), /^read image: 280000000000000118/);
});

const BEYOND_DEBIAN = [
  ["chunks right to left", { rightToLeft: true }, "-x 10"],
  ["pairs right to left", { rightToLeft: true, format: 5 }, "-x 10.3"],
  ["whole bytes of lineart right to left", { rightToLeft: true }, "--mode Lineart -x 11.4"],
  ["lineart from grey with a last byte in part", { abilities: 0x0c }, "--mode Lineart -x 10"],
  ["a three-pass scanner, in grey", { onePass: false }, "-x 10"],
];

for (const [name, traits, args] of BEYOND_DEBIAN) {
  Deno.test(`the true pixels: ${name}`, async () => {
    const { picture } = await scanWith(platen, traits, `${args} -y 3`);
    assert.deepEqual(picture.samples, truePicture(picture, 8));
  });
}

Deno.test("a gamma table smaller than the depth still spans the range", async () => {
  for (const [gammaTable, end] of [[0x01, "fdfeff"], [0x04, "f80ffc0f"]]) {
    const { commands } = await scanWith(platen, { gammaTable }, "-y 2");
    assert.ok(commands.find((line) => line.startsWith("send gamma")).endsWith(end));
  }
});

Deno.test("the host gives each colour its own curve", async () => {
  const args =
    "-x 9 -y 2 --gamma-correction Custom --bind-gamma=no --red-gamma-table [0]255-[255]0";
  const { picture } = await scanWith(platen, { model: 0x87 }, args);
  assert.deepEqual(picture.samples, truePicture(picture, 8).map((v, i) => i % 3 ? v : 255 - v));
});

Deno.test("the host's shading, contrast and brightness follow their formulas", async () => {
  const lines = [9, 3, 17, 0, 12, 5, 14, 1, 8, 16, 4, 11, 7, 2, 15, 6, 13, 10];
  const interfere = ({ name, cdb }) =>
    name !== "read shading" ? undefined : lines.flatMap((rank) => {
      // The lower medians are 880 and 80: 220 and 20 in 8 bits.
      const runs = cdb[5] & 1 ? [800 + 10 * rank & 255, 800 + 10 * rank >> 8] : [10 * rank];
      return runs.flatMap((byte) => Array(2560).fill(byte));
    });
  const traits = { model: 0x94, format: 2, firstControlBit: 7, interfere };
  const { picture } = await scanWith(
    platen,
    traits,
    "--mode Gray --contrast 50 --brightness 110 -x 9 -y 1",
  );
  const expected = Array.from({ length: picture.width }, (_, x) => {
    const shaded = 255 * Math.max(0, sampleAt(x, 0, 1, 8) - 20) / 200;
    return Math.min(255, Math.floor((shaded + 2 * 12 - 128) / 2 + 128));
  });
  assert.deepEqual(picture.samples.slice(0, picture.width), expected);
});

Deno.test("calibration of segregated colours sends each cell's mean", async () => {
  const tableOf = async (traits) => {
    const { commands } = await scanWith(
      platen,
      { bed: [99, 99], strip: [0, 10], ...traits },
      "--backend-calibration=yes",
      { config: ALL_OPTIONS },
    );
    const hex = commands.find((line) => line.startsWith("send shading")).split(" ")[3];
    return [...new Uint16Array(Uint8Array.fromHex(hex).buffer)];
  };
  const white = (x, y, colour) => 0xc00 + (noise(x, y, colour) >> 7);
  const means = [0, 1, 2].flatMap((colour) =>
    Array.from({ length: 99 }, (_, x) => white(x, 0, colour) + white(x, 1, colour) >> 1)
  );
  assert.deepEqual(await tableOf({ format: 3, gap: 1, sequence: [2, 1, 0] }), means);
});

Deno.test("the host measures a sensor once for all pages", async () => {
  const simulator = new Simulator({ model: 0xaf, format: 2, firstControlBit: 7, bed: [300, 300] });
  await withScanners(
    [simulator],
    "",
    (env, folder) =>
      platen(["-d", DEVICE, "--batch-count=2", `--batch=${folder.join("%d")}`], { env }),
  );
  assert.deepEqual([simulator.count("window"), simulator.count("read control bits")], [3, 2]);
});

Deno.test("test-backend check passes", async () => {
  const simulator = new Simulator({
    bed: [900, 900],
    accessories: 2,
    attached: 4,
    format: 3,
    gap: 1,
  });
  const { stdout } = await withScanners(
    [simulator],
    ALL_OPTIONS,
    (env) => runPlaten(["test-backend", "check", "-d", DEVICE], { env }),
  );
  assert.match(stdout, / 0 failed, 0 skipped/);
});
