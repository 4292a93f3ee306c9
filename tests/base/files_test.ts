import assert from "node:assert/strict";
import { OutputFile, readInput, writeOutput } from "../../base/files.ts";
import { finish, run, runPeer, spawn, spawnPeer } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

/** Deno's arguments for a script that has the module as `files`. */
function script(code) {
  return [
    "eval",
    `import * as files from "${import.meta.resolve("../../base/files.ts")}"; ${code}`,
  ];
}

Deno.test("readInput() names the file and the cause", async () => {
  using folder = scratchFolder();
  const refuses = (path, cause, options) =>
    assert.rejects(readInput(path, options), { name: "InputError", message: `${path}: ${cause}` });
  await refuses(folder.join("none"), "No such file or directory");
  await refuses(folder.path, "Is a directory");
  const path = folder.write("five", "12345");
  assert.equal((await readInput(path, { maxBytes: 5 })).length, 5);
  await refuses(path, "larger than the limit of 4 bytes", { maxBytes: 4 });
  await refuses("/dev/zero", "larger than the limit of 200000 bytes", { maxBytes: 200000 });
});

Deno.test("megabytes pass from standard input to standard output", async () => {
  const stdin = Uint8Array.from({ length: 3e6 }, (_, i) => i % 251);
  const copy = script(`files.writeStdout(await files.readInput("-"))`);
  assert.ok((await run(Deno.execPath(), copy, { stdin })).bytes.toHex() === stdin.toHex());
});

Deno.test("a closed pipe is told from other failures", async () => {
  const flood = `try { for (;;) files.writeStdout("y") } catch (e) { Deno.exit(e.exitStatus) }`;
  const child = spawn(Deno.execPath(), script(flood), { stdin: "null", stderr: "null" });
  await child.stdout.cancel();
  assert.equal((await child.status).code, 141);
  assert.throws(() => writeOutput("/dev/full", "x"), {
    name: "OutputError",
    message: "/dev/full: No space left on device",
  });
});

Deno.test("an output that is not committed leaves the old file alone", () => {
  using folder = scratchFolder();
  const path = folder.write("out", "old");
  {
    using file = new OutputFile(path);
    file.write("new");
  }
  assert.deepEqual([folder.list(), Deno.readTextFileSync(path)], [["out"], "old"]);
});

Deno.test("an output follows links and keeps the mode", () => {
  using folder = scratchFolder();
  Deno.symlinkSync("real", folder.join("link"));
  writeOutput(folder.join("link"), "first");
  Deno.chmodSync(folder.join("real"), 0o660);
  writeOutput(folder.join("link"), "second", { sync: true });
  assert.equal(Deno.readTextFileSync(folder.join("real")), "second");
  assert.equal(Deno.statSync(folder.join("real")).mode & 0o777, 0o660);
  assert.deepEqual(folder.list(), ["link", "real"]);
});

Deno.test("an impossible output fails before any work is done", () => {
  using folder = scratchFolder();
  Deno.symlinkSync("loop", folder.join("loop"));
  for (const path of [folder.path, folder.join("none/out"), folder.join("loop")]) {
    assert.throws(() => new OutputFile(path), { name: "OutputError" });
  }
});

Deno.test("FIFOs and redirected descriptors are written, not replaced", async () => {
  using folder = scratchFolder();
  await runPeer("coreutils", "mkfifo", [folder.join("fifo")]);
  const reader = spawnPeer("coreutils", "cat", [folder.join("fifo")]);
  writeOutput(folder.join("fifo"), "through");
  assert.equal((await finish(reader)).stdout, "through");

  const log = folder.write("log", "a");
  const both = script(`files.writeOutput("/dev/stdout", "b"); files.writeOutput("/dev/fd/1", "c")`);
  await run("sh", ["-c", '"$@" >>log', "sh", Deno.execPath(), ...both], { cwd: folder.path });
  assert.equal(Deno.readTextFileSync(log), "abc");
});
