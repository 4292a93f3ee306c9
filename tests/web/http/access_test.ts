import assert from "node:assert/strict";
import fc from "fast-check";
import { Guard } from "../../../web/http/guard.ts";
import { callOf, findRoute } from "../../../web/http/route.ts";
import { runPlaten } from "../../support/platen.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { devicePath, homeIn, LETTER, startServer } from "../server.ts";

const TOKEN = "0123456789abcdef";

Deno.test("without a token", async (t) => {
  using folder = scratchFolder();
  await using server = await startServer([], { folder });
  const own = `localhost:${server.port}`;

  await t.step("it listens on 127.0.0.1, and answers to local names only", async () => {
    assert.match(server.url, /^http:\/\/127\.0\.0\.1:\d+$/);
    assert.equal(await server.statusWith("GET", "/devices", { host: own }), 200);
    for (const host of ["other.example", "localhost.other.example", "127.0.0.1.other.example"]) {
      for (const path of ["/", "/devices", "/health"]) {
        assert.equal(await server.statusWith("GET", path, { host }), 403, host);
      }
    }
  });

  await t.step("requests from other sites are refused, but a link may lead to it", async () => {
    const from = (origin) => server.statusWith("DELETE", "/pages", { host: own, origin });
    assert.equal(await from(`http://${own}`), 204);
    for (const origin of ["http://other.example", "null", "http://localhost:1"]) {
      assert.equal(await from(origin), 403, origin);
    }
    const as = (kind) => ({ "sec-fetch-site": "cross-site", "sec-fetch-dest": kind });
    assert.equal(await server.statusWith("GET", "/devices", as("image")), 403);
    assert.equal(await server.statusWith("GET", "/health", as("document")), 200);
  });

  await t.step("a client can name only what is listed", async () => {
    assert.deepEqual((await server.json("GET", "/devices")).map((d) => d.name), [
      "test:0",
      "test:1",
    ]);
    assert.equal((await server.ask("GET", devicePath(LETTER))).status, 404);
    assert.equal((await server.ask("POST", "/scans", { device: LETTER })).status, 404);
    folder.write(
      "config/platen/settings/other.json",
      JSON.stringify({ version: 1, device: LETTER, options: {} }),
    );
    assert.equal((await server.ask("POST", "/scans", { settings: "other" })).status, 404);
    assert.equal((await server.ask("POST", "/scans", { settings: "../x" })).status, 400);
    assert.equal((await server.ask("PUT", "/settings/..%2Fx", { device: "test:0" })).status, 400);
    assert.equal((await server.ask("GET", "/pages/..%2F/view")).status, 404);
    assert.equal((await server.ask("GET", "/document?ids=..")).status, 404);
  });

  await t.step("a second server is told that the folder or the port is taken", async () => {
    const env = homeIn(folder), same = await runPlaten(["serve", "-p", "0"], { env });
    assert.equal(same.status, 75);
    assert.match(same.stderr, /in use .* --state/);
    const args = ["serve", "-p", `${server.port}`, "--state", folder.join("second")];
    assert.match((await runPlaten(args, { env })).stderr, /^platen: cannot listen .* --port/);
  });
});

Deno.test("an address beyond loopback needs a token, and a token must be long", async () => {
  const open = await runPlaten(["serve", "--host", "0.0.0.0"], { env: { PLATEN_TOKEN: "" } });
  assert.equal(open.status, 2);
  assert.match(open.stderr, /needs a token/);
  assert.match((await runPlaten(["serve"], { env: { PLATEN_TOKEN: "abc" } })).stderr, /16 or more/);
});

Deno.test("with a token, every route but health and the description asks for it", async () => {
  using folder = scratchFolder();
  const args = ["--token-file", folder.write("token", `${TOKEN}\n`), "--allow-host", "Scan.test"];
  await using server = await startServer(args);
  const { paths } = await server.json("GET", "/openapi.json"), open = [];
  for (const [path, operations] of Object.entries(paths)) {
    for (const method of Object.keys(operations)) {
      const { status } = await server.ask(method.toUpperCase(), path.replace(/\{.*\}/, "x"));
      if (status !== 401) open.push(path);
    }
  }
  assert.deepEqual(open, ["/health", "/openapi.json"]);

  const sending = (headers) => server.statusWith("GET", "/pages", headers);
  const headers = { authorization: `Bearer ${TOKEN}` };
  assert.equal(await sending({ ...headers, host: "scan.test" }), 200);
  assert.equal(await sending({ authorization: `Bearer ${TOKEN}0` }), 401);
  const cookie = (await server.ask("POST", "/session", null, { headers })).headers
    .get("set-cookie");
  assert.match(cookie, /HttpOnly; SameSite=Strict/);
  assert.ok(!cookie.includes(TOKEN));
  assert.equal(await sending({ cookie: `a=b; ${cookie.split(";")[0]}` }), 200);
  assert.equal(await sending({ cookie: `${cookie.split(";")[0]}0` }), 401);
});

Deno.test("a server for other machines answers to addresses and to its own name", () => {
  const guard = new Guard({ hostname: "0.0.0.0", token: TOKEN, allowedHosts: [] });
  const check = (host) => guard.checkSite({ method: "GET", headers: new Headers({ host }) });
  for (const host of ["192.0.2.7:8090", "[2001:db8::1]:8090", Deno.hostname()]) check(host);
  assert.throws(() => check("other.example"), { code: 403 });
});

Deno.test("any name comes through a path unchanged", () => {
  const routes = [{ method: "GET", path: "/devices/{device}/preview" }];
  const names = fc.string({ unit: "grapheme", minLength: 1 }).filter((n) => !/^\.\.?$/.test(n));
  fc.assert(
    fc.property(names, (name) => {
      const url = new URL(`http://localhost${devicePath(name)}/preview`);
      assert.equal(callOf(findRoute(routes, "GET", url), null, url).key, name);
    }),
    { seed: 1 },
  );
});
