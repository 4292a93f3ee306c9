import assert from "node:assert/strict";
import { runPlaten } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";

/** A working folder with four one-pixel sheets in `in`, and an empty `out`. */
function desk() {
  const folder = scratchFolder();
  for (const n of [1, 2, 3, 4]) folder.write(`in/${n}.pgm`, `P2 1 1 255 ${64 + n}\n`);
  Deno.mkdirSync(folder.join("out"));
  return {
    ...folder,
    adf: (...args) =>
      runPlaten(["adf", "-d", "file:in", "-o", "out/%d", ...args], { cwd: folder.path }),
    read: (name) => Deno.readTextFileSync(folder.join(name)),
    script: (text) => Deno.chmodSync(folder.write("hook", `#!/bin/sh\n${text}\n`), 0o755),
  };
}

Deno.test("a jam keeps the finished pages, and its advice completes the stack", async () => {
  using folder = desk();
  const { status, stderr } = await folder.adf("-r", "--jam-at", "3");
  assert.deepEqual([status, folder.list("out")], [6, ["1", "2"]]);
  assert.match(stderr, /^platen: file:in, sheet 3: Document feeder jammed\n.*--start-count 3\n$/);
  const resumed = await folder.adf("-r", "--first-sheet", "3", "--start-count", "3");
  assert.deepEqual([resumed.status, resumed.stderr], [0, ""]);
  assert.equal(folder.list("out").map((name) => folder.read(`out/${name}`)).join(""), "ABCD");
});

Deno.test("in duplex a jam names the sheet, not the page", async () => {
  using folder = desk();
  const { stderr } = await folder.adf("--source", "ADF Duplex", "--jam-at", "2");
  assert.match(stderr, /sheet 2: .*\n.*--start-count 3\n$/);
});

Deno.test("-N stops at a file that exists", async () => {
  using folder = desk();
  folder.write("out/2", "mine");
  const { status, stderr } = await folder.adf("-N");
  assert.deepEqual([status, folder.list("out"), folder.read("out/2")], [4, ["1", "2"], "mine"]);
  assert.match(stderr, /out\/2 already exists/);
});

Deno.test("an empty feeder has its own status, and a flatbed gives one page", async () => {
  using folder = desk();
  assert.equal((await folder.adf("--first-sheet", "5")).status, 7);
  assert.equal((await folder.adf("--source", "Flatbed")).status, 0);
  assert.deepEqual(folder.list("out"), ["1"]);
});

Deno.test("encoded frames are stored as they come and described to the script", async () => {
  using folder = desk();
  folder.script('echo $SCAN_FORMAT $SCAN_FORMAT_ID $SCAN_RES $(head -c 2 "$1" | od -An -tx1)');
  const expected = {
    jpeg: "jpeg 11 300 ff d8",
    g31d: "g31d 12 300 00 13",
    text: "text 10 300 31 2e",
  };
  for (const [type, line] of Object.entries({ ...expected, unknown: "unknown 99 300 41" })) {
    const { stdout } = await folder.adf("--frame-type", type, "-e1", "-Shook", "--script-wait");
    assert.equal(stdout, `${line}\n`);
  }
});

Deno.test("a script gets its file name as it is, and outlives a job that does not wait", async () => {
  using folder = desk();
  folder.script('sleep 0.3; echo "$# $1"');
  assert.equal((await folder.adf("-e1", "-o", "a $(b);%d", "-S./hook")).stdout, "1 a $(b);1\n");
});

Deno.test("a failing script fails the job, after every page is scanned", async () => {
  using folder = desk();
  folder.script("exit 3");
  const { status, stderr } = await folder.adf("-S./hook", "--script-wait");
  assert.deepEqual([status, folder.list("out").length], [1, 4]);
  assert.match(stderr, /hook failed on out\/4 with status 3/);
});

Deno.test("scanadf's version has the form that front ends parse", async () => {
  const { stdout } = await runPlaten(["--version"], { alias: "scanadf" });
  assert.match(stdout, /^scanadf \(sane-frontends\) 1\.0\.14/);
});
