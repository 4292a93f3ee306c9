import assert from "node:assert/strict";
import { runPlaten } from "../support/platen.ts";
import { runPeer } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

const convert = (line, stdin, options) =>
  runPlaten(["rawtoppm", ...line.split(" ")], { stdin, ...options });

Deno.test("netpbm's flags give netpbm's bytes", async () => {
  const stdin = Uint8Array.from({ length: 200_000 }, (_, i) => i * i % 251);
  const lines = ["-h 70000 -gbr 150 200", "-rows 2 -BRG 7 3", "-interrow -rowskip 3 -bgr 9 4 -"];
  for (const line of lines) {
    const want = await runPeer("netpbm", "rawtoppm", line.split(" "), { stdin });
    assert.deepEqual([want.status, (await convert(line, stdin)).bytes], [0, want.bytes], line);
  }
});

Deno.test("one channel makes a grey picture, and the flags without effect are taken", async () => {
  const { stdout } = await convert("-g -interleave -nodynamicrange -rows 2 1", "abcdef");
  assert.equal(stdout, "P6\n2 1\n255\nbbbeee");
  assert.equal((await convert("-plain 1 1", "abc")).stdout, "P3\n1 1\n255\n97 98 99\n");
});

Deno.test("short input is an error that writes no file, unless it is forced", async () => {
  using folder = scratchFolder();
  const { status, stderr } = await convert("-output a.ppm 1 2", "abcd", { cwd: folder.path });
  assert.deepEqual([status, folder.list()], [3, []]);
  assert.match(stderr, /standard input: the data ends in row 2 of 2/);
  await convert("-force -output a.ppm 1 2", "abcd", { cwd: folder.path });
  assert.equal(Deno.readTextFileSync(folder.join("a.ppm")), "P6\n1 2\n255\nabcd\0\0");
});

Deno.test("as rawtoppm, a size that makes no sense ends with 1", async () => {
  for (const args of [["0", "1"], ["99999999999", "1"], ["5"]]) {
    const { status, stderr } = await runPlaten(args, { alias: "rawtoppm" });
    assert.deepEqual([status, stderr.startsWith("rawtoppm: ")], [1, true]);
  }
});
