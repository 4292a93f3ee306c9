import assert from "node:assert/strict";
import { parseTrace } from "../../../backends/trace/format.ts";
import { serveReplay } from "../../../backends/trace/replay.ts";
import { runPlaten, spawnPlaten } from "../../support/platen.ts";
import { PROTOCOLS, serving, takeStack } from "../driverless/serving.ts";
import { capabilities, mockScanner, png, tag } from "../escl/mock_scanner.ts";
import { mockService } from "../wsd/mock_service.ts";

const parse = (text) => parseTrace(new TextEncoder().encode(text), "t.jsonl");

async function recorded(scanner, pictures) {
  const lines = [], trace = { pictures, write: (line) => lines.push(line) };
  return { outcome: await takeStack(scanner, undefined, { trace }), text: lines.join("\n") };
}

/** What two clients in a row get from the trace. */
async function replayed(text) {
  const stop = new AbortController(), recording = parse(text);
  const { url, finished } = await serveReplay(recording, "t", { port: 0, signal: stop.signal });
  const scanner = { protocol: recording.header.protocol, url };
  const outcomes = [await takeStack(scanner), await takeStack(scanner)];
  stop.abort();
  await finished;
  return outcomes;
}

const withoutPixels = (
  { pages, warnings, error },
) => [pages.map(({ data: _, ...format }) => format), warnings, error?.message];

for (const protocol of PROTOCOLS) {
  Deno.test(`${protocol}: a trace plays back as the scanner behaved`, async () => {
    for (const faults of ["reset,early-404,other-resolution,localhost", "aborted,dnl"]) {
      await using server = await serving(protocol, { faults });
      const plain = await recorded(server, false), full = await recorded(server, true);
      assert.ok(plain.outcome.pages.length > 0);
      assert.doesNotMatch(plain.text, /base64|JFIF/);
      for (const outcome of await replayed(plain.text)) {
        assert.deepEqual(withoutPixels(outcome), withoutPixels(plain.outcome));
      }
      assert.deepEqual((await replayed(full.text))[0].pages, full.outcome.pages);
    }
  });
}

Deno.test("a trace holds nothing that grants access, and keeps a damaged page damaged", async () => {
  await using escl = mockScanner({
    capabilities: capabilities({
      more: tag("pwg:SerialNumber", "secret") + tag("scan:AdminURI", "http://a:secret@b/"),
    }),
    headers: { "Set-Cookie": "secret", "WWW-Authenticate": "secret" },
    documents: [(await png(1)).subarray(0, 900)],
  });
  await using wsd = mockService({ images: [await png(1)] });
  const first = await recorded({ protocol: "escl", url: escl.url }), second = await recorded(wsd);
  assert.doesNotMatch(first.text + second.text, /secret/);
  assert.match((await replayed(first.text))[0].error.message, /truncated/);
});

Deno.test("what is no trace is refused by its line", () => {
  const header = '{"platenTrace":1,"protocol":"escl","path":"/eSCL"}\r\n';
  const cases = [
    ["<xml>", /t.jsonl, line 1: this is not a trace/],
    [header, /empty/],
    ['{"platenTrace":2}', /version 2/],
    [`${header}{"method":"GET"`, /line 2: it is not JSON/],
    [`${header}{"method":"GET","path":"/","status":99}`, /not an exchange/],
    [
      `${header}{"method":"GET","path":"/","body":[{"pictures":[{"width":-1}]}]}`,
      /not an exchange/,
    ],
  ];
  for (const [text, message] of cases) {
    assert.throws(() => parse(text), { name: "InputError", message });
  }
});

Deno.test("--trace keeps the exchange of a scan that fails, and --replay fails alike", async () => {
  await using server = await serving("escl", { faults: "cancelled" });
  const scan = (name, ...more) =>
    runPlaten(["adf", "-d", name, "--source", "ADF", ...more], { cwd: server.folder.path });
  const first = await scan(`escl:${server.url}`, "--trace", "t.jsonl");
  const replay = spawnPlaten(["test-backend", "serve", "--replay", server.folder.join("t.jsonl")]);
  const reader = replay.stdout.getReader(),
    name = new TextDecoder().decode((await reader.read()).value).trim();
  const second = await scan(name);
  replay.kill();
  await Promise.all([reader.cancel(), replay.stdin.close(), replay.stderr.cancel(), replay.status]);
  assert.deepEqual([first.status, second.status], [9, 9]);
  assert.equal(second.stderr.replace(name, `escl:${server.url}`), first.stderr);
  assert.match((await scan("test", "--trace", "u.jsonl")).stderr, /only escl: and wsd:/);
});
