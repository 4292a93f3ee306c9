/** IPP over USB through the real libusb, on a device that umockdev provides. */

import assert from "node:assert/strict";
import { decodeImage } from "../../../image/decode.ts";
import { pause } from "../../../scan/waiting.ts";
import { spawnPlaten } from "../../support/platen.ts";
import { finish } from "../../support/process.ts";
import { plugIn } from "./fake_usb.ts";
import { mockScanner, picture, png, silence } from "./mock_scanner.ts";

const NAME = "escl:usb:1234:abcd:S%201";

async function assertScans(usb, name, seed) {
  const { status, stderr, bytes } = await usb.platen("scan", "-d", name);
  assert.equal(status, 0, stderr);
  assert.deepEqual((await decodeImage(bytes)).data, picture(seed).data);
}

/** A chunked reply whose second half waits for `go`. */
const inHalves = (bytes, go) => (stopped) =>
  new Response(ReadableStream.from((async function* () {
    yield bytes.subarray(0, 5000);
    await (go?.() ?? stopped);
    yield bytes.subarray(5000);
  })()));

Deno.test("a USB scanner is listed untouched, and scans a stack despite empty packets and leftovers", async () => {
  await using mock = mockScanner({
    documents: [503, await png(1), inHalves(await png(2), () => pause(50))],
  });
  await using usb = await plugIn(mock, { leftovers: "the end of an old page" });
  const { stdout } = await usb.platen("scan", "-L");
  assert.equal(stdout, `device \`${NAME}' is a Acme Glass 9 scanner\n`);
  assert.deepEqual(usb.events("claim"), []);

  const batch = `--batch=${usb.folder.join("%d.pnm")}`;
  const { status, stderr } = await usb.platen("scan", "-d", NAME, "--source", "ADF", batch);
  assert.equal(status, 0, stderr);
  for (const n of [1, 2]) {
    const page = await decodeImage(Deno.readFileSync(usb.folder.join(`${n}.pnm`)));
    assert.deepEqual(page.data, picture(n).data);
  }
  assert.equal(mock.log().at(-1), "DELETE 7");
  assert.ok(
    mock.requests.every(({ headers }) => headers.host === "localhost" && !headers.connection),
  );
});

Deno.test("over USB the device keeps SANE's rules, on two interfaces or on one", async () => {
  const page = await png(1);
  for (const [product, claims] of [["Glass", 2], ["HP ScanJet Pro 4500 fn1", 1]]) {
    await using mock = mockScanner({ documents: { shift: () => page } });
    await using usb = await plugIn(mock, { product, id: [0x03f0, 1], kind: [255, 9, 1] });
    const { stdout } = await usb.platen("test-backend", "check", "-d", "escl:usb");
    assert.match(stdout, /12 passed, 0 failed, 0 skipped/);
    assert.equal(usb.events("claim").length, claims);
    assert.deepEqual(usb.events("soft-reset"), []);
  }
});

Deno.test("Ctrl-C cancels on the second interface, and the page is still read to its end", async () => {
  const deleted = async () => {
    for (let i = 0; i < 1000 && !mock.log().includes("DELETE 7"); i++) await pause(10);
  };
  await using mock = mockScanner({ documents: [inHalves(await png(1), deleted), await png(2)] });
  await using usb = await plugIn(mock);
  const child = spawnPlaten(["scan", "-d", NAME], usb.options);
  for (let i = 0; i < 1000 && !mock.log().includes("GET NextDocument"); i++) await pause(10);
  child.kill("SIGINT");
  assert.notEqual((await finish(child)).status, 0);
  assert.equal(usb.events("out").at(-1), "out 1 DELETE");
  assert.deepEqual(usb.events("soft-reset"), []);
  await assertScans(usb, NAME, 2);
});

Deno.test("a USB scanner that falls silent times out, is reset, and works again", async () => {
  await using mock = mockScanner({ documents: [silence, await png(2)] });
  await using usb = await plugIn(mock);
  const { status, stderr } = await usb.platen("scan", "-d", NAME, "--timeout", "2");
  assert.equal(status, 9, stderr);
  assert.match(stderr, /--timeout/);
  assert.deepEqual(usb.events("soft-reset"), ["soft-reset 0"]);
  await assertScans(usb, "escl:usb:001:002", 2);
});

Deno.test("devices that are held, absent or no scanners are told apart", async () => {
  await using mock = mockScanner();
  const cases = [
    [{ held: true }, NAME, /another program.*ipp-usb/],
    [{ serial: "other" }, NAME, /no such scanner/],
    [{ kind: [255, 9, 1] }, "escl:usb", /no such scanner/],
    [{ functions: 1 }, NAME, /does not scan/],
    [{ product: "HP LaserJet M406", functions: 3 }, "escl", /no eSCL scanner was found/],
  ];
  for (const [description, name, message] of cases) {
    await using usb = await plugIn(mock, description);
    assert.match((await usb.platen("scan", "-d", name)).stderr, message);
  }
  assert.deepEqual(mock.requests, []);
});

Deno.test("quirks: resets at the start, a Connection header, and a 503 that is broken off", async () => {
  const brokenOff = () => new Response(new ReadableStream(), { status: 503 });
  const cases = [
    [{ id: [0x0924, 0x42e8], asleep: true }, (usb) => usb.events("reset").length > 0],
    [{ product: "HP OfficeJet Pro 8710" }, (usb) => usb.events("soft-reset").length > 0],
    [{ product: "HP LaserJet MFP M28-M31" }, (_, [r]) => r.headers.connection === "keep-alive"],
    [
      { product: "HP Color LaserJet FlowMFP" },
      (usb) => usb.events("soft-reset").length > 0,
      brokenOff,
    ],
  ];
  for (const [description, holds, first] of cases) {
    const intercept = () => mock.requests.length === 1 && first?.();
    await using mock = mockScanner({ documents: [await png(1)], intercept });
    await using usb = await plugIn(mock, description);
    await assertScans(usb, "escl", 1);
    assert.ok(holds(usb, mock.requests), JSON.stringify(description));
  }
});
