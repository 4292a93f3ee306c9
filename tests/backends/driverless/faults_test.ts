/** Every sheet is delivered whole, or the job fails, whatever habit the served scanner has. */

import assert from "node:assert/strict";
import { runPlaten, spawnPlaten } from "../../support/platen.ts";
import { runPeer } from "../../support/process.ts";
import { mockScanner, png } from "../escl/mock_scanner.ts";
import { PROTOCOLS, serving, takeStack } from "./serving.ts";

/** Of each page: its size in units of 1/300 inch, and which sheet its last pixel is from. */
const summary = ({ width, height, resolution: { x, y }, data }) =>
  [300 * width / x, 300 * height / y, Math.round(data.at(-1) / 50)].join();

const HARMLESS = [
  ...["slow=0.2", "in-use=0.2", "reset", "early-404", "end-409", "end-500", "localhost"],
  ...["long-paper", "other-resolution", "dnl", "dnl-0", "short-jpeg"],
];

for (const protocol of PROTOCOLS) {
  Deno.test(`${protocol}: the whole stack comes, at its true size`, async () => {
    for (const faults of HARMLESS) {
      await using server = await serving(protocol, { faults });
      const { pages, warnings, error } = await takeStack(server);
      assert.equal(error, undefined, faults);
      assert.deepEqual(pages.map(summary), ["120,160,1", "120,160,2", "120,160,3"], faults);
      const told = faults === "other-resolution" ? 3 : 0;
      assert.deepEqual(
        warnings,
        Array(told).fill("the device sent 600 dpi where 300 was asked for"),
      );
    }
  });

  Deno.test(`${protocol}: a job that the scanner stops is a failure`, async () => {
    const cases = [
      [{ faults: "aborted" }, "io-error", /aborted the job/],
      [{ faults: "cancelled" }, "io-error", /cancelled on the scanner/],
      [{ settings: { "jam-at": 2 } }, "jammed", /jammed/],
    ];
    for (const [options, status, message] of cases) {
      await using server = await serving(protocol, options);
      const { pages, error } = await takeStack(server);
      assert.deepEqual([pages.length, error?.status], [1, status]);
      assert.match(error.message, message);
    }
  });
}

/** Passes connections on to a port, but drops the first whose request matches, after it is sent. */
function dropping(pattern, port) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const done = (async () => {
    for await (const client of listener) {
      const buffer = new Uint8Array(8192), request = buffer.subarray(0, await client.read(buffer));
      const scanner = await Deno.connect({ hostname: "127.0.0.1", port });
      await scanner.write(request);
      const reply = await new Response(scanner.readable).bytes();
      if (pattern?.test(new TextDecoder().decode(request))) pattern = undefined;
      else await client.write(reply);
      client.close();
    }
  })();
  const url = `http://127.0.0.1:${listener.addr.port}/eSCL`;
  return { protocol: "escl", url, [Symbol.asyncDispose]: () => (listener.close(), done) };
}

Deno.test("a page that goes with a lost connection fails the job", async () => {
  const job = { JobState: "Completed", ImagesCompleted: 2 }, size = { width: 120, height: 4 };
  await using mock = mockScanner({ job, documents: [await png(1, size), await png(2, size)] });
  await using front = dropping(/NextDocument/, mock.port);
  const { pages, error } = await takeStack(front);
  assert.equal(pages.length, 1);
  assert.match(error.message, /counts 2 pages, and sent 1; the rest went with a lost connection/);
});

Deno.test("an order whose reply is lost is repeated only if the scanner has not begun", async () => {
  for (const [state, orders] of [["Idle", 2], ["Processing", 1]]) {
    await using mock = mockScanner({ state });
    await using front = dropping(/^POST/, mock.port);
    const { error } = await takeStack(front);
    assert.deepEqual([mock.tickets.length, error?.status], [
      orders,
      orders === 1 ? "io-error" : undefined,
    ]);
  }
});

Deno.test("an aborted job names --resume, which completes the document", async () => {
  await using sound = await serving("escl");
  const stack = `file:${sound.folder.join("stack")}`, options = { cwd: sound.folder.path };
  const args = ["test-backend", "serve", "-d", stack, "--wsd-port", "0", "--fault", "aborted"];
  const server = spawnPlaten(args), reader = server.stdout.getReader();
  const name = new TextDecoder().decode((await reader.read()).value).trim();
  const first = await runPlaten(["adf", "-d", name, "-o", "o.pdf"], options);
  server.kill();
  await Promise.all([reader.cancel(), server.stdin.close(), server.stderr.cancel(), server.status]);
  assert.equal(first.status, 9, first.stderr);
  assert.match(first.stderr, /sheet 2: the scanner aborted the job.*--resume/s);
  const second = await runPlaten(
    ["adf", "-d", `escl:${sound.url}`, "-o", "o.pdf", "--resume"],
    options,
  );
  assert.equal(second.status, 0, second.stderr);
  assert.match((await runPeer("poppler-utils", "pdfinfo", ["o.pdf"], options)).stdout, /Pages: +4/);
});
