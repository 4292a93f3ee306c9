/** Tries the library in an application that a bundler has built. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { extname } from "node:path";
import { rounded } from "./consumer/rounded.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript" };
const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};
/** The strictest policy that docs/library.md promises to work under. */
const POLICY = "default-src 'self' data:; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:";
const PDFIUM_BYTES = 4e6, NETWORK_BYTES = 1e5;

export async function inBrowser(browser, folder, built, { expected, isIsolated }) {
  let served = 0;
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const { pathname } = new URL(url), type = TYPES[extname(pathname)];
    const path = type ? folder.join(built, pathname) : folder.join(pathname);
    if (!existsSync(path)) return new Response(null, { status: 404 });
    const body = Deno.readFileSync(path);
    served += body.length;
    const headers = { "content-type": type ?? "image/png", "content-security-policy": POLICY };
    return new Response(body, { headers: { ...headers, ...isIsolated ? ISOLATION : {} } });
  });
  await using page = await browser.newPage();
  const origin = `http://127.0.0.1:${server.addr.port}`, problems = [];
  page.on("pageerror", ({ message }) => problems.push(message));
  page.on("request", (sent) => sent.url().includes(origin) || problems.push(sent.url()));
  await page.goto(`${origin}/index.html`, { timeout: 300_000 });
  assert.deepEqual(problems, []);
  const ask = async (body) =>
    rounded(JSON.parse(
      await page.evaluate(`(async () => {
    const blob = async (name) => (await fetch(name)).blob(), sheet = await blob("fixtures/stack/1.png");
    return JSON.stringify(await (async () => { ${body} })());
  })()`),
    ));

  assert.equal(await ask("return crossOriginIsolated"), isIsolated);
  assert.deepEqual(await ask("return Object.keys(platen).sort()"), expected.names);
  assert.deepEqual(await ask("return platen.recognise(sheet)"), expected.page);
  assert.deepEqual(
    await ask(`const engine = new platen.BackgroundEngine({ threads: 2 });
      return Promise.all([1, 2, 3].map(() => engine.recognise(sheet)))`),
    Array(3).fill(expected.page),
  );
  assert.equal(page.workers().length, isIsolated ? 2 : 1);
  assert.equal(
    await ask(`const pen = new OffscreenCanvas(300, 60).getContext("2d");
      pen.font = "24px Liberation Sans";
      pen.fillText("Order placed", 10, 40);
      return platen.pageText(await platen.recognise(pen.getImageData(0, 0, 300, 60)))`),
    "Order placed\n",
  );

  // Neither the model for another script nor PDFium has come before it is needed.
  const latinOnly = served;
  assert.equal(
    await ask(`const engine = new platen.BackgroundEngine();
      return platen.pageText(await engine.recognise(await blob("russian.png")))`),
    expected.russian,
  );
  assert(served - latinOnly > NETWORK_BYTES);
  const before = served;
  const text = await ask(`const parts = [], format = "pdf", bytes = await sheet.bytes();
    const writer = await platen.createWriter(format, (part) => parts.push(part.slice()));
    const engine = new platen.Engine({ threads: 2 }), options = { format, lossless: true };
    for await (const one of platen.readSheets(engine, bytes, options)) await writer.add(one);
    await writer.finish();
    return platen.pageText(await new platen.BackgroundEngine().recognise(new Blob(parts)))`);
  assert.match(text, /left the warehouse/);
  assert(served - before > PDFIUM_BYTES);

  const sumOf = (name) =>
    ask(`const raster = await platen.decodeImage(await (await blob("${name}")).bytes());
    const again = await platen.decodeImage(await platen.encodeImage(raster, "png"));
    return again.data.reduce((a, b) => a + b, 0)`);
  for (const [name, sum] of Object.entries(expected.sums)) {
    if (name.endsWith(".eps")) await assert.rejects(sumOf(name), /a browser gives platen no/);
    else assert.equal(await sumOf(name), sum, name);
  }
  for (const call of [`recognise("page.png")`, `openDevice("test")`]) {
    await assert.rejects(ask(`await platen.${call}`), /a browser gives platen no files, scanners/);
  }
  assert.deepEqual(problems, []);
}
