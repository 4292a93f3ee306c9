/** The net backend against Debian's saned, with Debian's scanimage as the yardstick. */

import assert from "node:assert/strict";
import { listDevices, openDevice } from "../../../backends/registry.ts";
import { runPlaten } from "../../support/platen.ts";
import {
  assertSame,
  byPlaten,
  byScanimage,
  FAILURES,
  loopbackHost,
  PICTURES,
  readFrame,
  runScanimage,
  saneConfig,
  SETTINGS,
  startSaned,
  withStatus,
} from "./peers.ts";

const ACCESS_DENIED = 11;

Deno.test("net gives the pixels, options and statuses of a direct scan", async (t) => {
  await using saned = await startSaned();
  using config = saneConfig({ "dll.conf": "test\n" });
  for (const args of [...PICTURES, FAILURES[0], ...SETTINGS.slice(0, 4)]) {
    await t.step(args.join(" "), async () => {
      const got = await byPlaten(`net:${saned.host}:test:0`, args, config);
      assertSame(got, await byScanimage("test:0", args, config));
    });
  }
});

Deno.test("-L lists the hosts of net.conf as SANE does", async () => {
  await using saned = await startSaned();
  using config = saneConfig({ "dll.conf": "net\n", "net.conf": `# ours\n${saned.host}\n` });
  const want = await runScanimage(["-L"], config);
  assert.match(want.stdout, /test:1/);
  assert.equal((await runPlaten(["scan", "-L"], config)).stdout, want.stdout);
  const bare = await runPlaten(["scan", "-d", "net", "-A"], config);
  assert.match(bare.stdout, /--test-picture/);
});

Deno.test("hosts that refuse or stay silent do not hide the others", async () => {
  await using saned = await startSaned({ port: 16566 });
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const hosts = [loopbackHost(), `127.0.0.1:${silent.addr.port}`, `${saned.host}:16566`];
  using config = saneConfig({ "dll.conf": "net\n", "net.conf": ["a b", ...hosts].join("\n") });
  const warnings = [], onWarning = (message) => warnings.push(message);
  const devices = await listDevices({ configFolders: [config.path], timeoutMs: 1500, onWarning });
  assert.deepEqual(devices.map(({ name }) => name), [0, 1].map((n) => `net:${hosts[2]}:test:${n}`));
  assert.equal(warnings.shift(), 'net: "a b" is neither host nor setting');
  assert.match(warnings[0], /^net: cannot connect to .* port 6566: Connection refused/);
  assert.match(warnings[1], /^net: 127.0.0.1:\d+: no progress/);
});

Deno.test("passwords come from ~/.sane/pass, as for scanimage", async (t) => {
  await using saned = await startSaned({ users: "alice:wonder:test\n" });
  using config = saneConfig({ "dll.conf": "net\n", "net.conf": saned.host });
  const device = `net:${saned.host}:test:0`, resource = `net:${saned.host}:test`;
  const store = (line, mode = 0o600) =>
    Deno.chmodSync(config.write(".sane/pass", `${line}\n`), mode);
  const scan = (...args) => runPlaten(["scan", "-d", device, ...args], config);

  await t.step("none", async () => {
    const { status, stderr } = await scan();
    assert.equal(status, ACCESS_DENIED);
    assert(stderr.includes(`put "USER:PASSWORD:${resource}" in ~/.sane/pass`), stderr);
  });
  await t.step("the right one", async () => {
    store(`alice:wonder:${resource}`);
    const want = await byScanimage(device, ["--accept-md5-only"], config);
    assert.equal(want.status, 0);
    assertSame(await byPlaten(device, ["--accept-md5-only"], config), want);
  });
  await t.step("a wrong one", async () => {
    store(`alice:blunder:${resource}`);
    assertSame(await byPlaten(device, [], config), await byScanimage(device, [], config));
    assert.match((await scan()).stderr, /the password of alice for .* was not accepted/);
  });
  await t.step("one for another host", async () => {
    store("alice:wonder:net:elsewhere:test");
    assert.equal((await scan()).status, ACCESS_DENIED);
  });
  await t.step("one in a file that others can read", async () => {
    store(`alice:wonder:${resource}`, 0o640);
    const { status, stderr } = await scan();
    assert.equal(status, ACCESS_DENIED);
    assert.match(stderr, /chmod 600/);
  });
});

async function slowScan(saned, options) {
  const device = await openDevice(`net:${saned.host}:test:0`, { configFolders: [], ...options });
  await device.set("resolution", 600);
  await device.set("read-delay", true);
  await device.set("read-delay-duration", 200_000);
  await device.start();
  assert(await device.read(new Uint8Array(100)) > 0);
  return device;
}

Deno.test("a server killed in mid-page is an I/O error", async () => {
  await using saned = await startSaned();
  const device = await slowScan(saned);
  await saned.kill();
  await assert.rejects(readFrame(device), withStatus("io-error", /stopped in mid-page/));
  await device.cancel();
  await assert.rejects(device.start(), withStatus("io-error", /cannot connect/));
  await device.close();
});

Deno.test("scans go on with their settings after cancels, which saned often dies of", async () => {
  await using saned = await startSaned();
  const device = await slowScan(saned, { timeoutMs: 2500 });
  for (let i = 0; i < 5; i++) {
    await device.cancel();
    assert.equal((await device.start()).pixelsPerLine, 1889);
  }
  await device.close();
});

Deno.test("each pass is announced as itself, though saned reads ahead", async () => {
  await using saned = await startSaned();
  const device = await openDevice(`net:${saned.host}:test:0`, { configFolders: [] });
  await device.set("mode", "Color");
  await device.set("three-pass", true);
  for (let pass = 0; pass < 12; pass++) {
    assert.equal((await device.start()).format, ["red", "green", "blue"][pass % 3]);
    await readFrame(device);
  }
  await device.close();
});

Deno.test("an unknown device is refused", async () => {
  await using saned = await startSaned();
  const opening = openDevice(`net:${saned.host}:test:7`, { configFolders: [] });
  await assert.rejects(opening, withStatus("invalid"));
});

Deno.test("test-backend check passes on net", async () => {
  await using saned = await startSaned();
  const { status, stdout } = await runPlaten(["test-backend", "-d", `net:${saned.host}:test:0`]);
  assert.match(stdout, /12 passed, 0 failed/);
  assert.equal(status, 0);
});
