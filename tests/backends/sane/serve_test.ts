/** `platen test-backend serve`, scanned from by Debian's scanimage. */

import assert from "node:assert/strict";
import { openDevice } from "../../../backends/registry.ts";
import { runPlaten, spawnPlaten } from "../../support/platen.ts";
import {
  assertSame,
  byScanimage,
  FAILURES,
  loopbackHost,
  PICTURES,
  runScanimage,
  saneConfig,
  SETTINGS,
  withStatus,
} from "./peers.ts";

/** Starts the command and waits for the device names that it prints. */
async function startServing(args, { env }) {
  const child = spawnPlaten(["test-backend", "serve", ...args], { env });
  const stderr = new Response(child.stderr).text(), reader = child.stdout.getReader();
  const { value } = await reader.read();
  if (!value) assert.fail(await stderr);
  const names = new TextDecoder().decode(value).trim().split("\n");
  return {
    net: names.find((name) => name.startsWith("net:")),
    url: names.find((name) => name.startsWith("escl:"))?.slice("escl:".length),
    async [Symbol.asyncDispose]() {
      child.kill("SIGTERM");
      await Promise.all([child.stdin.close(), reader.cancel()]);
      assert.equal((await child.status).code, 0, await stderr);
      await stderr;
    },
  };
}

function clientConfig(host) {
  return saneConfig({
    "dll.conf": "net\n",
    "net.conf": `${host}\n`,
    "airscan.conf": "[options]\ndiscovery = disable\nws-discovery = off\n",
  });
}

const WIDTH = 120, HEIGHT = 90;
const PIXELS = Uint8Array.from({ length: WIDTH * HEIGHT * 3 }, (_, i) => i * 7 % 251);
const PAGE = new Uint8Array([
  ...new TextEncoder().encode(`P6 ${WIDTH} ${HEIGHT} 255\n`),
  ...PIXELS,
]);

/** Our descriptions and one sample value are our own. For the unreadable switch scanimage shows junk. */
function withoutProse(observed) {
  if (typeof observed.output !== "string") return observed;
  const ours = /\t.*|--(string-constraint-string-list|bool-hard-select\[).*/g;
  return { ...observed, output: observed.output.replace(ours, "") };
}

const TICKET = `<scan:ScanSettings xmlns:scan="http://schemas.hp.com/imaging/escl/2011/05/03"/>`;

Deno.test("through SANE's net backend the test device is like SANE's own", async (t) => {
  const host = loopbackHost();
  using config = clientConfig(host);
  await using server = await startServing(["--host", host, "--sane-port", "6566"], config);
  assert.equal(server.net, `net:${host}:test:0`);
  assert.equal((await runScanimage(["-f", "%d%n"], config)).stdout, `${server.net}\n`);
  for (const args of [...PICTURES, ...FAILURES, ...SETTINGS, ["-T"]]) {
    await t.step(args.join(" "), async () => {
      const got = await byScanimage(server.net, args, config);
      assertSame(withoutProse(got), withoutProse(await byScanimage("test:0", args, config)));
    });
  }
});

Deno.test("a file comes through net and sane-airscan, to one client at a time", async (t) => {
  const host = loopbackHost();
  using config = clientConfig(host);
  const page = config.write("page.ppm", PAGE), other = config.write("other.ppm", PAGE);
  const ports = ["--host", host, "--sane-port", "6566", "--escl-port", "0"];
  await using server = await startServing(["-d", `file:${page}`, ...ports], config);
  const airscan = `airscan:escl:Served:${server.url}`;

  for (const device of [server.net, `net:${host}:file`, airscan]) {
    await t.step(device.split(":", 1)[0], async () => {
      const { status, stderr, output } = await byScanimage(device, ["--res", "300"], config);
      assert.equal(status, 0, stderr);
      assert.deepEqual(output.subarray(-PIXELS.length), PIXELS);
    });
  }
  await t.step("no other file or device can be had", async () => {
    for (const name of [`file:${other}`, "test:0", "sane:test:0", `file:${page}/..`]) {
      const { status, stderr } = await byScanimage(`net:${host}:${name}`, [], config);
      assert.deepEqual([status, /Invalid argument/.test(stderr)], [1, true]);
    }
  });
  await t.step("while one client has it, both servers refuse others", async () => {
    const holder = await openDevice(server.net, { configFolders: [] });
    await Promise.all([
      assert.rejects(openDevice(server.net, { configFolders: [] }), withStatus("busy")),
      fetch(`${server.url}/ScanJobs`, { method: "POST", body: TICKET })
        .then(async (response) => assert.match(await response.text(), /Device busy/)),
    ]);
    await holder.close();
    assert.equal((await byScanimage(server.net, [], config)).status, 0);
  });
});

Deno.test("it binds loopback, applies device options, and passes test-backend check", async () => {
  using config = saneConfig({ "dll.conf": "test\n" });
  await using server = await startServing(["--sane-port", "0", "--mode", "Color"], config);
  const [, port] = /^net:127\.0\.0\.1:(\d+):test:0$/.exec(server.net);
  await assert.rejects(Deno.connect({ hostname: loopbackHost(), port: Number(port) }), /refused/);
  assert.match((await runPlaten(["scan", "-d", server.net], config)).stdout, /^P6/);
  const { stdout } = await runPlaten(["test-backend", "check", "-d", server.net], config);
  assert.match(stdout, /12 passed, 0 failed/);
});

Deno.test("mistakes are reported before it serves", async () => {
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const cases = [
    [[], /needs --sane-port/],
    [["--sane-port", "70000"], /from 0 to 65535/],
    [["--sane-port", "0", "--mode", "Sepia"], /Sepia/],
    [["--sane-port", "0", "-d", "file:nowhere.png"], /nowhere.png/],
    [["--escl-port", "0", "--sane-port", String(taken.addr.port)], /cannot listen.*in use/],
  ];
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = await runPlaten(["test-backend", "serve", ...args]);
    assert.match(stderr, message);
    assert.deepEqual([status === 0, stdout], [false, ""]);
  }
});
