/** These tests send multicast. discovery_test.ts runs them in an empty network namespace. */

import assert from "node:assert/strict";
import { decodeImage } from "../../../image/decode.ts";
import { runPlaten } from "../../support/platen.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { announce } from "../discovery/namespace.ts";
import { plugIn } from "./fake_usb.ts";
import { mockScanner, picture, png } from "./mock_scanner.ts";

async function platen(args, conf = "") {
  using folder = scratchFolder();
  folder.write("dll.conf", "escl\n");
  folder.write("escl.conf", `usb off\n${conf}`);
  return await runPlaten(["scan", ...args], { env: { SANE_CONFIG_DIR: folder.path } });
}

const UUID = "0a1b2c3d-0000-4000-8000-00000000cafe";
const txt = { ty: "Acme Glass 9", rs: "scan", UUID: UUID.toUpperCase() };

Deno.test("a scanner is listed once, however it is announced and configured", async () => {
  await using _ = await announce("192.0.2.1", [
    { type: "_uscans", name: "Glass", port: 443, txt },
    { type: "_uscan", name: "Glass", port: 80, txt },
    { type: "_uscan", name: "Tom's", port: 81, txt: {} },
    { type: "_uscan", name: "Known", port: 82, txt: { UUID: "2" } },
    { type: "_ipp", name: "Printer", port: 631, txt: { UUID: "3" } },
  ]);
  const { stdout } = await platen(["-f", "%d|%v|%m%n"], "device http://glass.local:82 Old Friend");
  assert.deepEqual(stdout.trim().split("\n"), [
    "escl:http://glass.local:82|Old|Friend",
    "escl:name:Tom%27s|eSCL|Tom's",
    `escl:uuid:${UUID}|Acme|Glass 9`,
  ]);
});

Deno.test("its name still opens it after it is renamed and moved, also to a link-local address", async () => {
  for (const [seed, address] of ["192.0.2.2", "fe80::2"].entries()) {
    await using mock = mockScanner({ documents: [await png(seed)] }, { hostname: "::" });
    await using _ = await announce(address, [{
      type: "_uscan",
      name: `Glass ${seed}`,
      port: mock.port,
      txt,
    }]);
    const { status, stderr, bytes } = await platen(["-d", `escl:uuid:${UUID}`]);
    assert.equal(status, 0, stderr);
    assert.deepEqual((await decodeImage(bytes)).data, picture(seed).data);
    assert.equal(mock.requests[0].path, "/scan/ScannerCapabilities");
  }
});

Deno.test("a name that says what to trust is never opened over plain HTTP", async () => {
  await using mock = mockScanner({}, { hostname: "::" });
  await using _ = await announce("192.0.2.3", [{
    type: "_uscan",
    name: "Glass",
    port: mock.port,
    txt,
  }]);
  const { status, stderr } = await platen(["-d", `escl:uuid:${UUID}#insecure`, "--timeout", "3"]);
  assert.deepEqual([status, mock.requests], [9, []]);
  assert.match(stderr, /no such scanner announces itself with HTTPS/);
});

Deno.test("a USB scanner that ipp-usb announces is listed under that name only", async () => {
  const service = { type: "_uscan", name: "Acme Glass 9 (USB)", port: 60000, txt };
  await using _ = await announce("127.0.0.1", [service]);
  await using usb = await plugIn({ port: 0 }, { held: true });
  const list = async () => (await usb.platen("scan", "-f", "%d%n")).stdout;
  assert.match(await list(), /^escl:usb:/);
  usb.folder.write("platen/escl.conf", "discovery on\n");
  assert.equal(await list(), `escl:uuid:${UUID}\n`);
});
