import assert from "node:assert/strict";
import fc from "fast-check";
import { outputStems } from "../../job/output/batch_names.ts";
import { drawPage, pdfText, succeed } from "../support/pages.ts";
import { runPlaten, spawnPlaten } from "../support/platen.ts";
import { finish } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

async function pagesIn(folder, names) {
  for (const [i, name] of names.entries()) {
    await drawPage(folder.write(name, ""), [`This is page number ${i + 20}`], { size: "700x120" });
  }
  return (...args) => runPlaten(["ocr", ...args], { cwd: folder.path });
}

const numberIn = (folder, name) =>
  Number(/number (\d+)/.exec(Deno.readTextFileSync(folder.join(name)))[1]) - 20;
const SEVEN = [1, 2, 3, 4, 5, 6, 10].map((number) => `in/p${number}.png`);

Deno.test("a folder gives a result for each picture; a bad one is reported and the rest go on", async () => {
  using folder = scratchFolder();
  const ocr = await pagesIn(folder, [
    "in/a.png",
    "in/a.tif",
    "in/sub/b c.png",
    "in/d.png",
    "other/d.png",
  ]);
  folder.write("in/bad.png", "nonsense");
  folder.write("in/notes.txt", "not paper");
  const args = [
    "in",
    "other/d.png",
    "in/d.png",
    "--out-dir",
    "in/out",
    "--report",
    "report.jsonl",
    "--jobs",
    "2",
  ];
  const { status, stdout, stderr } = await ocr(...args);
  assert.deepEqual([status, stdout, stderr], [
    3,
    "",
    "platen: in/bad.png: not an image in any format that platen reads\n",
  ]);
  const report = () =>
    Deno.readTextFileSync(folder.join("report.jsonl")).trim().split("\n").map((line) =>
      JSON.parse(line)
    );
  const results = report().filter(({ status }) => status === "done").map((
    { input, output },
  ) => [input, numberIn(folder, output)]);
  assert.deepEqual(Object.fromEntries(results), {
    "in/a.png": 0,
    "in/a.tif": 1,
    "in/sub/b c.png": 2,
    "in/d.png": 3,
    "other/d.png": 4,
  });
  assert.deepEqual(folder.list("in/out/sub"), ["b c.txt"]);

  await ocr(...args, "--skip-existing");
  assert.deepEqual(report().slice(6).map(({ status }) => status).sort(), [
    "failed",
    ...new Array(5).fill("skipped"),
  ]);
});

Deno.test("no two inputs share an output, and no output replaces an input", () => {
  const name = fc.tuple(
    fc.constantFrom("a", "A", "a.png", "b"),
    fc.constantFrom("", ".png", ".pdf"),
  );
  const path = fc.tuple(fc.constantFrom("/out", "/x", "/y"), name).map(([folder, name]) =>
    `${folder}/${name.join("")}`
  );
  const property = fc.property(fc.uniqueArray(path), (paths) => {
    const inputs = paths.map((path) => ({ path, relative: path.split("/").at(-1) }));
    const outputs = outputStems(inputs, "/out", [".pdf"]).map((stem) =>
      `${stem}.pdf`.toLowerCase()
    );
    assert.equal(new Set(outputs).size, paths.length);
    assert(paths.every((path) => !outputs.includes(path.toLowerCase())));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

Deno.test("the bytes are the same for any number of jobs, and pages are in natural order", async () => {
  using folder = scratchFolder();
  const ocr = await pagesIn(folder, SEVEN);
  for (const format of ["json", "pdf"]) {
    const [one, two, four] = [
      await ocr("in", "-f", format, "-j", "1"),
      await ocr("in", "-f", format, "-j", "2"),
      await ocr("in", "-f", format, "-j", "4"),
    ];
    assert.deepEqual([two.bytes, four.bytes], [one.bytes, one.bytes]);
  }
  assert.deepEqual((await ocr("in", "-j", "2")).stdout.match(/\d+/g), [
    "20",
    "21",
    "22",
    "23",
    "24",
    "25",
    "26",
  ]);
});

Deno.test("--files-from takes lines or NULs, and --sidecar an extension", async () => {
  using folder = scratchFolder();
  const ocr = await pagesIn(folder, ["-a.png", "b\nc.png"]);
  folder.write("lines", "-a.png\r\n\r\n");
  assert.equal((await ocr("--files-from", "lines")).stdout, "This is page number 20\n");
  const args = ["ocr", "--files-from", "-", "--out-dir", "out", "-f", "pdf", "--sidecar", "txt"];
  await runPlaten(args, { cwd: folder.path, stdin: "-a.png\0b\nc.png\0" });
  assert.deepEqual(folder.list("out"), ["-a.pdf", "-a.txt", "b\nc.pdf", "b\nc.txt"]);
});

Deno.test("shards run by GNU parallel read each file once, counted from 0 or from 1", async () => {
  using folder = scratchFolder();
  await pagesIn(folder, SEVEN);
  const platen = Deno.env.get("PLATEN_EXECUTABLE") ??
    `${Deno.execPath()} run -A ${import.meta.resolve("../../main.ts")}`;
  for (const shards of [["0", "1", "2"], ["1", "2", "3"]]) {
    const command = `${platen} ocr in --out-dir out --jobs 1 --shard {}/3 --report ${
      shards[0]
    }.jsonl`;
    await succeed("parallel", "parallel", ["--will-cite", command, ":::", ...shards], {
      cwd: folder.path,
      env: { PARALLEL_HOME: folder.path },
    });
    const lines = Deno.readTextFileSync(folder.join(`${shards[0]}.jsonl`)).trim().split("\n");
    assert.deepEqual(lines.map((line) => JSON.parse(line).input).sort(), SEVEN.toSorted());
  }
});

async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert(tries < 1200, "it never happened");
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

Deno.test("watch waits for whole files, sets failures aside, keeps originals and stops on SIGTERM", async () => {
  using folder = scratchFolder();
  await pagesIn(folder, ["first.png", "second.png"]);
  const [first, second] = ["first.png", "second.png"].map((name) =>
    Deno.readFileSync(folder.join(name))
  );
  folder.write("in/scan.png", first.subarray(0, 500));
  folder.write("in/zz.png", "nonsense");
  const args = ["watch", "in", "--out-dir", "out", "-f", "pdf", "--settle", "0.2"];
  const watcher = spawnPlaten(args, { cwd: folder.path }), ending = finish(watcher);
  const holds = (sub, name) => () =>
    folder.list("in").includes(sub) && folder.list(`in/${sub}`).includes(name);
  try {
    await until(holds("failed", "zz.png.reason.txt"));
    assert.deepEqual([folder.list("out"), folder.list("in/failed")], [[], [
      "zz.png",
      "zz.png.reason.txt",
    ]]);
    assert.equal((await runPlaten(args, { cwd: folder.path })).status, 75);
    folder.write("in/scan.png", first);
    await until(holds("done", "scan.png"));
    folder.write("in/scan.png", second);
    await until(holds("done", "scan-2.png"));
  } finally {
    watcher.kill("SIGTERM");
  }
  assert.equal((await ending).status, 0);
  assert.deepEqual(Deno.readFileSync(folder.join("in/done/scan.png")), first);
  assert.match(await pdfText(folder.join("out/scan.pdf")), /number 20/);
  assert.match(await pdfText(folder.join("out/scan-2.pdf")), /number 21/);
});

Deno.test("watch --once gives up on a file that stays cut off", async () => {
  using folder = scratchFolder();
  folder.write("in/empty.png", "");
  const args = ["watch", "in", "--out-dir", "out", "--once", "--settle", "0", "--give-up", "0.3"];
  assert.equal((await runPlaten(args, { cwd: folder.path })).status, 0);
  assert.equal(
    Deno.readTextFileSync(folder.join("in/failed/empty.png.reason.txt")),
    "in/empty.png: the file is empty\n",
  );
});
