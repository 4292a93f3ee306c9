import assert from "node:assert/strict";
import { openDevice } from "../../../backends/registry.ts";
import { decodeImage, decodePages } from "../../../image/decode.ts";
import { encodeImage } from "../../../image/encode.ts";
import { rotate } from "../../../image/transform.ts";
import { applyRequested, describeOptions } from "../../../web/devices/options.ts";
import { runPlaten } from "../../support/platen.ts";
import { runPeer } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { assertReads, bytesOf, devicePath, eventually, STACK, startServer } from "../server.ts";

const TEST = devicePath("test"), DEVICES = ["-d", "test", "-d", STACK];
const SLOW = { "resolution": 600, "read-delay": true, "read-delay-duration": 200000 };

const valuesOf = ({ options }) => Object.fromEntries(options.map((o) => [o.name, o.value]));
const idsOf = (pages) => pages.map(({ id }) => id);

Deno.test("options and scans", async (t) => {
  await using server = await startServer(DEVICES);
  const set = (choices) => server.json("PATCH", `${TEST}/options`, choices);
  const scan = (request) => server.json("POST", "/scans?wait=true", request);

  await t.step(
    "options apply in any order, are rounded, and change all or not at all",
    async () => {
      const values = valuesOf(await set({ "three-pass": true, "mode": "col", "resolution": 9999 }));
      assert.deepEqual([values.mode, values["three-pass"], values.resolution], [
        "Color",
        true,
        1200,
      ]);
      for (
        const bad of [{ mode: "Sepia" }, { nothing: 1 }, { depth: {} }, { "read-limit-size": 2 }]
      ) {
        const { status } = await server.ask("PATCH", `${TEST}/options`, { resolution: 75, ...bad });
        assert.equal(status, 400);
      }
      assert.deepEqual(valuesOf(await server.json("GET", TEST)), values);
      assert.equal(valuesOf(await server.json("PUT", `${TEST}/options`, {})).mode, "Gray");
    },
  );

  await t.step("a preview shows the whole bed, and leaves the options alone", async () => {
    const before = valuesOf(await set({ "tl-x": 10, "br-x": 60, "test-picture": "Grid" }));
    assert.equal((await server.ask("GET", `${TEST}/preview`)).status, 404);
    assert.deepEqual((await scan({ preview: true })).pages, []);
    const { width, height } = await decodeImage((await server.ask("GET", `${TEST}/preview`)).bytes);
    assert.deepEqual([width, height], [787, 787]);
    assert.deepEqual(valuesOf(await server.json("GET", TEST)), before);
  });

  await t.step("a scan with options of its own has the pixels of platen scan", async () => {
    const options = { "mode": "Color", "depth": 16, "test-picture": "Color pattern" };
    const { pages: [id] } = await scan({ options });
    const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
    const direct = await decodeImage((await runPlaten(["scan", "-d", "test", ...flags])).bytes);
    await server.json("PATCH", `/pages/${id}`, { rotation: 0 });
    const served = await decodeImage((await server.ask("GET", `/document?format=png`)).bytes);
    assert.deepEqual(served.data, direct.data);
    assert.equal(valuesOf(await server.json("GET", TEST))["tl-x"], 10);
  });

  await t.step("a scan tells its progress, keeps others out, and can be cancelled", async () => {
    const before = await server.json("GET", "/pages");
    const { id } = await server.json("POST", "/scans", { options: SLOW });
    await eventually(async () => (await server.json("GET", `/scans/${id}`)).progress > 0);
    assert.equal((await server.json("GET", TEST)).scan, id);
    assert.equal((await server.ask("POST", "/scans", {})).status, 409);
    assert.equal((await server.ask("PATCH", `${TEST}/options`, { depth: 1 })).status, 409);
    assert.equal((await server.json("DELETE", `/scans/${id}`)).state, "cancelled");
    assert.deepEqual(idsOf(await server.json("GET", "/pages")), idsOf(before));
    assert.equal((await scan({})).pages.length, 1);
  });

  await t.step("a jam is reported, and the pages before it stay", async () => {
    const request = { device: STACK, options: { "jam-at": 3 } };
    const { status, json } = await server.ask("POST", "/scans?wait=true", request);
    assert.deepEqual([status, json.state, json.status], [409, "failed", "jammed"]);
    assert.equal(json.pages.length, 2);
    assertReads(
      (await server.ask("GET", `/document?format=text&ids=${json.pages[1]}`)).text,
      "stack-2",
    );
  });

  await t.step("a request with a wrong field is refused", async () => {
    for (const body of [{ count: 0 }, { path: "x" }, { options: [] }, "[]", "{", { device: 1 }]) {
      assert.equal((await server.ask("POST", "/scans", body)).status, 400);
    }
  });
});

Deno.test("an option of free text, which might be a path, cannot be set", async () => {
  const device = await openDevice("test:0", { configFolders: [] });
  await device.set("enable-test-options", true);
  const real = { name: "sane:pnm:0", options: device.options, get: (name) => device.get(name) };
  const described = await describeOptions(real, {});
  assert.equal(described.find(({ name }) => name === "string").settable, false);
  await assert.rejects(applyRequested(real, { string: "page.pnm" }), /free text/);
  await device.close();
});

Deno.test("pages, settings and the preview outlast a kill", async () => {
  using folder = scratchFolder();
  const first = await startServer(DEVICES, { folder });
  await first.json("PATCH", `${TEST}/options`, { "mode": "Color", "br-y": 42 });
  await first.json("POST", "/scans?wait=true", { preview: true });
  const preview = (await first.ask("GET", `${TEST}/preview`)).bytes;
  const { pages: [a, b, c] } = await first.json("POST", "/scans?wait=true", { device: STACK });
  await first.json("PATCH", `/pages/${c}`, { position: 0, rotation: 90 });
  await first.json("DELETE", `/pages?ids=${b}`);
  await first.stop("SIGKILL");

  await using server = await startServer(DEVICES, { folder });
  const values = valuesOf(await server.json("GET", TEST));
  assert.deepEqual([values.mode, values["br-y"]], ["Color", 42]);
  assert.deepEqual((await server.ask("GET", `${TEST}/preview`)).bytes, preview);
  assert.deepEqual(idsOf(await server.json("GET", "/pages")), [c, a]);
  assert.deepEqual(folder.list("state/platen/serve/pages"), [a, c].sort());

  const pdf = folder.write("scan.pdf", (await server.ask("GET", "/document")).bytes);
  const text = (await runPeer("poppler-utils", "pdftotext", [pdf, "-"])).stdout.split("\f");
  assertReads(text[0], "stack-3");
  assertReads(text[1], "stack-1");
  const { stdout } = await runPeer("poppler-utils", "pdfinfo", ["-l", "2", pdf]);
  assert.deepEqual(stdout.match(/(?<=rot: +)\d+/g), ["90", "0"]);
  const tiff = (await server.ask("GET", "/document?format=tiff")).bytes;
  const [turned, upright] = await Array.fromAsync(decodePages(tiff));
  assert.deepEqual([turned.width, turned.height], [upright.height, upright.width]);
  assert.equal((await server.ask("GET", "/document?format=png")).status, 400);
  assert.equal((await server.stop()).status, 0);
});

Deno.test("an upload is set upright, and a damaged one leaves nothing", async () => {
  using folder = scratchFolder();
  await using server = await startServer([], { folder });
  const upright = await decodeImage(bytesOf("stack/1.png"));
  const [{ id }] = await server.json(
    "POST",
    "/pages",
    await encodeImage(rotate(upright, 1), "png"),
  );
  const { bytes } = await server.ask("GET", `/document?format=png&ids=${id}`);
  assert.deepEqual((await decodeImage(bytes)).data, upright.data);

  const twoPages = new Blob([await encodeImage(upright, "pnm"), "P5 100 100 255 short"]);
  assert.equal((await server.ask("POST", "/pages", twoPages)).status, 422);
  assert.deepEqual(folder.list("state/platen/serve/pages"), [id]);
  assert.deepEqual(folder.list("state/platen/serve/.platen-unfinished"), []);
});

Deno.test("pages are deleted while they are being read, and leave nothing", async () => {
  using folder = scratchFolder();
  await using server = await startServer([], { folder });
  for (let round = 0; round < 40; round++) {
    await server.json("POST", "/pages", `P5 8 8 255 ${"x".repeat(64)}`);
    await new Promise((resolve) => setTimeout(resolve, round % 8));
    assert.equal((await server.ask("DELETE", "/pages")).status, 204);
  }
  assert.deepEqual(await server.stop(), { status: 0, stderr: "" });
  assert.deepEqual(folder.list("state/platen/serve/pages"), []);
});

Deno.test("stopping the server cancels a scan", async () => {
  await using server = await startServer(DEVICES);
  const answer = server.json("POST", "/scans?wait=true", { options: SLOW });
  await eventually(async () => (await server.json("GET", TEST)).scan);
  assert.deepEqual(await server.stop(), { status: 0, stderr: "" });
  assert.equal((await answer).state, "cancelled");
});

Deno.test("an index of a later release is left as it is", async () => {
  using folder = scratchFolder();
  const index = folder.write("pages.json", '{"version":2}');
  const { status, stderr } = await runPlaten(["serve", "-p", "0", "--state", folder.path]);
  assert.deepEqual([status, stderr], [
    3,
    `platen: ${index}: version 2 needs a newer release of platen\n`,
  ]);
  assert.equal(Deno.readTextFileSync(index), '{"version":2}');
});
