import assert from "node:assert/strict";
import { runPlaten } from "../../support/platen.ts";
import { debian, parsePnm, platen, scanCommands, scanWith } from "./bench.ts";
import { busy, refusal, Simulator } from "./simulator.ts";
import { addScsiDevice, USB_DEVICE, USB_PATH, UsbScanner, withUsb } from "./usb_bench.ts";

const SMALL = "-x 10 -y 3";
const EBUSY = 16;

function scanOverUsb(scanner, args, config = "") {
  return withUsb(scanner, config, (env) => platen(["-d", USB_DEVICE, ...args.split(" ")], { env }));
}

const failing = (failed, reply) =>
  new Simulator({ interfere: ({ name }) => name === failed ? reply : undefined });

Deno.test("USB carries the commands that Debian's driver sends over sg, and the same pixels", async () => {
  const traits = { model: 0x99, format: 3, gap: 2 },
    args = "--depth 12 --resolution 150 -x 30 -y 30";
  const scanner = new UsbScanner(new Simulator(traits), { hasKernelDriver: true });
  const { status, stderr, bytes } = await scanOverUsb(scanner, args);
  assert.equal(status, 0, stderr);
  const theirs = await scanWith(debian, traits, args, { env: { SANE_SG_BUFFERSIZE: "65536" } });
  assert.deepEqual(scanCommands(scanner.simulator, platen), theirs.commands);
  assert.deepEqual(parsePnm(bytes), theirs.picture);
  // The kernel's driver is detached and put back, for the questions and for the page.
  const turn = ["driver", "claim", "release", "driver"];
  assert.deepEqual(scanner.events, [...turn, ...turn]);
});

for (const refusesWith of ["empty", "stall"]) {
  Deno.test(`a jam over USB is fetched as sense data after a data phase that is ${refusesWith}`, async () => {
    const scanner = new UsbScanner(failing("read image", refusal(9, 0x54)), { refusesWith });
    const { status, stderr } = await scanOverUsb(scanner, SMALL);
    assert.equal(status, 6, stderr);
    assert.equal(scanner.events.includes("clear halt"), refusesWith === "stall");
  });
}

Deno.test("a status that comes in place of a reply is taken for what it is", async () => {
  const scanner = new UsbScanner(failing("read info", refusal(9, 0x3a, 1)), {
    refusesWith: "nothing",
  });
  assert.equal((await scanOverUsb(scanner, SMALL)).status, 8);
});

Deno.test("a busy USB scanner is asked again", async () => {
  const simulator = new Simulator({
    interfere: ({ name }, self) =>
      name === "read ready" && self.count(name) < 2 ? busy() : undefined,
  });
  assert.equal((await scanOverUsb(new UsbScanner(simulator), SMALL)).status, 0);
  assert.equal(simulator.count("read ready"), 2);
});

Deno.test("a silent USB scanner is given up and reset", async () => {
  const scanner = new UsbScanner(failing("read image", "silence"));
  const { status, stderr } = await withUsb(
    scanner,
    "",
    (env) => platen(["-d", USB_DEVICE, "-y", "3"], { env: { ...env, SANE_SCSICMD_TIMEOUT: "1" } }),
  );
  assert.equal(status, 9);
  assert.match(stderr, /did not answer within 1 s/);
  assert.ok(scanner.events.includes("reset"));
});

Deno.test("a USB device that is not known to be such a scanner is sent nothing", async () => {
  for (const traits of [{ id: [0x05da, 0x40ff] }, { endpoints: [0x01, 0x82] }]) {
    const scanner = new UsbScanner(new Simulator(), traits);
    const { status, stderr } = await scanOverUsb(scanner, SMALL);
    assert.notEqual(status, 0);
    assert.match(stderr, /no known Microtek scanner|three endpoints/);
    assert.deepEqual([scanner.simulator.log, scanner.events], [[], []]);
  }
});

Deno.test("-L finds a USB scanner where the configuration covers it", async () => {
  const listing = (traits, config) =>
    withUsb(
      new UsbScanner(new Simulator({ model: 0x99 }), traits),
      config,
      async (env) => (await platen(["-f", "%d %m"], { env })).stdout,
    );
  const found = `${USB_DEVICE} ScanMaker X6USB`, other = { id: [0x1234, 0x5678] };
  assert.equal(await listing({}, "scsi * * Scanner\nusb 0x05da 0x0099"), found);
  assert.equal(await listing({}, "scsi AGFA"), "");
  assert.equal(await listing(other, "scsi * * Scanner"), "");
  assert.equal(await listing(other, "usb 0x1234 0x5678"), found);
});

Deno.test("a USB scanner that the kernel presents as SCSI is listed once and left to it", async () => {
  const scanner = new UsbScanner(new Simulator(), { hasKernelDriver: true });
  const { stdout } = await withUsb(scanner, "usb 0x05da 0x0099\nscsi * * Scanner", (env) => {
    addScsiDevice(env.UMOCKDEV_DIR, scanner.simulator, "sg0", `${USB_PATH}/1-1:1.0/host0`);
    return platen(["-f", "%d%n"], { env });
  });
  assert.equal(stdout, "microtek2:/dev/sg0\n");
  assert.deepEqual(scanner.events, []);
});

Deno.test("a USB scanner that is held is waited for", async () => {
  let refusals = 1;
  const errors = {
    get claim() {
      return refusals-- > 0 ? EBUSY : 0;
    },
  };
  assert.equal((await scanOverUsb(new UsbScanner(new Simulator(), { errors }), SMALL)).status, 0);
});

Deno.test("without a usable libusb there is a hint, and the program goes on", async () => {
  await withUsb(new UsbScanner(new Simulator()), "scsi * * Scanner\n/dev/sg0", async (base) => {
    Deno.writeTextFileSync(`${base.SANE_CONFIG_DIR}/libusb-1.0.so.0`, "not a library");
    const env = { ...base, LD_LIBRARY_PATH: base.SANE_CONFIG_DIR };
    const listed = await platen(["-f", "%d"], { env });
    assert.deepEqual([listed.status, listed.stdout], [0, "microtek2:/dev/sg0"]);
    assert.match(listed.stderr, /install libusb-1.0-0/);
    assert.match((await platen(["-d", USB_DEVICE], { env })).stderr, /install libusb-1.0-0/);
  });
});

Deno.test("test-backend check passes over USB", async () => {
  const { stdout } = await withUsb(
    new UsbScanner(new Simulator({ bed: [300, 300] })),
    "",
    (env) => runPlaten(["test-backend", "check", "-d", USB_DEVICE], { env }),
  );
  assert.match(stdout, / 0 failed, 0 skipped/);
});
