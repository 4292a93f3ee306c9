import assert from "node:assert/strict";
import { stop } from "esbuild";
import { bundle } from "../../tools/build/bundle.ts";
import { selfExtracting } from "../../tools/build/self_extracting.ts";
import { run } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

/** A program that uses each thing that the build has to carry. */
const PROBE = {
  "main.ts": `
    const [action, ...rest] = Deno.args;
    if (action === "echo") {
      console.log(JSON.stringify([Deno.env.get("PLATEN_ARGV0"), ...rest]));
      console.log(await new Response(Deno.stdin.readable).text());
      Deno.exit(7);
    }
    if (action === "signal") Deno.kill(Deno.pid, "SIGTERM");
    await import("./part/lazy.ts");`,
  "part/lazy.ts": `
    await import("module");
    const worker = new Worker(new URL("./probe_worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => { console.log(data); worker.terminate(); };`,
  "part/probe_worker.ts": `
    import bytes from "./asset.bin" with { type: "bytes" };
    postMessage(new TextDecoder().decode(bytes));`,
  "part/asset.bin": "carried",
};

Deno.test("the self-extracting file", async (t) => {
  using folder = scratchFolder();
  for (const [name, text] of Object.entries(PROBE)) folder.write(`source/${name}`, text);
  await bundle(folder.join("stage/app"), folder.join("source"));
  await stop();
  const program = folder.write("alone/platen", selfExtracting(folder.join("stage")));
  Deno.chmodSync(program, 0o755);
  const bare = { clearEnv: true, env: { TMPDIR: folder.join("tmp") }, cwd: folder.join("alone") };
  const assertWorks = async (options = bare) => {
    const { status, stdout, stderr } = await run(program, [], options);
    assert.deepEqual([status, stdout, stderr], [0, "carried\n", ""]);
  };

  await t.step("survives two first runs at once, and unpacks privately", async () => {
    await Promise.all([assertWorks(), assertWorks()]);
    assert.notEqual(folder.list("tmp").length, 0);
    for (const name of folder.list("tmp")) {
      assert.equal(Deno.statSync(folder.join("tmp", name)).mode & 0o777, 0o700);
    }
  });

  await t.step("unpacks once, and ignores the configuration where it is run", async () => {
    const before = folder.list("tmp");
    folder.write("alone/deno.json", "{broken");
    folder.write("alone/package.json", "{broken");
    await assertWorks();
    assert.deepEqual(folder.list("tmp"), before);
  });

  await t.step("passes on its name, arguments, input, status and signal", async () => {
    const link = folder.join("alone/gocr");
    Deno.symlinkSync(program, link);
    const echo = await run(link, ["echo", "a b", "", "--help", "*"], { ...bare, stdin: "in" });
    assert.equal(echo.stdout, `${JSON.stringify([link, "a b", "", "--help", "*"])}\nin\n`);
    assert.equal(echo.status, 7);
    assert.equal((await run(program, ["signal"], bare)).signal, "SIGTERM");
  });

  await t.step("recovers from a cleaner, and shuns a folder that others can write", async () => {
    for (const name of folder.list("tmp")) {
      Deno.removeSync(folder.join("tmp", name, "app/probe_worker.js"));
    }
    Deno.mkdirSync(folder.join("open"));
    Deno.chmodSync(folder.join("open"), 0o777);
    await assertWorks({ ...bare, env: { ...bare.env, XDG_CACHE_HOME: folder.join("open") } });
    assert.deepEqual(folder.list("open"), []);
  });
});
