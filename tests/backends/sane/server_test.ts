/** The saned server's limits, tried with clients that break off or break the rules. */

import assert from "node:assert/strict";
import { exclusively } from "../../../backends/exclusive.ts";
import * as sane from "../../../backends/net/protocol.ts";
import { MAX_CLIENTS, serveSaned } from "../../../backends/net/server.ts";
import { Socket } from "../../../backends/net/socket.ts";
import { word } from "../../../backends/net/wire.ts";
import { openDevice } from "../../../backends/registry.ts";
import { findOption } from "../../../scan/device.ts";
import { ScanError } from "../../../scan/status.ts";
import { readFrame, until, withStatus } from "./peers.ts";

const INVALID = 4;

function startServer(options) {
  const stop = new AbortController(), failures = [], sockets = [];
  const { port, finished } = serveSaned({
    openDevice: exclusively(() => openDevice("test:0", { configFolders: [] })),
    info: { name: "test:0", vendor: "", model: "", type: "" },
    hostname: "127.0.0.1",
    port: 0,
    timeoutMs: 5000,
    signal: stop.signal,
    onFailure: (error) => failures.push(error.message),
    ...options,
  });
  const connect = async (to = port) => {
    sockets.push(new Socket(await Deno.connect({ hostname: "127.0.0.1", port: to })));
    return sockets.at(-1);
  };
  return {
    failures,
    connect,
    open: () => openDevice(`net:127.0.0.1:${port}`, { configFolders: [] }),
    /** A bare client that has opened the device. */
    async opened() {
      const socket = await connect();
      await call(socket, sane.INIT, { version: sane.VERSION, user: "" });
      assert.equal((await call(socket, sane.OPEN, { name: "" })).status, 0);
      return socket;
    },
    async [Symbol.asyncDispose]() {
      stop.abort();
      await finished;
      sockets.forEach((socket) => socket.close());
    },
  };
}

async function call(socket, { code, request, reply }, value) {
  await socket.send([...word.write(code), ...request.write(value)]);
  return await socket.reader.message(reply);
}

const isHungUpOn = async ({ reader }) => !await reader.hasMore().catch(() => false);

Deno.test("oversized, unknown and unfinished requests end the connection", async () => {
  await using server = startServer({ timeoutMs: 300 });
  const cases = [
    [[sane.OPEN.code, 2 ** 20], /over the limit/],
    [[sane.OPEN.code, -1], /over the limit/],
    [[sane.CONTROL_OPTION.code, 0, 2, 1, 1, 4, 2 ** 30], /over the limit/],
    [[99], /unknown procedure 99/],
    [[sane.OPEN.code], /no progress/],
  ];
  for (const [words, message] of cases) {
    const socket = await server.opened();
    await socket.send(words.flatMap(word.write));
    assert(await isHungUpOn(socket));
    assert.match(server.failures.at(-1), message);
  }
});

Deno.test("wrong handles, indices, types and sizes are refused, and the session goes on", async () => {
  await using server = startServer();
  const socket = await server.opened();
  const descriptors = await call(socket, sane.GET_OPTION_DESCRIPTORS, { handle: 0 });
  const index = descriptors.findIndex(({ name }) => name === "depth");
  const good = { handle: 0, index, action: 1, type: 1, size: 4, value: [16] };
  const changes = [
    ...[{ handle: 1 }, { index: -1 }, { index: 0 }, { index: 1 }, { index: 999 }, { action: 7 }],
    ...[{ action: 2 }, { type: 3, value: "16" }, { value: [] }, { value: [16, 16] }],
  ];
  for (const change of changes) {
    const { status } = await call(socket, sane.CONTROL_OPTION, { ...good, ...change });
    assert.equal(status, INVALID, JSON.stringify(change));
  }
  assert.deepEqual((await call(socket, sane.CONTROL_OPTION, good)).result.value, [16]);
});

Deno.test("options that take any text, as a path is, cannot be set from afar", async () => {
  await using server = startServer();
  const device = await server.open();
  await device.set("enable-test-options", true);
  assert.equal(findOption(device, "string").settable, false);
  await device.close();

  const socket = await server.opened();
  const names = (await call(socket, sane.GET_OPTION_DESCRIPTORS, { handle: 0 })).map((d) => d.name);
  const set = async (name, typed) => {
    const request = { handle: 0, index: names.indexOf(name), action: 1, size: 4, ...typed };
    return (await call(socket, sane.CONTROL_OPTION, request)).status;
  };
  assert.equal(await set("enable-test-options", { type: 0, value: [1] }), 0);
  assert.equal(await set("string", { type: 3, value: "/a" }), INVALID);
});

Deno.test("a client that vanishes in a scan leaves the device to the next", async () => {
  await using server = startServer();
  const socket = await server.opened();
  const { port } = await call(socket, sane.START, { handle: 0 });
  socket.close();
  const device = await server.open();
  await assert.rejects(server.connect(port), /refused/);
  const { lines, bytesPerLine } = await device.start();
  assert.equal((await readFrame(device)).length, lines * bytesPerLine);
  await device.close();
});

Deno.test("a cancel ends a slow read, and new settings show in the parameters", async () => {
  await using server = startServer();
  const device = await server.open();
  await device.start();
  await readFrame(device);
  await device.set("resolution", 1200);
  assert.equal((await device.parameters()).pixelsPerLine, 3779);
  await device.set("read-delay", true);
  await device.set("read-delay-duration", 200_000);
  await device.start();
  const refused = assert.rejects(readFrame(device), withStatus("cancelled"));
  await Promise.all([device.cancel(), refused]);
  await device.close();
  assert.deepEqual(server.failures, []);
});

Deno.test("an image that nobody fetches is given up", async () => {
  await using server = startServer({ timeoutMs: 300 });
  await call(await server.opened(), sane.START, { handle: 0 });
  await until("the server gives up", () => server.failures.length > 0);
  assert.match(server.failures[0], /no progress/);
});

Deno.test("stopping the server cancels a scan that is slow to start", async () => {
  const started = Promise.withResolvers(), cancelled = Promise.withResolvers();
  const start = () => (started.resolve(), cancelled.promise);
  const cancel = () => Promise.resolve(cancelled.reject(new ScanError("cancelled")));
  const device = { options: [], start, cancel, close: cancel };
  const server = startServer({ openDevice: () => Promise.resolve(device) });
  const refused = assert.rejects(
    call(await server.opened(), sane.START, { handle: 0 }),
    /connection/,
  );
  await started.promise;
  await Promise.all([server[Symbol.asyncDispose](), refused]);
});

Deno.test("clients beyond the limit are hung up on", async () => {
  await using server = startServer();
  for (let i = 0; i < MAX_CLIENTS; i++) await server.connect();
  assert(await isHungUpOn(await server.connect()));
  assert.deepEqual(server.failures, []);
});
