import assert from "node:assert/strict";
import { convertRaster } from "../../image/pixels.ts";
import { BackgroundEngine, decodeImage, pageText, recognise } from "../../mod.ts";
import { drawPage, magick, TEXT } from "../support/pages.ts";
import { scratchFolder } from "../support/scratch.ts";

const folder = scratchFolder();
addEventListener("unload", () => folder[Symbol.dispose]());
const path = await drawPage(folder.join("page.png")), bytes = Deno.readFileSync(path);

Deno.test("recognise() takes a path, bytes, a Blob, ImageData and a raster", async () => {
  const raster = await decodeImage(bytes), { width, height } = raster;
  const { data } = convertRaster(raster, { channels: 1, depth: 8 });
  // As on a canvas: black ink on a clear ground.
  const pixels = new ImageData(width, height);
  data.forEach((grey, i) => pixels.data[4 * i + 3] = 255 - grey);
  for (const source of [path, bytes, bytes.slice().buffer, new Blob([bytes]), pixels, raster]) {
    assert.equal(pageText(await recognise(source)), TEXT);
  }
});

Deno.test("recognise() refuses what it would read only a part of, or not at all", async () => {
  const two = folder.join("two.tif");
  await magick(path, await drawPage(folder.join("other.png"), ["Second sheet"]), two);
  await assert.rejects(recognise(two), {
    name: "InputError",
    message: /two.tif has several pages/,
  });
  assert.equal(pageText(await recognise(two, { page: 2 })), "Second sheet\n");
  await assert.rejects(recognise(two, { page: 3 }), /there is no page 3/);
  await assert.rejects(recognise(new File(["text"], "a.png")), /^InputError: a.png: not an image/);
  const short = { width: 9, height: 9, data: new Uint8ClampedArray(9) };
  for (const source of [undefined, 7, {}, short, new URL("http://127.0.0.1/a.png")]) {
    await assert.rejects(recognise(source), { name: "UsageError" });
  }
});

Deno.test("a BackgroundEngine serves calls in turn, and an abort ends only its own", async () => {
  using engine = new BackgroundEngine();
  const stages = [], running = new AbortController(), waiting = new AbortController();
  const calls = Promise.allSettled([
    engine.recognise(path, { onStage: (stage) => stages.push(stage) }),
    engine.recognise(path, { signal: running.signal, onStage: () => running.abort("running") }),
    engine.recognise(path, { signal: waiting.signal }),
    engine.recognise(bytes.subarray(0, 99)),
    engine.recognise(bytes),
  ]);
  waiting.abort("waiting");
  const outcomes = (await calls)
    .map(({ value, reason }) => value ? pageText(value) : reason.name ?? reason);
  assert.deepEqual(outcomes, [TEXT, "running", "waiting", "InputError", TEXT]);
  assert.deepEqual(stages, ["grey", "layout", "recognition", "order"]);

  const last = engine.recognise(path);
  engine[Symbol.dispose]();
  await assert.rejects(last, /disposed of/);
  await assert.rejects(engine.recognise(path), /disposed of/);
});
