/** A simulated scanner on USB, under umockdev and the real libusb. */

import assert from "node:assert/strict";
import { join } from "node:path";
import { finish, spawnPeer } from "../../support/process.ts";
import { listen, receive, send, withScanners } from "./bench.ts";

export const USB_DEVICE = "microtek2:libusb:001:002";
export const USB_PATH = "devices/pci0000:00/usb1/1-1";
export const UMOCKDEV = "libumockdev-preload.so.0";

const SUBMIT = 0x8038550a, GET_DRIVER = 0x41045508;
const EVENTS = {
  0x8004550f: "claim",
  0x80045510: "release",
  0xc0105512: "driver",
  0x80045515: "clear halt",
  0x5514: "reset",
};
const EAGAIN = 11, EPIPE = 32, ENODATA = 61;
const OUT = 0x01, REPLY = 0x82, IMAGE = 0x83;

/** Frames a simulator's commands as the scanners do. */
export class UsbScanner {
  events = [];
  id = [0x05da, 0x0099];
  endpoints = [OUT, REPLY, IMAGE];
  hasKernelDriver = false;
  /** What takes the place of a refused command's data: "empty", "stall" or "nothing". */
  refusesWith = "empty";
  #cdb;
  #queues = { [REPLY]: [], [IMAGE]: [] };

  constructor(simulator, traits) {
    Object.assign(this, { simulator }, traits);
  }

  /** Returns an errno, or the bytes read. */
  handle(request, endpoint, length, sent) {
    if (request === GET_DRIVER) {
      return this.hasKernelDriver ? new TextEncoder().encode("microtekX6\0") : ENODATA;
    }
    if (request !== SUBMIT) {
      if (EVENTS[request]) this.events.push(EVENTS[request]);
      return this.errors?.[EVENTS[request]] ?? 0;
    }
    if (endpoint === OUT) return this.#take(sent);
    const next = this.#queues[endpoint].shift() ?? EAGAIN;
    assert.ok(typeof next === "number" || next.length <= length, "the read would overflow");
    return next;
  }

  #take(bytes) {
    const [cdb, data] = this.#cdb ? [this.#cdb, bytes] : [bytes, new Uint8Array(0)];
    assert.ok(cdb.length === (cdb[0] < 0x20 ? 6 : 10), "a CDB is a transfer of its own");
    const sends = cdb[0] === 0x24 || cdb[0] === 0x2a;
    this.#cdb = sends && !this.#cdb ? cdb : undefined;
    if (this.#cdb) return 0;
    const reply = this.simulator.execute(cdb, data);
    if (reply === "silence") return 0;
    const wantsData = !sends && (cdb.length === 6 ? cdb[4] : cdb[6] | cdb[7] | cdb[8]) > 0;
    const instead = { empty: [new Uint8Array(0)], stall: [EPIPE], nothing: [] }[this.refusesWith];
    const queue = this.#queues[cdb.toHex().startsWith("28000000") ? IMAGE : REPLY];
    if (wantsData) queue.push(...reply.data ? [reply.data] : instead);
    this.#queues[REPLY].push(Uint8Array.of(reply.status >> 1));
    return 0;
  }

  describe() {
    const { endpoints, id } = this, words = id.flatMap((word) => [word & 255, word >> 8]);
    const descriptors = Uint8Array.of(
      ...[18, 1, 0, 1, 0, 0, 0, 8, ...words, 0, 1, 0, 0, 0, 1],
      ...[9, 2, 18 + 7 * endpoints.length, 0, 1, 1, 0, 0xc0, 1],
      ...[9, 4, 0, 0, endpoints.length, 255, 255, 255, 0],
      ...endpoints.flatMap((address) => [7, 5, address, 2, address === REPLY ? 32 : 64, 0, 0]),
    );
    const [idVendor, idProduct] = id.map((word) => word.toString(16).padStart(4, "0"));
    const files = { busnum: 1, devnum: 2, speed: 12, bConfigurationValue: 1, idVendor, idProduct };
    return [
      `P: /${USB_PATH}\nN: bus/usb/001/002\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_device`,
      "E: DEVNAME=/dev/bus/usb/001/002\nE: BUSNUM=001\nE: DEVNUM=002\nA: dev=189:1\\n",
      ...Object.entries(files).map(([name, value]) => `A: ${name}=${value}\\n`),
      `H: descriptors=${descriptors.toHex().toUpperCase()}\n`,
    ].join("\n");
  }
}

async function serveUsb(scanner, connection) {
  while (true) {
    const [request, endpoint, length] = new Uint32Array((await receive(connection, 12)).buffer);
    const sent = await receive(connection, endpoint & 0x80 ? 0 : length);
    const result = scanner.handle(request, endpoint, length, sent);
    if (typeof result === "number") await send(connection, [result, 0]);
    else await send(connection, [0, result.length], result);
  }
}

/** Calls `use` with the environment in which the scanner is plugged in. It is /dev/sg0 as well. */
export function withUsb(scanner, config, use) {
  return withScanners([scanner.simulator], config, async (env, folder) => {
    await using _server = listen(folder.join("usb"), (connection) => serveUsb(scanner, connection));
    const script = join(import.meta.dirname, "fake_usb.py");
    const args = ["/usr/bin/python3", script, folder.join("usb"), scanner.describe()];
    const testbed = spawnPeer("umockdev", "umockdev-wrapper", args);
    const output = testbed.stdout.getReader();
    const root = new TextDecoder().decode((await output.read()).value).trim();
    output.releaseLock();
    try {
      if (root) {
        return await use({
          ...env,
          UMOCKDEV_DIR: root,
          LD_PRELOAD: `${env.LD_PRELOAD} ${UMOCKDEV}`,
        });
      }
    } finally {
      const { status, stderr } = await finish(testbed);
      assert.equal(status, 0, stderr);
    }
  });
}

/** Adds a SCSI device to a umockdev folder's /sys. */
export function addScsiDevice(
  root,
  { address, vendor, deviceType },
  generic,
  parent = "devices/pci",
) {
  const name = address.join(":"), folder = join(root, "sys", parent, name);
  Deno.mkdirSync(join(folder, "scsi_generic", generic), { recursive: true });
  const files = { vendor: vendor.padEnd(8), model: "Simulated".padEnd(16), type: deviceType };
  for (const [file, text] of Object.entries(files)) {
    Deno.writeTextFileSync(join(folder, file), `${text}\n`);
  }
  Deno.mkdirSync(join(root, "sys/bus/scsi/devices"), { recursive: true });
  Deno.symlinkSync(join("../../..", parent, name), join(root, "sys/bus/scsi/devices", name));
}
