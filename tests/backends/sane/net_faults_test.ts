/** The net backend against servers that do what Debian's saned cannot be made to. */

import assert from "node:assert/strict";
import * as sane from "../../../backends/net/protocol.ts";
import { Socket } from "../../../backends/net/socket.ts";
import { word } from "../../../backends/net/wire.ts";
import { openDevice } from "../../../backends/registry.ts";
import { readFrame, withStatus } from "./peers.ts";

const GOOD = { status: 0, resource: null };
const NEVER = new Promise(() => {});
const record = (...bytes) => [...word.write(bytes.length), Uint8Array.from(bytes)];
const end = (status) => [...word.write(-1), Uint8Array.of(status, 9, 9, 9, 9)];

/** Answers by procedure name. An answer that is bytes is sent as it is. `image` is the frame. */
function fakeServer(answers, { image = [], byteOrder = sane.BYTE_ORDER.big } = {}) {
  const [control, data] = [0, 0].map((port) => Deno.listen({ hostname: "127.0.0.1", port }));
  const sockets = [];
  answers = {
    INIT: () => ({ ...GOOD, version: sane.VERSION }),
    OPEN: () => ({ ...GOOD, handle: 0 }),
    GET_OPTION_DESCRIPTORS: () => [],
    GET_PARAMETERS: () => ({ ...GOOD, parameters: [0, 1, 4, 2, 1, 16] }),
    START: () => ({ ...GOOD, port: data.addr.port, byteOrder }),
    CANCEL: () => 0,
    CLOSE: () => 0,
    EXIT: () => ({}),
    ...answers,
  };
  const accept = async (listener, serve) => {
    for await (const connection of listener) {
      sockets.push(new Socket(connection));
      serve(sockets.at(-1)).catch(() => {});
    }
  };
  accept(data, (socket) => socket.send(image));
  accept(control, async (socket) => {
    while (true) {
      const code = await socket.reader.message(word);
      const name = Object.keys(answers).find((name) => sane[name].code === code);
      const reply = await answers[name](await socket.reader.message(sane[name].request), socket);
      await socket.send(reply instanceof Uint8Array ? [reply] : sane[name].reply.write(reply));
    }
  });
  return {
    open: (options) =>
      openDevice(`net:127.0.0.1:${control.addr.port}:x`, { configFolders: [], ...options }),
    [Symbol.dispose]: () => [control, data, ...sockets].forEach((open) => open.close()),
  };
}

async function scanFrom(server, options) {
  const device = await server.open(options);
  try {
    await device.start();
    return [...await readFrame(device, 1)];
  } finally {
    await device.close();
  }
}

Deno.test("samples of either byte order may straddle records, and records may be empty", async () => {
  const image = [...record(1), ...record(), ...record(2, 3), ...record(4), ...end(5)];
  using big = fakeServer({}, { image });
  using little = fakeServer({}, { image, byteOrder: sane.BYTE_ORDER.little });
  assert.deepEqual(await scanFrom(big), [1, 2, 3, 4]);
  assert.deepEqual(await scanFrom(little), [2, 1, 4, 3]);
});

Deno.test("a frame that ends in a status other than EOF fails", async () => {
  for (const [code, status] of [[6, "jammed"], [0, "io-error"], [200, "io-error"]]) {
    using server = fakeServer({}, { image: [...record(1, 2), ...end(code)] });
    await assert.rejects(scanFrom(server), withStatus(status));
  }
});

Deno.test("a server that falls silent at any step runs into the deadline", async () => {
  for (const step of ["INIT", "OPEN", "GET_OPTION_DESCRIPTORS", "START", "CANCEL"]) {
    using server = fakeServer({ [step]: () => NEVER }, { image: record(1, 2) });
    await assert.rejects(scanFrom(server, { timeoutMs: 300 }), withStatus("io-error", /progress/));
  }
});

Deno.test("a cancel ends a start that the server does not answer", async () => {
  const asked = Promise.withResolvers();
  using server = fakeServer({ START: () => (asked.resolve(), NEVER) });
  const device = await server.open({ timeoutMs: 1000 });
  const refused = assert.rejects(device.start(), withStatus("cancelled"));
  await asked.promise;
  await Promise.all([device.cancel(), refused]);
  assert.equal((await device.parameters()).depth, 16);
  await device.close();
});

Deno.test("a server that is not saned, or not for us, is named as such", async () => {
  const cases = [
    [{ INIT: (_, socket) => socket.close() }, /saned.conf allow this host/],
    [{ INIT: () => ({ ...GOOD, version: 0x01000002 }) }, /version 3/],
    [{ INIT: () => new TextEncoder().encode("SSH-2.0-OpenSSH\r\n") }, /not .*saned protocol/],
    [{ GET_OPTION_DESCRIPTORS: () => word.write(2 ** 30)[0] }, /over the limit/],
  ];
  for (const [answers, message] of cases) {
    using server = fakeServer(answers);
    await assert.rejects(server.open(), withStatus("io-error", message));
  }
});

/** Challenges OPEN, and keeps what the client answers. */
function guardedServer(resource, heard, { forEver = false } = {}) {
  return fakeServer({
    OPEN: () => ({ status: 0, handle: 0, resource }),
    async AUTHORIZE(request, socket) {
      heard.push(request);
      await socket.send(word.write(0));
      const status = request.password ? 0 : 11;
      await socket.send(
        sane.OPEN.reply.write({ status, handle: 0, resource: forEver ? "x" : null }),
      );
      return new Uint8Array(0);
    },
  });
}

const authorize = () => Promise.resolve({ user: "alice", password: "wonder" });

Deno.test("a password goes as a salted digest where the server offers that", async () => {
  const heard = [], resource = "test$MD5$15f76b27754a6e3696c3";
  using server = guardedServer(resource, heard);
  await (await server.open({ authorize, md5Only: true })).close();
  const password = "$MD5$c773a3e5fa7e63bb214b0be9cd0e6220";
  assert.deepEqual(heard, [{ resource, user: "alice", password }]);
});

Deno.test("a password goes in the clear only without --accept-md5-only", async () => {
  const heard = [];
  using server = guardedServer("test", heard);
  const refused = server.open({ authorize, md5Only: true });
  await assert.rejects(refused, withStatus("access-denied", /--accept-md5-only/));
  await (await server.open({ authorize })).close();
  assert.deepEqual(heard.map(({ password }) => password), ["", "wonder"]);
});

Deno.test("a server cannot ask for passwords for ever", async () => {
  using server = guardedServer("test", [], { forEver: true });
  await assert.rejects(server.open({ authorize }), withStatus("io-error", /keeps asking/));
});
