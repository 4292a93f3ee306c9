import assert from "node:assert/strict";
import { listDevices, openDevice, Registry } from "../../backends/registry.ts";
import { configFolders } from "../../scan/config.ts";
import { ScanError } from "../../scan/status.ts";
import { ScriptedDevice } from "../scan/scripted_device.ts";

/** Runs `work` with options that name a folder of these configuration files. */
async function configured(files, work) {
  const folder = await Deno.makeTempDir();
  try {
    for (const [name, text] of Object.entries(files)) {
      await Deno.mkdir(`${folder}/${name}`.replace(/\/[^/]*$/, ""), { recursive: true });
      await Deno.writeTextFile(`${folder}/${name}`, text);
    }
    return await work({ configFolders: [`${folder}/missing`, folder] });
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function entry(name, devices, traits = {}) {
  const backend = {
    list: typeof devices === "function" ? devices : () => devices.map((name) => ({ name })),
    open: (id) => Object.assign(new ScriptedDevice([]), { name: `${name} opened ${id}` }),
  };
  return { name, load: () => Promise.resolve(backend), ...traits };
}

const registry = new Registry([
  entry("real", ["real:a", "real:b"]),
  entry("toy", ["toy:0"], { virtual: true }),
  entry("system", ["real:a", "epson:usb"], { fallback: true }),
]);
const names = (devices) => devices.map(({ name }) => name);
const listedWith = async (files) => names(await configured(files, (o) => registry.list(o)));

Deno.test("SANE_CONFIG_DIR replaces the default folders unless it ends in a colon", () => {
  assert.deepEqual(configFolders(undefined), [".", "/etc/sane.d"]);
  assert.deepEqual(configFolders("/a:/b"), ["/a", "/b"]);
  assert.deepEqual(configFolders("/a:"), ["/a", ".", "/etc/sane.d"]);
});

Deno.test("without configuration, real backends are listed, and each device once", async () => {
  assert.deepEqual(await listedWith({}), ["real:a", "real:b", "epson:usb"]);
});

Deno.test("dll.conf and dll.d choose the backends that are listed", async () => {
  assert.deepEqual(await listedWith({ "dll.conf": "# real\n toy # for now\n" }), ["toy:0"]);
  assert.deepEqual(await listedWith({ "dll.d/a": "toy", "dll.d/a~": "real" }), ["toy:0"]);
  assert.deepEqual(await listedWith({ "dll.conf": "epson" }), ["real:a", "epson:usb"]);
  assert.deepEqual(await listedWith({ "dll.conf": "" }), []);
});

Deno.test("names go to their backend, its first device, or the fallback", async () => {
  const cases = [
    ["real:b:c", "real opened b:c"],
    ["toy", "toy opened 0"],
    ["epson:usb", "system opened epson:usb"],
    ["system:real:a", "system opened real:a"],
  ];
  for (const [name, opened] of cases) {
    assert.equal((await registry.open(name, { configFolders: [] })).name, opened);
  }
});

Deno.test("backends are asked side by side, and one that fails or hangs hides no other", async () => {
  const { promise: asked, resolve } = Promise.withResolvers();
  const warnings = [];
  let signal;
  const devices = await new Registry([
    entry("waits", () => asked.then(() => [{ name: "waits:0" }])),
    entry("fails", () => (resolve(), Promise.reject(new ScanError("busy")))),
    entry("hangs", (context) => (signal = context.signal, new Promise(() => {}))),
  ]).list({ configFolders: [], timeoutMs: 50, onWarning: (text) => warnings.push(text) });
  assert.deepEqual(names(devices), ["waits:0"]);
  assert.match(warnings.join(), /^fails: Device busy,hangs: no progress/);
  assert.ok(signal.aborted);
});

Deno.test("test.conf sets the number of devices, the limits and initial values", async () => {
  const text = `number_of_devices 3\nresolution_max 600.0\nresolution 900\nbr_x 20.0\nmode Color
    three-pass true\ntest-picture "Color pattern"\nread-status-code "SANE_STATUS_JAMMED"`;
  await configured({ "dll.conf": "test", "test.conf": text }, async (options) => {
    assert.deepEqual(names(await listDevices(options)), ["test:0", "test:1", "test:2"]);
    const device = await openDevice("test:2", options);
    const wanted = ["resolution", "br-x", "three-pass", "test-picture", "read-return-value"];
    assert.deepEqual(
      await Promise.all(wanted.map((name) => device.get(name))),
      [600, 20, true, "Color pattern", "SANE_STATUS_JAMMED"],
    );
    await assert.rejects(openDevice("test:3", options), { status: "invalid" });
  });
});

Deno.test("nonsense in test.conf is named", async () => {
  for (const line of ["mode Sepia", "depth many", "number_of_devices -1", "geometry_max"]) {
    const opening = configured({ "test.conf": line }, (options) => openDevice("test:0", options));
    await assert.rejects(opening, /test\.conf: \S+ takes/);
  }
});
