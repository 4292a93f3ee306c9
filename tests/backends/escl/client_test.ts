import assert from "node:assert/strict";
import { quirksOf } from "../../../backends/escl/quirks.ts";
import { decodeImage } from "../../../image/decode.ts";
import { encodeImage } from "../../../image/encode.ts";
import { crop, rotate } from "../../../image/transform.ts";
import { scanRaster } from "../../../scan/batch.ts";
import { checkDevice } from "../../../scan/conformance.ts";
import { findOption } from "../../../scan/device.ts";
import { pause } from "../../../scan/waiting.ts";
import {
  capabilities,
  connect,
  input,
  mockScanner,
  picture,
  png,
  profile,
} from "./mock_scanner.ts";
import { range, scanStack, silence, tag } from "./mock_scanner.ts";

const mm = (units) => units * 25.4 / 300;
const field = (ticket, name) => new RegExp(`:${name}>([^<]*)`).exec(ticket)?.[1];
const count = (mock, entry) => mock.log().filter((one) => one === entry).length;
const ADF = { source: "ADF" };

Deno.test("a flatbed page is one job, which is read to its end and deleted", async () => {
  await using mock = mockScanner({ documents: [await png(1)] });
  await using device = await connect(mock);
  assert.deepEqual((await scanRaster(device)).data, picture(1).data);
  assert.deepEqual(mock.log(), [
    "GET ScannerCapabilities",
    "POST ScanJobs",
    "GET NextDocument",
    "GET NextDocument",
    "DELETE 7",
  ]);
  assert.ok(mock.requests.every(({ headers }) => headers.connection === "close"));
  assert.equal(field(mock.tickets[0], "InputSource"), "Platen");
  assert.equal(field(mock.tickets[0], "Duplex"), undefined);
});

Deno.test("a duplex stack is one job, and its backs can be turned", async () => {
  await using mock = mockScanner({ documents: await Promise.all([1, 2, 3, 4].map((n) => png(n))) });
  await using device = await connect(mock, { "source": "ADF Duplex", "turn-backs": true });
  const expected = [1, 2, 3, 4].map((n) => rotate(picture(n), n % 2 ? 0 : 2).data);
  assert.deepEqual(await scanStack(device), expected);
  assert.deepEqual(mock.tickets.map((ticket) => field(ticket, "Duplex")), ["true"]);
  assert.equal(mock.log().at(-1), "DELETE 7");
});

Deno.test("an area under the scanner's minimum is scanned larger and cut", async () => {
  const documents = [await png(1, { width: 60, height: 60 })];
  await using mock = mockScanner({
    capabilities: capabilities({ platen: input({ min: 60 }) }),
    documents,
  });
  const area = { "tl-x": mm(100), "br-x": mm(110), "tl-y": mm(5), "br-y": mm(25) };
  await using device = await connect(mock, area);
  const expected = crop(picture(1, { width: 60, height: 60 }), {
    x: 40,
    y: 0,
    width: 10,
    height: 20,
  });
  assert.deepEqual((await scanRaster(device)).data, expected.data);
  const region = ["XOffset", "YOffset", "Width", "Height"].map((n) => field(mock.tickets[0], n));
  assert.deepEqual(region, ["60", "5", "60", "60"]);
});

Deno.test("lineart is made from grey at the threshold", async () => {
  const grey = picture(1, { channels: 1 });
  await using mock = mockScanner({ documents: [await encodeImage(grey, "png")] });
  await using device = await connect(mock, { mode: "Lineart", threshold: 20 });
  const { data } = await scanRaster(device);
  assert.equal(field(mock.tickets[0], "ColorMode"), "Grayscale8");
  grey.data.forEach((value, i) => assert.equal(data[i >> 3] >> (7 - i % 8) & 1, +(value < 51)));
});

Deno.test("the decoder is chosen by content, whatever was asked for and announced", async () => {
  const jpeg = await encodeImage(picture(1), "jpeg");
  await using mock = mockScanner({ documents: [jpeg, await encodeImage(picture(2), "tiff")] });
  await using device = await connect(mock, ADF);
  assert.deepEqual(await scanStack(device), [(await decodeImage(jpeg)).data, picture(2).data]);
  assert.equal(field(mock.tickets[0], "DocumentFormat"), "image/png");
});

Deno.test("a ticket has only what the scanner knows of and the user changed", async () => {
  const normal = (value) => tag("scan:Normal", value);
  const more = range("scan:CompressionFactorSupport", 5, 95, 1, normal(25)) +
    range("scan:BrightnessSupport", 0, 2000, 1, normal(900)) + range("scan:ContrastSupport", 0, 10);
  const platen = input({
    profiles: profile({ ext: false, formats: ["application/pdf", "image/jpeg"] }),
    more: tag("scan:SupportedIntents", tag("scan:Intent", "Photo")),
  });
  await using mock = mockScanner({ capabilities: capabilities({ platen, more }) });
  await using device = await connect(mock, { brightness: 1200, intent: "Photo" });
  await assert.rejects(scanRaster(device), { status: "io-error" });
  const wanted = {
    CompressionFactor: "5",
    Brightness: "1200",
    Contrast: undefined,
    Sharpen: undefined,
    Intent: "Photo",
    DocumentFormat: "image/jpeg",
    DocumentFormatExt: undefined,
  };
  for (const name in wanted) assert.equal(field(mock.tickets[0], name), wanted[name], name);
});

Deno.test("only the path of Location is used", async () => {
  const cases = {
    "http://wrong.invalid:1/eSCL/ScanJobs/urn:uuid:12/": "/eSCL/ScanJobs/urn:uuid:12",
    "http://[fe80/eSCL/ScanJobs/3": "/eSCL/ScanJobs/3",
    "/other/9": "/other/9",
    "ScanJobs/4": "/eSCL/ScanJobs/4",
  };
  for (const [location, path] of Object.entries(cases)) {
    await using mock = mockScanner({ location, documents: [await png(1)] });
    await using device = await connect(mock);
    await scanRaster(device);
    assert.equal(mock.requests[2].path, `${path}/NextDocument`);
  }
});

Deno.test("a refusal is explained by the scanner's status", async () => {
  const cases = [
    [{ posts: [409], adf: "Empty" }, "no-docs"],
    [{ posts: [503], adf: "Processing" }, "no-docs"],
    [{ posts: [503], adf: "Jam", state: "Processing" }, "jammed"],
    [{ posts: [500], adf: "Mispick" }, "jammed"],
    [{ posts: [409], adf: "HatchOpen" }, "cover-open"],
    [{ posts: [409], adf: "InputTrayOverloaded" }, "io-error"],
    [{ posts: [409], adf: "Loaded" }, "io-error"],
    [{ posts: [401], adf: "Empty" }, "access-denied"],
    [{ posts: [200] }, "io-error"],
    [{ posts: [201] }, "io-error"],
    [{ documents: [404], adf: "Loaded" }, "no-docs"],
    [{ documents: [404], adf: "MultipickDetected" }, "jammed"],
    [{ documents: [503], adf: "DoorOpen" }, "cover-open"],
    [{ documents: [500], adf: "Empty" }, "io-error"],
  ];
  for (const [script, status] of cases) {
    const name = JSON.stringify(script);
    await using mock = mockScanner(script);
    await using device = await connect(mock, ADF);
    await assert.rejects(scanRaster(device), { status }, name);
    assert.equal(mock.tickets.length, 1, name);
  }
});

Deno.test("the feeder's state neither stops a job beforehand nor explains the flatbed", async () => {
  await using mock = mockScanner({ adf: "Jam", posts: [409], documents: [await png(1)] });
  await using device = await connect(mock);
  await assert.rejects(scanRaster(device), { status: "io-error", message: /HTTP 409/ });
  await device.set("source", "ADF");
  assert.deepEqual((await scanRaster(device)).data, picture(1).data);
});

Deno.test("a busy scanner is asked again until the timeout, even with the tray empty", async () => {
  const busy = (times) => Array(times).fill(503);
  const lastSheet = () => (mock.script.adf = "Empty", new Response("", { status: 503 }));
  const documents = [lastSheet, ...busy(35), await png(1)];
  await using mock = mockScanner({ posts: [...busy(12), 409], state: "Processing", documents });
  await using device = await connect(mock, ADF, { timeoutMs: 60_000 });
  assert.deepEqual(await scanStack(device), [picture(1).data]);
  mock.script.documents = { shift: () => 503 };
  await using hasty = await connect(mock, ADF, { timeoutMs: 1000 });
  await assert.rejects(scanStack(hasty), /see --timeout/);
});

Deno.test("the state of our own job says whether the stack is at its end", async () => {
  const cases = [
    ...[404, 409, 410, 500].map((code) => [[code], { JobState: "Completed" }, "Loaded", 1]),
    [[503, 503, "page"], { JobState: "Completed" }, "Empty", 1],
    [[503, "page"], { JobState: "Completed" }, "Empty", 2],
    [[404, 410, 500, "page"], { JobState: "Processing" }, "Empty", 2],
    [[404, "page"], { JobState: "Completed", ImagesToTransfer: 1 }, "Empty", 2],
    [[404], { JobState: "Aborted" }, "Empty", /aborted/],
    [[410], { JobState: "Canceled" }, "Loaded", /cancelled on the scanner/],
    [[404], { JobState: "Aborted" }, "Jam", /jammed/],
    [[404], { JobState: "Aborted", JobUri: "http://x/ScanJobs/7/" }, "Loaded", /aborted/],
    [[404], { JobState: "Aborted", JobUri: "/ScanJobs/8" }, "Empty", 1],
  ];
  const page = await png(1);
  const last = (script) => () => (script.job = { JobState: "Completed" }, new Response(page));
  for (const [answers, job, adf, expected] of cases) {
    const script = { job, adf }, name = JSON.stringify([answers, job]);
    script.documents = [page, ...answers.map((one) => one === "page" ? last(script) : one)];
    await using mock = mockScanner(script);
    await using device = await connect(mock, ADF);
    if (expected instanceof RegExp) await assert.rejects(scanStack(device), expected, name);
    else assert.equal((await scanStack(device)).length, expected, name);
  }
});

Deno.test("a job that is aborted for want of paper is an empty feeder", async () => {
  await using mock = mockScanner({ job: { JobState: "Aborted" }, adf: "Empty" });
  await using device = await connect(mock, ADF);
  await assert.rejects(scanRaster(device), { status: "no-docs" });
});

Deno.test("a stack does not end while the status cannot be had", async () => {
  const statuses = [503];
  await using mock = mockScanner({
    documents: [await png(1), 404, await png(2)],
    intercept: (path) =>
      path.endsWith("Status") && statuses.pop() && new Response("", { status: 503 }),
  });
  await using device = await connect(mock, ADF);
  assert.equal((await scanStack(device)).length, 2);
});

Deno.test("pages that the scanner counts and did not send are named", async () => {
  const job = { JobState: "Completed", ImagesCompleted: 2 }, warnings = [];
  await using mock = mockScanner({ job, documents: [await png(1)] });
  await using device = await connect(mock, ADF, { warn: (message) => warnings.push(message) });
  await scanStack(device);
  assert.deepEqual(warnings, ["the scanner counts 2 pages, and sent 1"]);
});

Deno.test("a damaged page fails, deletes its job, and leaves the device usable", async () => {
  const whole = await png(1);
  await using mock = mockScanner({ documents: [whole.subarray(0, 900), whole] });
  await using device = await connect(mock, ADF);
  await assert.rejects(scanStack(device), { status: "io-error", message: /truncated/ });
  assert.equal(mock.log().at(-1), "DELETE 7");
  assert.deepEqual(await scanStack(device), [picture(1).data]);
});

Deno.test("a page over the pixel limit is refused before the scanner moves", async () => {
  const platen = input({ width: 9000, height: 9000 });
  await using mock = mockScanner({ capabilities: capabilities({ platen }) });
  await using device = await connect(mock, { resolution: 600 });
  await assert.rejects(scanRaster(device), { status: "no-memory" });
  assert.equal(mock.tickets.length, 0);
});

Deno.test("cancelling ends a wait for a page, and deletes a job that is still being made", async () => {
  const created = () => new Response(null, { status: 201, headers: { Location: "/late/8" } });
  const cases = [[{ documents: [silence] }, 3, "DELETE 7"], [
    { posts: [() => pause(200).then(created)] },
    2,
    "DELETE 8",
  ]];
  for (const [script, requests, last] of cases) {
    await using mock = mockScanner(script);
    await using device = await connect(mock);
    const failure = assert.rejects(device.start(), { status: "cancelled" });
    while (mock.requests.length < requests) await pause(2);
    await Promise.all([device.cancel(), failure]);
    assert.equal(mock.log().at(-1), last);
  }
});

Deno.test("a scanner that falls silent, before a page or within it, runs into the timeout", async () => {
  const half = (stopped) =>
    new Response(ReadableStream.from((async function* () {
      yield (await png(1)).subarray(0, 500);
      await stopped;
    })()));
  for (const answer of [silence, half]) {
    await using mock = mockScanner({ documents: [answer] });
    await using device = await connect(mock, {}, { timeoutMs: 500 });
    await assert.rejects(scanRaster(device), { status: "io-error", message: /no progress/ });
  }
});

Deno.test("a redirect keeps the host and changes the port and path; a loop ends", async () => {
  await using target = mockScanner({ documents: [await png(1)] });
  const to = (location) => new Response(null, { status: 307, headers: { location } });
  await using first = mockScanner({
    intercept: (path) => to(`http://wrong.invalid:${target.port}${path}`),
  });
  await using device = await connect(first);
  assert.deepEqual((await scanRaster(device)).data, picture(1).data);
  first.script.intercept = to;
  await assert.rejects(connect(first), /redirects more than 5 times/);
});

Deno.test("the device keeps SANE's rules on each source", async () => {
  const page = await png(1), endless = { shift: () => page };
  for (const source of ["Flatbed", "ADF", "ADF Duplex"]) {
    await using mock = mockScanner({ documents: endless });
    await using device = await connect(mock, { source });
    const verdicts = await Array.fromAsync(checkDevice(device));
    assert.deepEqual(verdicts.filter(({ outcome }) => outcome !== "pass"), []);
    assert.equal(count(mock, "DELETE 7"), mock.tickets.length);
  }
});

Deno.test("quirk: some HP models get localhost as the Host of the POST, and only of that", async () => {
  const scripts = [
    { capabilities: capabilities({ model: "HP LaserJet MFP M630" }) },
    { headers: { Server: "HP_Compact_Server" } },
  ];
  for (const script of scripts) {
    await using mock = mockScanner({ ...script, documents: [await png(1)] });
    await using device = await connect(mock);
    await scanRaster(device);
    for (const { method, headers } of mock.requests) {
      assert.equal(headers.host, method === "POST" ? "localhost" : `127.0.0.1:${mock.port}`);
    }
  }
});

Deno.test("quirk: Brother gets a pause between sheets", async () => {
  const slowly = async () => (await pause(200), new Response(await png(1)));
  await using mock = mockScanner({
    capabilities: capabilities({ model: "Brother X" }),
    documents: [slowly],
  });
  await using device = await connect(mock, ADF);
  await scanStack(device);
  const [first, second] = mock.requests.filter(({ path }) => path.endsWith("NextDocument"));
  assert.ok(second.at - first.at >= 290);
});

Deno.test("quirks go by the names that devices give themselves", () => {
  const of = (model, manufacturer = "") => quirksOf({ model, manufacturer, server: "" });
  for (const model of ["DS-940DW", "Brother MFC-L8690CDW series", "MFC-J480DW", "ADS-1700W"]) {
    assert.deepEqual(of(model), { pauseBetweenPagesMs: 1000 }, model);
  }
  assert.ok(of("Xerox(R) B215 MFP", "Xerox").keepFinishedJobs);
  const plain = ["Xerox(R) B235 MFP", "MF620C Series", "pst_p04f", "HP LaserJet MFP M426fdn"];
  for (const model of plain) assert.deepEqual(of(model), {}, model);
});

Deno.test("quirk: on a Xerox B205, 404 and 410 can mean not yet, and a job is not deleted", async () => {
  const last = async () => (mock.script.adf = "Empty", new Response(await png(2)));
  const documents = [404, 410, await png(1), 404, last];
  await using mock = mockScanner({ capabilities: capabilities({ model: "B205" }), documents });
  await using device = await connect(mock, ADF);
  assert.deepEqual(await scanStack(device), [picture(1).data, picture(2).data]);
  assert.deepEqual([count(mock, "GET NextDocument"), count(mock, "DELETE 7")], [6, 0]);
});

Deno.test("quirk: two models are sent no job while their feeder is empty", async () => {
  for (const model of ["WorkCentre 3345", "MF410 Series"]) {
    await using mock = mockScanner({ capabilities: capabilities({ model }), adf: "Empty" });
    await using device = await connect(mock, ADF);
    await assert.rejects(scanRaster(device), { status: "no-docs" });
    assert.equal(mock.tickets.length, 0);
  }
});

Deno.test("quirk: the Canon iR2625 is not offered the 600 dpi that it lists", async () => {
  await using mock = mockScanner({ capabilities: capabilities({ model: "Canon iR2625/2630" }) });
  await using device = await connect(mock);
  assert.deepEqual(findOption(device, "resolution").constraint, [100, 300]);
});
