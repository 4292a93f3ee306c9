/** The bridge with drivers that hang, crash and chatter, and with no library at all. */

import assert from "node:assert/strict";
import { runPlaten, spawnPlaten } from "../../support/platen.ts";
import { runPeer } from "../../support/process.ts";
import { saneConfig, until } from "./peers.ts";

const [UNSUPPORTED, CANCELLED, IO_ERROR] = [1, 2, 9];

function configWithLibraries() {
  const config = saneConfig({ "dll.conf": "test\nfake\n", "tmp/.keep": "" });
  Object.assign(config.env, { LD_LIBRARY_PATH: config.path, TMPDIR: config.join("tmp") });
  return config;
}

/** Processes that have the fake library loaded. */
function holders(config) {
  return Array.from(Deno.readDirSync("/proc"), ({ name }) => name).filter((pid) => {
    try {
      return Deno.readTextFileSync(`/proc/${pid}/maps`).includes(config.join("libsane.so.1"));
    } catch {
      return false;
    }
  });
}

/** Starts a scan and waits until the driver is asked for the step. */
async function scanUpTo(step, device, config) {
  const env = { ...config.env, SANE_DEBUG_SANE: "4" };
  const child = spawnPlaten(["scan", "-d", device, "--timeout", "3"], { env });
  let log = "";
  const logged = (async () => {
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) log += text;
  })();
  await until(`${step} is called`, () => log.includes(`calling ${step}`));
  return async (signal) => {
    child.kill(signal);
    await Promise.all([logged, child.stdin.close(), child.stdout.cancel()]);
    return { status: (await child.status).code, log };
  };
}

Deno.test("a driver that misbehaves takes nothing with it", async (t) => {
  using config = configWithLibraries();
  const source = `${import.meta.dirname}/fake_libsane.c`;
  const built = await runPeer("gcc", "cc", ["-shared", "-fPIC", "-o", "libsane.so.1", source], {
    cwd: config.path,
  });
  assert.equal(built.status, 0, built.stderr);
  const scan = (fault) =>
    runPlaten(["scan", "-d", `fake:${fault}`, "--shade", "65", "--timeout", "2"], config);
  const step = (name, test) =>
    t.step(name, async () => {
      await test();
      await until("no process is left", () => holders(config).length === 0);
    });

  await step("what it prints stays out of the image", async () => {
    const { stdout, stderr } = await scan("fine");
    assert.match(stdout, /^P5\n.*\n4 2\n255\nAAAAAAAA$/);
    assert.match(stderr, /chatter from the driver/);
  });
  await step("it is called from one thread, with room for large frames", async () => {
    const { status, stderr } = await runPlaten(["scan", "-d", "fake:deep"], config);
    assert.equal(status, 0, stderr);
  });
  await step("it is found in Homebrew's folder", async () => {
    using brew = saneConfig({ "libsane.so.1": "" });
    brew.write("lib/libsane.so.1", Deno.readFileSync(config.join("libsane.so.1")));
    const env = { ...config.env, LD_LIBRARY_PATH: brew.path, HOMEBREW_PREFIX: brew.path };
    assert.match((await runPlaten(["scan", "-d", "fake:fine"], { env })).stdout, /^P5/);
  });
  await step("its twins of our devices are not listed", async () => {
    const { stdout } = await runPlaten(["scan", "-f", "%d "], config);
    assert.equal(stdout, "test:0 test:1 fake:fine ");
  });
  await step("a crash is an I/O error", async () => {
    const { status, stderr } = await scan("crash-read");
    assert.match(stderr, /the SANE driver was killed by SIGKILL/);
    assert.equal(status, IO_ERROR);
  });
  await step("a hang runs into the deadline", async () => {
    for (const { status, stderr } of [await scan("hang-open"), await scan("hang-read")]) {
      assert.match(stderr, /no progress for 2 s/);
      assert.equal(status, IO_ERROR);
    }
  });
  await step("a hang in listing leaves the other backends' devices", async () => {
    const env = { ...config.env, FAKE_FAULT: "hang-list" };
    const { stdout, stderr } = await runPlaten(["scan", "-f", "%d ", "--timeout", "2"], { env });
    assert.equal(stdout, "test:0 test:1 ");
    assert.match(stderr, /sane: no progress/);
    assert.deepEqual(config.list("tmp"), [".keep"]);
  });
  await step("a hang in closing does not cost the page", async () => {
    const { status, stdout } = await scan("hang-close");
    assert.deepEqual([status, stdout.slice(-8)], [0, "AAAAAAAA"]);
  });
  await step("after a crash in cancelling it is started anew", async () => {
    const { stdout } = await runPlaten(["test-backend", "-d", "fake:crash-cancel"], config);
    assert.match(stdout, /12 passed/);
  });
  await step("Ctrl-C reaches it in a read, and half a page is not taken for a whole", async () => {
    const { status, log } = await (await scanUpTo("read", "fake:wait-read", config))("SIGINT");
    assert.equal(status, CANCELLED);
    assert.match(log, /driver cancelled/);
    assert.doesNotMatch(log, /cutting off/);
  });
  await step("it is cancelled and ends when platen is killed", async () => {
    const { log } = await (await scanUpTo("start", "fake:wait-start", config))("SIGKILL");
    assert.match(log, /driver cancelled/);
  });
});

Deno.test("without a library the backend gives a hint, and the others work", async () => {
  using config = configWithLibraries();
  config.write("libsane.so.1", "");
  const opened = await runPlaten(["scan", "-d", "epson2:libusb:001:002"], config);
  assert.match(opened.stderr, /libsane.so.1.*install libsane1/);
  assert.equal(opened.status, UNSUPPORTED);
  const listed = await runPlaten(["scan", "-f", "%d "], config);
  assert.deepEqual([listed.status, listed.stdout], [0, "test:0 test:1 "]);
  assert.match(listed.stderr, /install libsane1/);
});

Deno.test("the bridge's command is not in the help, and ends with its input", async () => {
  assert.doesNotMatch((await runPlaten(["--help"])).stdout, /libsane-bridge/);
  assert.equal((await runPlaten(["libsane-bridge"])).status, 0);
});
