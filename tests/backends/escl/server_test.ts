import assert from "node:assert/strict";
import { serveEscl } from "../../../backends/escl/server.ts";
import { openDevice } from "../../../backends/registry.ts";
import { decodeImage } from "../../../image/decode.ts";
import { toGrey } from "../../../image/pixels.ts";
import { crop } from "../../../image/transform.ts";
import { scanRaster } from "../../../scan/batch.ts";
import { checkDevice } from "../../../scan/conformance.ts";
import { pause } from "../../../scan/waiting.ts";
import { runPeer } from "../../support/process.ts";
import { airscan, describeSources } from "./airscan.ts";
import { connect, picture, png, quietFolder, scanStack, tag, xml } from "./mock_scanner.ts";

async function open(name, settings = {}) {
  const device = await openDevice(name, { configFolders: [] });
  for (const [option, value] of Object.entries(settings)) await device.set(option, value);
  return device;
}

/** Serves a device; by default a stack of three pictures. */
async function serving({ name, settings, ...options } = {}) {
  const folder = quietFolder(), stop = new AbortController();
  for (const n of [1, 2, 3]) folder.write(`stack/${n}.png`, await png(n));
  let held = 0;
  const server = await serveEscl({
    async openDevice() {
      const device = await open(name ?? `file:${folder.join("stack")}`, settings);
      held++;
      return Object.assign(Object.create(device), { close: () => (held--, device.close()) });
    },
    info: { vendor: "A&B", model: "<1>" },
    port: 0,
    signal: stop.signal,
    ...options,
  });
  const ask = async (path, init) => {
    const response = await fetch(path.startsWith("http") ? path : `${server.url}/${path}`, init);
    const bytes = await response.bytes(), text = new TextDecoder().decode(bytes);
    return { status: response.status, job: response.headers.get("location"), bytes, text };
  };
  return {
    folder,
    url: server.url,
    ask,
    post: (...settings) =>
      ask("ScanJobs", { method: "POST", body: xml("ScanSettings", ...settings) }),
    airscan: (...args) => airscan(folder, server.url, args),
    async [Symbol.asyncDispose]() {
      stop.abort();
      await server.finished;
      folder[Symbol.dispose]();
      assert.equal(held, 0, "the device was not released");
    },
  };
}

async function pixelsOf({ status, stderr, bytes }) {
  assert.equal(status, 0, stderr);
  return (await decodeImage(bytes)).data;
}

const FEEDER = tag("pwg:InputSource", "Feeder");

Deno.test("sane-airscan sees the device's sources, and scans areas of it exactly", async () => {
  await using server = await serving();
  const limits = ["50|75|100|150|200|300|400|600|1200dpi", "0..10.16mm", "0..7.62mm"];
  assert.deepEqual(
    await describeSources((args) => server.airscan(...args)),
    { "Flatbed": limits, "ADF": limits, "ADF Duplex": limits },
  );
  assert.deepEqual(await pixelsOf(await server.airscan()), picture(1).data);
  const part = await server.airscan(..."--mode Gray -l 2.54 -t 5.08 -x 5.08 -y 2.54".split(" "));
  const expected = toGrey(crop(picture(1), { x: 30, y: 60, width: 60, height: 30 }));
  assert.deepEqual(await pixelsOf(part), expected.data);
});

Deno.test("sane-airscan scans a stack, in duplex too, and each job starts with a full feeder", async () => {
  await using server = await serving();
  for (const [source, pages] of [["ADF", 3], ["ADF Duplex", 4]]) {
    const { status, stderr } = await server.airscan(
      "--source",
      source,
      `--batch=${server.folder.join("%d")}`,
    );
    assert.equal(status, 0, stderr);
    assert.match(stderr, new RegExp(`${pages} pages scanned`));
    for (const n of [1, 2, 3]) {
      const page = await decodeImage(Deno.readFileSync(server.folder.join(`${n}`)));
      assert.deepEqual(page.data, picture(n).data);
    }
  }
});

Deno.test("the device's failures reach both clients as the same status", async () => {
  for (
    const [name, code] of Object.entries({ JAMMED: 6, NO_DOCS: 7, COVER_OPEN: 8, IO_ERROR: 9 })
  ) {
    const settings = { "read-return-value": `SANE_STATUS_${name}` };
    await using server = await serving({ name: "test:0", settings });
    assert.equal(
      (await server.airscan("--source", "ADF", "--resolution", "50")).status,
      code,
      name,
    );
    await using device = await connect(server, { source: "ADF", resolution: 50 });
    await assert.rejects(scanRaster(device), { exitStatus: code });
  }
});

Deno.test("an area between the steps of the device's geometry is cut from a larger scan", async () => {
  const settings = { "test-picture": "Color pattern", "mode": "Color", "resolution": 300 };
  await using server = await serving({ name: "test:0", settings });
  const direct = await open("test:0", { ...settings, "br-x": 11, "br-y": 11 });
  const expected = crop(await scanRaster(direct), { x: 3, y: 6, width: 120, height: 117 });
  await using device = await connect(server, {
    "tl-x": 0.254,
    "tl-y": 0.508,
    "br-x": 10.414,
    "br-y": 10.414,
  });
  assert.deepEqual((await scanRaster(device)).data, expected.data);
});

Deno.test("our client takes a stack in every format, and keeps SANE's rules", async () => {
  await using server = await serving();
  const stacks = {};
  for (const format of ["png", "tiff", "jpeg", "pdf"]) {
    await using device = await connect(server, { "source": "ADF", "transfer-format": format });
    stacks[format] = await scanStack(device);
    const verdicts = await Array.fromAsync(checkDevice(device));
    assert.deepEqual(verdicts.filter(({ outcome }) => outcome !== "pass"), []);
  }
  assert.deepEqual(stacks.png, [1, 2, 3].map((n) => picture(n).data));
  assert.deepEqual(stacks.tiff, stacks.png);
  assert.equal(stacks.pdf.length, 3);
  for (const [n, page] of stacks.pdf.entries()) {
    assert.ok(page.every((value, i) => Math.abs(value - stacks.jpeg[n][i]) <= 3));
  }
});

Deno.test("a feeder's PDF holds the whole stack at its true size", async () => {
  await using server = await serving();
  const { job } = await server.post(FEEDER, tag("pwg:DocumentFormat", "application/pdf"));
  const path = server.folder.write("stack.pdf", (await server.ask(`${job}/NextDocument`)).bytes);
  const { stdout } = await runPeer("poppler-utils", "pdfinfo", [path]);
  assert.match(stdout, /Pages: +3\n.*Page size: +28.8 x 21.6 pts/s);
  assert.equal((await server.ask(`${job}/NextDocument`)).status, 404);
});

Deno.test("one bit and sixteen bits are served as asked", async () => {
  await using server = await serving({ name: "test:0" });
  for (const [mode, channels, depth] of [["BlackAndWhite1", 1, 1], ["RGB48", 3, 16]]) {
    const settings = { ColorMode: mode, DocumentFormatExt: "image/png", XResolution: 50 };
    const { job } = await server.post(
      ...Object.entries(settings).map(([k, v]) => tag(`scan:${k}`, v)),
    );
    const page = await decodeImage((await server.ask(`${job}/NextDocument`)).bytes);
    assert.deepEqual([page.width, page.channels, page.depth], [394, channels, depth]);
  }
});

Deno.test("there is one job at a time, until it is deleted or its client goes quiet", async () => {
  await using server = await serving({ idleMs: 500 });
  const { job } = await server.post(FEEDER);
  assert.equal((await server.post()).status, 503);
  assert.match((await server.ask("ScannerStatus")).text, /<pwg:State>Processing/);
  assert.equal((await server.ask(job, { method: "DELETE" })).status, 200);
  assert.equal((await server.ask(`${job}/NextDocument`)).status, 404);
  assert.equal((await server.post()).status, 201);
  await pause(700);
  assert.match((await server.ask("ScannerStatus")).text, /Idle.*Aborted.*Canceled/s);
  assert.equal((await server.post()).status, 201);
});

Deno.test("deleting a job, or stopping the server, ends a scan that is under way", async () => {
  let pending;
  {
    await using server = await serving({ settings: { "page-delay": 3_600_000 } });
    for (const isDeleted of [true, false]) {
      const { job } = await server.post();
      const both = [1, 2].map(() =>
        server.ask(`${job}/NextDocument`).then((r) => r.status, () => 0)
      );
      assert.equal(await Promise.race(both), 503);
      pending = Promise.all(both);
      if (!isDeleted) break;
      await server.ask(job, { method: "DELETE" });
      assert.deepEqual((await pending).sort(), [404, 503]);
    }
  }
  await pending;
});

Deno.test("bad requests are refused, and leave the scanner free", async () => {
  await using server = await serving();
  const region = (name, value) =>
    tag("pwg:ScanRegions", tag("pwg:ScanRegion", tag(`pwg:${name}`, value)));
  const impossible = [
    tag("scan:XResolution", 301),
    tag("scan:XResolution", 300) + tag("scan:YResolution", 600),
    tag("scan:ColorMode", "constructor"),
    tag("pwg:InputSource", "test:0"),
    tag("pwg:DocumentFormat", "text/html"),
    region("Width", 500),
    region("XOffset", -1),
    region("XOffset", 120),
    region("Height", "1e9"),
  ];
  for (const setting of impossible) assert.equal((await server.post(setting)).status, 409, setting);
  const post = (body, headers) => server.ask("ScanJobs", { method: "POST", body, headers });
  assert.equal((await post("<a>")).status, 400);
  assert.equal((await post("x".repeat(70_000))).status, 413);
  assert.equal((await post(xml("ScanSettings"), { Origin: "http://page.invalid" })).status, 403);
  assert.equal((await server.ask("ScanJobs/1/NextDocument")).status, 404);
  assert.equal((await server.post()).status, 201);
});

Deno.test("a client learns that the device failed, and only the server's owner why", async () => {
  const warnings = [];
  await using server = await serving({ onWarning: (message) => warnings.push(message) });
  Deno.removeSync(server.folder.join("stack"), { recursive: true });
  const { status, text } = await server.post();
  assert.deepEqual([status, text], [500, "Invalid argument\n"]);
  assert.match(warnings.join(), /No such file/);
  assert.match((await server.ask("ScannerStatus")).text, /<pwg:State>Idle/);
});
