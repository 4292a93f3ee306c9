import assert from "node:assert/strict";
import { debian, drive, platen, withScanners } from "./bench.ts";
import { Simulator } from "./simulator.ts";
import { addScsiDevice, UMOCKDEV } from "./usb_bench.ts";

/** Two scanners and a disk, in /sys as well as in /dev. */
function withBus(config, use) {
  const devices = [
    new Simulator({ address: [0, 0, 3, 0] }),
    new Simulator({ address: [2, 1, 5, 1], vendor: "AGFA", model: 0x9d }),
    new Simulator({ address: [0, 0, 0, 0], deviceType: 0 }),
  ];
  return withScanners(devices, config, (env, folder) => {
    for (const [i, device] of devices.entries()) addScsiDevice(folder.path, device, `sg${i}`);
    const LD_PRELOAD = `${env.LD_PRELOAD} ${UMOCKDEV}`;
    return use({ ...env, LD_PRELOAD, UMOCKDEV_DIR: folder.path }, devices);
  });
}

const SCSI_LINES = [
  ["scsi * * Scanner", "01"],
  ["scsi MICROTEK", "0"],
  ["scsi MICRO Sim", "0"],
  ["scsi microtek", ""],
  ['scsi "AGFA  " "Simulated " Scanner', "1"],
  ["scsi * Other", ""],
  ["scsi * * Processor", ""],
  ["scsi * * * 2", "1"],
  ["scsi * * * * * 03 00", "0"],
  ["scsi AGFA Simulated Scanner 2 01 05 01", "1"],
  ["scsi AGFA Simulated Scanner 2 01 05 00", ""],
];

for (const [line, numbers] of SCSI_LINES) {
  Deno.test(`${line} finds what Debian's driver finds`, () =>
    withBus(line, async (env, [, , disk]) => {
      const expected = [...numbers].map((number) => `microtek2:/dev/sg${number}`);
      const found = async (program) =>
        (await program(["-f", "%d%n"], { env })).stdout.split("\n").filter(Boolean).sort();
      assert.deepEqual(await found(platen), expected);
      assert.deepEqual(disk.log, []);
      assert.deepEqual(await found(debian), expected);
    }));
}

Deno.test("options above the first device are for all, and those under a device for it", async () => {
  const config = `
    option toggle-lamp on
    /dev/sg0
    option lightlid-35 on
    option toggle-lamp off
    scsi AGFA  # and its own:
    option backend-calibration on`;
  await withBus(config, async (env) => {
    const offered = async (device) => {
      const { stdout } = await platen(["-d", `microtek2:${device}`, "-A"], { env });
      return stdout.match(/--(toggle-lamp|lightlid35|backend-calibration)(?!.*inactive)/g);
    };
    assert.deepEqual(await offered("/dev/sg0"), ["--lightlid35"]);
    assert.deepEqual(await offered("/dev/sg1"), ["--backend-calibration", "--toggle-lamp"]);
  });
});

Deno.test("a scanner is listed once, and is found with no device in the file", async () => {
  for (const config of ["/dev/sg0\nscsi *\n/dev/sg0\n/dev/sg9", "option dump 1"]) {
    const { stdout, stderr } = await withBus(config, (env) => platen(["-f", "%d "], { env }));
    assert.deepEqual([stdout, stderr], ["microtek2:/dev/sg0 microtek2:/dev/sg1 ", ""]);
  }
});

Deno.test("-L says which scanner is closed to the user", async () => {
  const EACCES = 13, scanners = [new Simulator({ openErrors: [EACCES] }), new Simulator()];
  const { stdout, stderr } = await withScanners(
    scanners,
    "/dev/sg0\n/dev/sg1",
    (env) => platen(["-f", "%d"], { env }),
  );
  assert.equal(stdout, "microtek2:/dev/sg1");
  assert.match(stderr, /sg0: Permission denied; join the group/);
});

Deno.test("a line that makes no sense is named, and the scan goes on", async () => {
  const config = "option strip-height 0,5\noption toggle-lamp yes\noption colour on";
  const { status, stderr } = await drive(platen, new Simulator(), "-y 1", { config });
  assert.equal(status, 0);
  assert.equal(stderr.match(/microtek2.conf: ignoring "option/g).length, 3);
});

Deno.test("a variable that makes no sense is an error", async () => {
  const env = { SANE_SG_BUFFERSIZE: "128k" };
  const { status, stderr } = await drive(platen, new Simulator(), "-y 1", { env });
  assert.notEqual(status, 0);
  assert.match(stderr, /SANE_SG_BUFFERSIZE is "128k"/);
});

Deno.test("each dump level adds to the log, which the debug variables turn on", async () => {
  const log = async (level, env = { SANE_DEBUG_MICROTEK2: "1" }) => {
    const options = { config: `option dump ${level}`, env };
    return (await drive(platen, new Simulator(), "-x 9 -y 1", options)).stderr;
  };
  const logs = [];
  for (const level of [0, 1, 2, 3, 4]) logs.push(await log(level));
  assert.deepEqual(logs.map((text) => /INQUIRY 12 00/.test(text)), [false, true, true, true, true]);
  assert.deepEqual(logs.map((text) => /WINDOW 24 00/.test(text)), [false, false, true, true, true]);
  assert.deepEqual(logs.map((text) => /> 00 00 01 00 02/.test(text)), [
    false,
    false,
    false,
    true,
    true,
  ]);
  assert.ok(logs[4].length > logs[3].length);
  assert.doesNotMatch(await log(4, {}), /INQUIRY/);
  assert.match(await log(0, { SANE_DEBUG_SANEI_SCSI: "128" }), /SET WINDOW: good, 69 of 69/);
});
