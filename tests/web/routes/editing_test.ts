import assert from "node:assert/strict";
import { warningHeaders } from "../../../web/http/warnings.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { assertReads, bytesOf, eventually, STACK, startServer } from "../server.ts";

const idsOf = (pages) => pages.map(({ id }) => id);

Deno.test("a deleted page's files stay for an undo, and no longer", async () => {
  using folder = scratchFolder();
  await using server = await startServer(["-d", STACK], { folder });
  const { pages: [a, b, c] } = await server.json("POST", "/scans?wait=true", {});
  const edit = (change) => server.json("PATCH", "/pages", change);
  await edit({ ids: [c], before: a });
  assert.deepEqual(idsOf(await edit({ ids: [b, c], deleted: true })), [a]);
  assert.equal((await server.ask("GET", `/pages/${b}/view`)).status, 404);
  const { last } = await server.json("GET", "/undo");
  assert.equal(last.description, "deleting 2 pages");
  assert.deepEqual(idsOf(await server.json("POST", `/undo?step=${last.id}`)), [c, a, b]);
  assert.equal((await server.ask("POST", `/undo?step=${last.id}`)).status, 409);
  assertReads((await server.ask("POST", "/document?format=TXT", { ids: [c] })).text, "stack-3");
  assert.deepEqual(idsOf(await server.json("POST", "/undo")), [a, b, c]);
  assert.equal((await server.ask("POST", "/undo")).status, 409);

  for (const bad of [{}, { ids: a }, { ids: [a], by: 2 }, { ids: [a], by: 1, after: b }]) {
    assert.equal((await server.ask("PATCH", "/pages", bad)).status, 400);
  }
  assert.equal((await server.ask("PATCH", "/pages", { ids: [a, "x"], deleted: true })).status, 404);

  await edit({ ids: [a], deleted: true });
  await server.stop("SIGKILL");
  await using again = await startServer([], { folder });
  assert.deepEqual(folder.list("state/platen/serve/pages"), [b, c].sort());
  await again.json("PATCH", "/pages", { ids: [b], deleted: true });
  await again.json("DELETE", "/pages");
  assert.deepEqual(folder.list("state/platen/serve/pages"), []);
});

Deno.test("/events tells of each change, and ends with the server", async () => {
  await using server = await startServer();
  const { body } = await fetch(`${server.url}/events`);
  const events = body.pipeThrough(new TextDecoderStream()).values();
  const until = async (isWanted) => {
    while (!isWanted(JSON.parse((await events.next()).value.trim().split("data: ").at(-1))));
  };
  await until(({ pages, devices }) => pages === 0 && devices === 0);
  await server.json("POST", "/pages", bytesOf("stack/1.png"));
  await until(({ pages }) => pages === 2);
  await server.json("PUT", "/settings/a", { device: "test:0" });
  await until(({ settings }) => settings === 1);
  assert.deepEqual(await server.stop(), { status: 0, stderr: "" });
  await Array.fromAsync(events);
});

Deno.test("a listener that has left makes room for another", async () => {
  await using server = await startServer();
  const listen = () => fetch(`${server.url}/events`), listeners = [];
  while (listeners.at(-1)?.status !== 503) listeners.push(await listen());
  assert.equal(listeners.length, 201);
  await Promise.all(listeners.map(({ body }) => body.cancel()));
  await eventually(async () => {
    const { status, body } = await listen();
    await body.cancel();
    return status === 200;
  });
});

Deno.test("warnings fit in a header, whatever their letters and number", () => {
  const told = (warnings) => new Headers(warningHeaders(warnings)).get("platen-warnings");
  assert.equal(told([]), null);
  assert.deepEqual(JSON.parse(told(["смета\r\n😀.pdf"])), ["смета\r\n😀.pdf"]);
  const many = told(Array(500).fill("a warning of some length")), list = JSON.parse(many);
  assert.ok(many.length < 4000);
  assert.equal(list.at(-1), `and ${501 - list.length} more`);
});
