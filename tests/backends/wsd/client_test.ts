import assert from "node:assert/strict";
import fc from "fast-check";
import { joinParts, splitParts } from "../../../backends/driverless/multipart.ts";
import { openDevice } from "../../../backends/registry.ts";
import { parseCapabilities } from "../../../backends/wsd/capabilities.ts";
import { matchesIn } from "../../../backends/wsd/metadata.ts";
import { readEnvelope } from "../../../backends/wsd/soap.ts";
import { crop } from "../../../image/transform.ts";
import { scanRaster } from "../../../scan/batch.ts";
import { ScanError } from "../../../scan/status.ts";
import { connect, takeStack } from "../driverless/serving.ts";
import { picture, png } from "../escl/mock_scanner.ts";
import {
  configuration,
  envelope,
  fault,
  mockService,
  probeMatches,
  side,
  w,
} from "./mock_service.ts";

const SIZE = { width: 120, height: 150 };
const RUNS = { seed: 4, numRuns: 200 };
const bytesOf = (text) => new TextEncoder().encode(text);
const field = ({ text }, name) => new RegExp(`:${name}>([^<]*)`).exec(text)?.[1];
const ordersOf = (mock) => mock.requests.filter(({ operation }) => operation === "CreateScanJob");

Deno.test("the glass is ordered whole, cut here, and not cancelled afterwards", async () => {
  await using mock = mockService({ images: [await png(1, SIZE)] });
  const device = await openDevice(`wsd:${mock.url}`, { configFolders: [] });
  await device.set("tl-x", 2.54);
  await device.set("br-y", 5.08);
  const expected = crop(picture(1, SIZE), { x: 30, y: 0, width: 90, height: 60 });
  assert.deepEqual((await scanRaster(device)).data, expected.data);
  await device.close();
  assert.deepEqual(mock.log(), ["GetScannerElements", "CreateScanJob", "RetrieveImage"]);
  const names = ["Format", "ImagesToTransfer", "InputSource", "ScanRegionWidth", "JobInformation"];
  assert.deepEqual(names.map((name) => field(mock.requests[1], name)), [
    "png",
    "1",
    "Platen",
    "400",
    "Scan",
  ]);
  assert.equal(field(mock.requests[2], "JobToken"), "secret");
});

Deno.test("a URL with no path is asked for its scan service, on the same host", async () => {
  await using mock = mockService();
  await (await openDevice(`wsd:http://127.0.0.1:${mock.port}`, { configFolders: [] })).close();
  assert.deepEqual(mock.requests.slice(1).map(({ path }) => path), ["/device", "/scan/"]);
  assert.equal(field(mock.requests[1], "To"), "urn:uuid:1");
  await assert.rejects(
    openDevice(`wsd:${mock.url}x`, { configFolders: [] }),
    /HTTP 404; check that WSD/,
  );
});

Deno.test("a fault is explained by the scanner's status", async () => {
  const page = await png(1, SIZE), refused = () => [fault("ServerErrorNotAcceptingJobs", 500)];
  const cases = [
    [{ orders: refused() }, 0, undefined],
    [{ orders: refused(), reason: "MediaJam" }, 0, "jammed"],
    [{ orders: refused(), reason: "InterlockOpen" }, 0, "cover-open"],
    [{ orders: refused(), state: "Stopped" }, 0, "busy"],
    [{ orders: refused(), state: "Processing", images: [page] }, 1, undefined],
    [{ orders: refused(), reason: "LampWarming", images: [page] }, 1, undefined],
    [{ images: [page, fault("ClientErrorJobIdNotFound", 200)] }, 1, undefined],
    [{ images: [page, fault("ServerErrorTemporaryError"), page] }, 2, undefined],
    [{ images: [page], reason: "MultipleFeedError" }, 1, "jammed"],
    [{ images: [page, fault("OperationFailed")] }, 1, "io-error"],
    [{ images: [page, new Response(envelope(w("RetrieveImageResponse")))] }, 1, "io-error"],
    [{ images: [page.subarray(0, 900)] }, 0, "io-error"],
  ];
  for (const [index, [script, count, status]] of cases.entries()) {
    await using mock = mockService(script);
    const { pages, error } = await takeStack(mock);
    assert.deepEqual([pages.length, error?.status], [count, status], `case ${index}`);
    if (script.images) {
      assert.equal(mock.log().includes("CancelJob"), status !== undefined, `case ${index}`);
    }
  }
});

Deno.test("quirk: a scanner that refuses a whole stack is asked for 100 pages, and may have more", async () => {
  const page = await png(1, { width: 120, height: 1 });
  for (const [count, status] of [[2, undefined], [100, "io-error"]]) {
    await using mock = mockService({
      orders: [fault("InvalidArgs")],
      images: Array(count).fill(page),
    });
    const { pages, error } = await takeStack(mock);
    assert.deepEqual([pages.length, error?.status], [count, status]);
    assert.deepEqual(ordersOf(mock).map((order) => field(order, "ImagesToTransfer")), ["0", "100"]);
  }
});

Deno.test("cancelling in mid-stack cancels the scanner's job", async () => {
  await using mock = mockService({ images: [await png(1, SIZE)] });
  await using device = await connect(mock, { source: "ADF" });
  await scanRaster(device);
  assert.deepEqual([mock.log().at(-1), field(mock.requests.at(-1), "JobId")], ["CancelJob", "5"]);
});

const capabilitiesOf = (text) => parseCapabilities(readEnvelope(bytesOf(text)).content);

Deno.test("quirks: swapped sides are righted, and a back that is described means duplex", () => {
  const front = side("ADF", {
    size: [14000, 8500],
    across: [200, 300, 600],
    down: [300, 600, 1200],
  });
  const back = side("ADF", { size: [8500, 11000], across: [200, 300] });
  const feeder = w(
    "ADF",
    w("ADFSupportsDuplex", "false"),
    w("ADFFront", front),
    w("ADFBack", back),
  );
  const { sources } = capabilitiesOf(envelope(w("Response", configuration(feeder))));
  assert.deepEqual(
    sources.map((
      { kind, width, height, colorModes },
    ) => [kind, width.max, height.max, colorModes.get("RGB24")]),
    [["simplex", 2550, 4200, [300, 600]], ["duplex", 2550, 3300, [300]]],
  );
});

Deno.test("damaged messages are read or refused, never a crash", () => {
  const host = { hostname: "192.0.2.1" };
  const samples = [
    [envelope(w("Response", configuration())), capabilitiesOf],
    [
      probeMatches("1", "http://[fe80::1%3]:80/a"),
      (text) => matchesIn(readEnvelope(bytesOf(text)).content, host),
    ],
  ];
  for (const [text, parse] of samples) {
    assert.notDeepEqual(parse(text), []);
    const survives = (index, value) => {
      let seen = 0;
      try {
        parse(text.replace(/(?<=>)[^<]+/g, (old) => seen++ === index ? value : old));
      } catch (error) {
        assert.ok(error instanceof ScanError, error);
      }
    };
    fc.assert(
      fc.property(fc.nat(12), fc.oneof(fc.string(), fc.double().map(String)), survives),
      RUNS,
    );
  }
});

Deno.test("parts are split as they were joined, and any bytes can be split", () => {
  const parts = fc.array(
    fc.record({ head: fc.constantFrom("A: b", "A: b\r\nC: d"), bytes: fc.uint8Array() }),
    { maxLength: 4 },
  );
  const holds = (parts, end) => {
    const body = joinParts(parts, "boundary");
    assert.deepEqual(splitParts(body, "boundary"), structuredClone(parts));
    assert.ok(splitParts(body.subarray(0, end), "boundary").length <= parts.length);
  };
  fc.assert(fc.property(parts, fc.nat(100), holds), RUNS);
});
