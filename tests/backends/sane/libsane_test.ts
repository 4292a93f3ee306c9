/** The bridge to Debian's libsane, with Debian's scanimage as the yardstick. */

import assert from "node:assert/strict";
import { BACKENDS, openDevice, Registry } from "../../../backends/registry.ts";
import { runPlaten } from "../../support/platen.ts";
import {
  assertSame,
  byPlaten,
  byScanimage,
  FAILURES,
  PICTURES,
  readFrame,
  saneConfig,
  SETTINGS,
  startSaned,
  withStatus,
} from "./peers.ts";

Deno.test("sane:test:0 equals scanimage in pixels, options and statuses", async (t) => {
  using config = saneConfig({ "dll.conf": "test\n" });
  for (const args of [...PICTURES, ...FAILURES, ...SETTINGS]) {
    await t.step(args.join(" "), async () => {
      const got = await byPlaten("sane:test:0", args, config);
      assertSame(got, await byScanimage("test:0", args, config));
    });
  }
});

Deno.test("100 cancels neither hang nor lose the settings", async () => {
  using config = saneConfig({ "dll.conf": "test\n" });
  const device = await openDevice("sane:test:0", { configFolders: [config.path], timeoutMs: 3000 });
  await device.set("mode", "Color");
  await device.set("test-picture", "Color pattern");
  await device.set("resolution", 150);
  await device.start();
  const page = await readFrame(device);
  for (let i = 0; i < 100; i++) {
    // In turn: before any read, after one, and during one.
    await device.start();
    if (i % 3 === 1) await device.read(new Uint8Array(1));
    const refused = i % 3 === 2 && assert.rejects(readFrame(device), withStatus("cancelled"));
    await Promise.all([device.cancel(), refused]);
  }
  await device.start();
  assert.deepEqual(await readFrame(device), page);
  await device.close();
});

Deno.test("names that platen does not own go to libsane, and -L lists each device once", async () => {
  await using saned = await startSaned();
  using config = saneConfig({
    "dll.conf": "test\nnet\n",
    "dll.d/more": "pnm\n",
    "net.conf": saned.host,
  });
  const { stdout, stderr } = await runPlaten(["scan", "-f", "%d%n"], config);
  const remote = [0, 1].map((n) => `net:${saned.host}:test:${n}`);
  assert.deepEqual(stdout.trim().split("\n"), ["test:0", "test:1", ...remote, "pnm:0", "pnm:1"]);
  assert.equal(stderr, "");

  const page = config.write("page.pgm", "P5\n2 2\n255\nabcd");
  const got = await byPlaten("pnm:0", ["--filename", page], config);
  assertSame(got, await byScanimage("pnm:0", ["--filename", page], config));
  assert.match(new TextDecoder().decode(got.output), /abcd$/);
});

Deno.test("a scanner that escl has found is not listed again for sane-airscan", async () => {
  using config = saneConfig({
    "dll.conf": "escl\nairscan\n",
    "airscan.conf": `[devices]
"Acme 5 (1A)" = http://127.0.0.1:9/eSCL, eSCL
"Acme 5 (2B)" = http://127.0.0.1:9/other, eSCL
[options]
discovery = disable
ws-discovery = off
`,
  });
  const found = { name: "escl:uuid:1a", vendor: "Acme", model: "5", type: "scanner" };
  const list = () => [{ ...found, announcedAs: "Acme 5 (1A)" }];
  const registry = new Registry([{ name: "escl", load: () => ({ list }) }, BACKENDS.at(-1)]);
  const bus = "DBUS_SYSTEM_BUS_ADDRESS", usual = Deno.env.get(bus);
  Deno.env.set(bus, config.env[bus]);
  const [first, ...others] = await registry.list({ configFolders: [config.path] })
    .finally(() => usual ? Deno.env.set(bus, usual) : Deno.env.delete(bus));
  assert.deepEqual(first, found);
  assert.match(others.map(({ name }) => name).join(), /^airscan:e\d:Acme 5 \(2B\)$/);
});

Deno.test("a driver's request for a password is answered", async () => {
  await using saned = await startSaned({ users: "alice:wonder:test\n" });
  using config = saneConfig({ "dll.conf": "net\n", "net.conf": saned.host });
  const scanWith = (password) => {
    Deno.chmodSync(config.write(".sane/pass", `alice:${password}:net:${saned.host}:test\n`), 0o600);
    return runPlaten(["scan", "-d", `sane:net:${saned.host}:test:0`, "--accept-md5-only"], config);
  };
  assert.match((await scanWith("wonder")).stdout, /^P5/);
  assert.match((await scanWith("blunder")).stderr, /password of alice .* was not accepted/);
});

Deno.test("test-backend check passes on sane:test:0", async () => {
  using config = saneConfig({ "dll.conf": "test\n" });
  const { status, stdout } = await runPlaten(["test-backend", "-d", "sane:test:0"], config);
  assert.match(stdout, /12 passed, 0 failed/);
  assert.equal(status, 0);
});
