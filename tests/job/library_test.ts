import assert from "node:assert/strict";
import { openDevice, readFiles, ScanError, scanStack, watchFolder } from "../../mod.ts";
import { drawPage, pdfText } from "../support/pages.ts";
import { scratchFolder } from "../support/scratch.ts";

async function stackIn(folder, texts) {
  for (const [i, text] of texts.entries()) {
    await drawPage(folder.write(`in/${i}.png`, ""), text ? [text] : [], {
      size: "800x400",
      x: 100,
      y: 200,
    });
  }
  return folder.join("in");
}

Deno.test("scanStack() stops on its signal with the pages kept, and carries on when asked", async () => {
  using folder = scratchFolder();
  const name = `file:${await stackIn(folder, ["The first", "", "The third"])}`;
  const job = { output: folder.join("out.pdf"), ocr: true, skipBlank: true }, events = [];
  const scan = async (options) => {
    const device = await openDevice(name);
    return await scanStack(device, { ...job, ...options }).finally(() => device.close());
  };
  const controller = new AbortController();
  const onEvent = (event) => events.push(event) && controller.abort();
  await assert.rejects(scan({ onEvent, signal: controller.signal }), ScanError);
  assert.deepEqual(events.splice(0), [{ kind: "scanned", pass: "front", number: 1 }, {
    kind: "stopped",
    folder: folder.join(".out.pdf.platen-job"),
    pages: 1,
    next: { pass: "front", sheet: 2 },
  }]);

  const { outputs, pages, dropped: [blank] } = await scan({ onEvent, unfinished: "resume" });
  assert.deepEqual([outputs, pages, blank.number, blank.reason], [[job.output], 2, 2, "blank"]);
  assert(Deno.statSync(blank.path).size > 0);
  assert.deepEqual([...new Set(events.map(({ kind }) => kind))], [
    "scanned",
    "prepared",
    "written",
  ]);
  assert.match(await pdfText(job.output), /^The first\s+The third\s+$/);
});

Deno.test("readFiles() returns each file's outcome in order, and an abort leaves no part of one", async () => {
  using folder = scratchFolder();
  const stack = await stackIn(folder, ["The first", "The second"]), kinds = [];
  folder.write("in/bad.png", "nonsense");
  const onEvent = ({ kind }) => kinds.push(kind);
  const outcomes = await readFiles([stack], { outDir: folder.join("out"), threads: 1, onEvent });
  assert.deepEqual(outcomes.map(({ status }) => status), ["done", "done", "failed"]);
  assert.deepEqual(kinds, ["planned", "page", "file", "page", "file", "file"]);
  assert.equal(Deno.readTextFileSync(outcomes[1].output), "The second\n");

  const controller = new AbortController();
  const stopped = readFiles([stack], {
    outDir: folder.join("few"),
    signal: controller.signal,
    onEvent: ({ kind }) => kind === "file" && controller.abort(),
  });
  await assert.rejects(stopped, { name: "AbortError" });
  assert.deepEqual(folder.list("few"), ["0.txt"]);
});

Deno.test("watchFolder() returns on its signal, after the file in hand", async () => {
  using folder = scratchFolder();
  const controller = new AbortController();
  await watchFolder(await stackIn(folder, ["The first", "The second"]), {
    outDir: folder.join("out"),
    format: "json",
    settleMs: 0,
    signal: controller.signal,
    onEvent: () => controller.abort(),
  });
  assert.deepEqual([folder.list("out"), folder.list("in/done")], [["0.json"], ["0.png"]]);
});
