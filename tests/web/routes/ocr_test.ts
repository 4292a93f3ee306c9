import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { decodeImage } from "../../../image/decode.ts";
import { writePages } from "../../../image/encode.ts";
import { crop } from "../../../image/transform.ts";
import { TASKS } from "../../../web/threads/tasks.ts";
import { drawPage, LINES, succeed } from "../../support/pages.ts";
import { runPlaten } from "../../support/platen.ts";
import { runPeer } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { assertReads, bytesOf, eventually, fixture, startServer } from "../server.ts";

const PAGE = bytesOf("stack/1.png");

async function tiffOf(rasters) {
  const pieces = [];
  await writePages(rasters, "tiff", (piece) => void pieces.push(piece.slice()));
  return new Blob(pieces).bytes();
}

/** An upload that holds its place in the queue until it is finished. */
function slowUpload(server) {
  const { readable, writable } = new TransformStream(), writer = writable.getWriter();
  const answer = server.ask("POST", "/ocr", readable);
  writer.write(PAGE.subarray(0, 100));
  return async () => {
    await writer.write(PAGE.subarray(100));
    await writer.close();
    return answer;
  };
}

const queued = async (server) => (await server.json("GET", "/health")).requests;

Deno.test("POST /ocr", async (t) => {
  await using server = await startServer(["--max-upload", "2", "--max-pixels", "20000000"]);

  await t.step("answers curl with what platen ocr prints", async () => {
    const path = fixture("stack/1.png"), { stdout } = await runPlaten(["ocr", path]);
    assertReads(stdout, "stack-1");
    for (const how of [["--data-binary", `@${path}`], ["-F", `file=@${path}`]]) {
      const curl = await runPeer("curl", "curl", ["-s", ...how, `localhost:${server.port}/ocr`]);
      assert.equal(curl.stdout, stdout);
    }
  });

  await t.step("gives JSON with boxes, and reads only the region asked for", async () => {
    const { pages: [page] } = await server.json("POST", "/ocr?format=JSON&name=a%3Cb", PAGE);
    assert.equal(page.source, "a<b");
    const { text, box: { x, y, width, height } } = page.blocks[0].lines[0];
    const region = [x - 9, y - 9, width + 18, height + 18];
    assert.equal((await server.ask("POST", `/ocr?region=${region}`, PAGE)).text, `${text}\n`);
  });

  await t.step("gives a searchable PDF, and reads chosen pages", async () => {
    const sheets = [1, 2].map((number) => decodeImage(bytesOf(`stack/${number}.png`)));
    const tiff = await tiffOf(await Promise.all(sheets));
    const { bytes, headers } = await server.ask("POST", "/ocr?format=pdf&pages=2", tiff);
    assert.equal(headers.get("content-type"), "application/pdf");
    const { stdout } = await runPeer("poppler-utils", "pdftotext", ["-", "-"], { stdin: bytes });
    assertReads(stdout, "stack-2");
    assert.equal(stdout.split("\f").length, 2);
  });

  await t.step("takes scripts and languages as the command line does", async () => {
    for (const query of ["script=Latn", "lang=deu+eng", "lang=de,EN&format=Txt"]) {
      assertReads((await server.ask("POST", `/ocr?${query}`, PAGE)).text, "stack-1");
    }
    const [{ scripts }] = await server.json("POST", "/pages?lang=fr", PAGE);
    assert.deepEqual(scripts, ["latin"]);
    const { status, stderr } = await runPlaten(["serve", "--lang", "xx"]);
    assert.deepEqual([status, /unknown language "xx"/.test(stderr)], [2, true]);
  });

  await t.step("tells what was done to a PDF, and opens one with a password", async () => {
    using folder = scratchFolder();
    const { bytes, headers } = await server.ask("POST", "/ocr?format=pdf", PAGE);
    assert.equal(headers.get("platen-warnings"), null);
    const damaged = Buffer.from(
      Buffer.from(bytes).toString("latin1").replace(/startxref\s+\d+/, "startxref 1"),
      "latin1",
    );
    const mended = await server.ask(
      "POST",
      "/ocr?format=pdf&existing-text=redo&name=a.pdf",
      damaged,
    );
    assert.match(JSON.parse(mended.headers.get("platen-warnings"))[0], /^a\.pdf: .*repair/);

    const lock = ["--encrypt", "sésame", "owner", "256", "--", folder.write("a.pdf", bytes), "-"];
    const { bytes: locked } = await succeed("qpdf", "qpdf", lock);
    assert.match((await server.ask("POST", "/ocr", locked)).json.error, /header Platen-Password/);
    const key = { headers: { "platen-password": encodeURIComponent("sésame") } };
    assertReads((await server.ask("POST", "/ocr", locked, key)).text, "stack-1");
    assert.equal((await server.json("POST", "/pages", locked, key)).length, 1);
  });

  await t.step("warns of print that it cannot read", async () => {
    using folder = scratchFolder();
    const blur = ["-region", "1500x260+0+240", "-blur", "0x9", "+region"];
    const lines = [...LINES, ...LINES], type = { size: "1500x560", then: blur };
    const picture = Deno.readFileSync(await drawPage(folder.join("a.png"), lines, type));
    const { json, headers } = await server.ask("POST", "/ocr?format=json", picture);
    assert.ok(json.pages[0].unread.length > 0);
    assert.match(headers.get("platen-warnings"), /^\["upload: page 1: .* not read/);
    const [{ id }] = await server.json("POST", "/pages", picture);
    const download = await server.ask("GET", `/document?format=json&ids=${id}`);
    assert.deepEqual(download.json.pages[0].unread, json.pages[0].unread);
    assert.match(download.headers.get("platen-warnings"), /^\["page 1: .* not read/);
  });

  await t.step("says what is wrong with a file", async () => {
    const postScript = new TextEncoder().encode("%!PS\nshowpage\n");
    for (
      const [body, cause] of [
        ["", /empty/],
        ["just words", /not an image/],
        [PAGE.subarray(0, 9000), /^upload: /],
        ["P5 9000 9000 255 ", /limit/],
        [postScript, /PostScript files are not taken/],
        [gzipSync(postScript), /gzip files are not taken/],
      ]
    ) {
      const { status, json } = await server.ask("POST", "/ocr", body);
      assert.equal(status, 422);
      assert.match(json.error, cause);
    }
  });

  await t.step("refuses parameters that it does not know", async () => {
    const queries = ["format=doc", "fromat=json", "pages=0", "pages=3-2", "region=1,2", "url=x"];
    for (
      const query of [...queries, "constructor=1", "format=constructor", "script=runic", "lang="]
    ) {
      assert.equal((await server.ask("POST", `/ocr?${query}`, PAGE)).status, 400, query);
    }
    assert.equal((await server.ask("GET", "/ocr")).headers.get("allow"), "POST");
  });

  await t.step("answers 413 to a large upload, whether or not it tells its size", async () => {
    const large = new Uint8Array(2 ** 21 + 1);
    assert.equal((await server.ask("POST", "/ocr", large)).status, 413);
    assert.equal((await server.ask("POST", "/ocr", new Blob([large]).stream())).status, 413);
    assert.equal(await queued(server), 0);
  });
});

Deno.test("a full queue answers 503, and recovers", async () => {
  await using server = await startServer(["--jobs", "1", "--queue", "1"]);
  const uploads = [slowUpload(server), slowUpload(server)];
  await eventually(async () => await queued(server) === 2);
  const refused = await server.ask("POST", "/ocr", PAGE);
  assert.deepEqual([refused.status, refused.headers.get("retry-after")], [503, "1"]);
  for (const finish of uploads) assertReads((await finish()).text, "stack-1");
  assertReads((await server.ask("POST", "/ocr", PAGE)).text, "stack-1");
});

Deno.test("an upload that stops, or only trickles, loses its place", async () => {
  await using server = await startServer(["--jobs", "1", "--queue", "0", "--stall-timeout", "0.5"]);
  for (const trickles of [false, true]) {
    using socket = await Deno.connect({ hostname: "127.0.0.1", port: server.port });
    const send = (text) => socket.write(new TextEncoder().encode(text)).catch(() => {});
    await send("POST /ocr HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000\r\n\r\nP5");
    const timer = setInterval(() => trickles && send(" "), 50), answer = new Uint8Array(12);
    await socket.read(answer).finally(() => clearInterval(timer));
    assert.equal(new TextDecoder().decode(answer), "HTTP/1.1 408");
    assert.equal(await queued(server), 0);
  }
});

Deno.test("long work holds up no other route, and is stopped by --timeout", async () => {
  await using server = await startServer(["--jobs", "1", "--timeout", "4"]);
  const top = { x: 0, y: 0, width: 2480, height: 800 };
  const page = crop(await decodeImage(bytesOf("columns.tif")), top);
  const answer = server.ask("POST", "/ocr", await tiffOf(Array(250).fill(page)));
  await eventually(async () => await queued(server) === 1);
  assert.equal((await server.json("GET", "/devices")).length, 2);
  assert.equal(await queued(server), 1);
  assert.equal((await answer).status, 504);
  assert.equal((await server.ask("POST", "/ocr", "not a picture")).status, 422);
});

Deno.test("a thread returns to its event loop after a page, or it could not be stopped", async () => {
  const upload = { bytes: PAGE, name: "page" };
  const read = () => TASKS.readUpload({ upload, options: { format: "text" } });
  // The first time, loading the codec returns there too.
  await read();
  let hasReturned = false;
  setTimeout(() => hasReturned = true);
  await read();
  assert.ok(hasReturned);
});
