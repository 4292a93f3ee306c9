import assert from "node:assert/strict";
import { decodeImage } from "../../../image/decode.ts";
import { drawPage, LINES } from "../../support/pages.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { A, B, BLANK, C, D, load, SEPARATOR } from "../paper.ts";
import { devicePath, eventually, startServer } from "../server.ts";

function helpersOf(server, device) {
  return {
    scan: async (request) => (await server.ask("POST", "/scans?wait=true", request)).json,
    unfinished: async () => (await server.json("GET", devicePath(device))).unfinished,
    fates: async () => (await server.json("GET", "/pages")).map((p) => p.skipped ?? p.document),
    lines: async (query = "") =>
      (await server.ask("GET", `/document?format=text${query}`)).text.split(/[\n\f]+/).slice(0, -1),
  };
}

Deno.test("two passes are interleaved and split, through a jam and a kill", async () => {
  using folder = scratchFolder();
  const device = await load(folder, [A, SEPARATOR, BLANK, D]);
  await using first = await startServer(["-d", device], { folder });
  const before = helpersOf(first, device), options = { "jam-at": 3 };
  const request = { twoPass: true, skipBlank: true, splitOnBarcode: "NEXT", options };
  const jammed = await before.scan(request);
  assert.deepEqual([jammed.status, jammed.warnings], ["jammed", [
    "skipped as a separator sheet: page 2",
  ]]);
  const { error } = jammed,
    stop = { reason: "stopped", pass: "front", sheet: 3, fronts: 2, backs: 0 };
  assert.deepEqual(await before.unfinished(), { ...stop, error });
  assert.equal((await before.scan({ resume: true })).state, "waiting");
  await first.stop("SIGKILL");

  await load(folder, [BLANK, C, BLANK, B]);
  await using server = await startServer(["-d", device], { folder });
  const { scan, unfinished, fates, lines } = helpersOf(server, device);
  assert.equal((await unfinished()).reason, "turn");
  assert.equal((await scan({ resume: true })).status, "jammed");
  assert.deepEqual(await unfinished(), { ...stop, pass: "back", fronts: 4, backs: 2, error });
  assert.equal((await scan({ resume: true })).state, "done");
  assert.equal(await unfinished(), undefined);
  assert.deepEqual(await fates(), [1, 1, "separator", "separator", "blank", 2, 2, "blank"]);
  assert.deepEqual([await lines("&number=1"), await lines("&number=2")], [[A, B], [C, D]]);
  const { headers } = await server.ask("GET", "/document");
  assert.equal(headers.get("platen-warnings"), '["skipped pages are left out: 3, 4, 5, 8"]');
  assert.equal((await server.ask("GET", "/document?number=3")).status, 404);
  assert.equal((await server.ask("POST", "/scans", { resume: true })).status, 409);
});

Deno.test("a stack", async (t) => {
  using folder = scratchFolder();
  const device = await load(folder, [A]);
  await using server = await startServer(["-d", device], { folder });
  const { scan, unfinished, fates, lines } = helpersOf(server, device);
  const step = (name, sides, work) =>
    t.step(name, async () => {
      await server.json("DELETE", "/pages");
      await load(folder, sides);
      await work();
    });
  const duplex = { source: "ADF Duplex" };

  await step(
    "is split only at a sheet that is blank on both sides",
    [BLANK, A, BLANK, BLANK, B],
    async () => {
      await scan({ splitOnBlank: true, options: duplex });
      assert.deepEqual(await fates(), [1, 1, "separator", "separator", 2, 2]);
    },
  );

  await step("with too few backs says so, and keeps them all", [A, C], async () => {
    await scan({ twoPass: true, options: {} });
    await load(folder, [D]);
    assert.equal((await scan({ resume: true })).error, "there are 2 fronts but 1 backs");
    assert.equal((await unfinished()).reason, "mismatch");
    await server.json("DELETE", `${devicePath(device)}/unfinished`);
    assert.equal(await unfinished(), undefined);
    assert.deepEqual(await lines(), [A, C, D]);
    await scan({ twoPass: true });
    assert.deepEqual((await scan({})).warnings, ["an unfinished stack was ended; its pages stay"]);
  });

  await step("that stopped within a sheet takes that sheet again", [A, B, C, D], async () => {
    folder.write("feeder/13.png", Deno.readFileSync(folder.join("feeder/13.png")).subarray(0, 200));
    assert.equal((await scan({ options: duplex })).state, "failed");
    assert.equal((await unfinished()).sheet, 2);
    await load(folder, [A, B, C, D]);
    await scan({ resume: true });
    assert.deepEqual(await fates(), [1, 1, "rescanned", 1, 1]);
    assert.deepEqual(await lines(), [A, B, C, D]);
  });

  await step("is straightened and cropped, and its backs are turned", [], async () => {
    const then = ["-background", "white", "-rotate", "3", "+repage"];
    await drawPage(folder.join("feeder/1.png"), LINES, { size: "1800x1500", x: 400, y: 600, then });
    const request = { deskew: true, crop: true, rotateBacks: true };
    const { pages: [id] } = await scan({ ...request, options: duplex });
    const { pages: [{ skew }] } = await server.json("GET", `/pages/${id}/words`);
    const { bytes } = await server.ask("GET", `/document?format=png&ids=${id}`);
    assert.ok(Math.abs(skew) < 0.3, `skew ${skew}`);
    assert.ok((await decodeImage(bytes)).height < 600);
    await eventually(async () => (await server.json("GET", "/pages"))[1].rotation === 180);
  });

  await step("tells of a rounded option, and refuses what cannot be done", [A], async () => {
    const { warnings } = await scan({ options: { resolution: 5 } });
    assert.deepEqual(warnings, ["resolution was rounded from 5 to 10"]);
    const flatbed = { twoPass: true, options: { source: "Flatbed" } };
    for (
      const body of [flatbed, { splitOnBarcode: "" }, { resume: true, crop: true }, { lang: "xx" }]
    ) {
      assert.equal((await server.ask("POST", "/scans?wait=true", body)).status, 400);
    }
  });
});
