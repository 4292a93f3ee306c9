import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { stop } from "esbuild";
import { bundle } from "../../tools/build/bundle.ts";
import { selfExtracting } from "../../tools/build/self_extracting.ts";
import { ROOT } from "../support/platen.ts";
import { finish, run, runPeer, spawn } from "../support/process.ts";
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
    if (action === "wait") {
      console.log("waiting");
      await new Response(Deno.stdin.readable).text();
    }
    if (action === "env") await new Deno.Command("/usr/bin/env").spawn().status;
    if (action === "self") {
      const { selfCommand } = await import(${JSON.stringify(`${ROOT}/base/self.ts`)});
      Deno.exit((await selfCommand(rest, { clearEnv: true }).spawn().status).code);
    }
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

async function canMount() {
  const args = ["-rm", "mount", "-t", "tmpfs", "none", "/tmp"];
  return Deno.build.os === "linux" && (await runPeer("util-linux", "unshare", args)).status === 0;
}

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
    folder.write("alone/.npmrc", new Uint8Array([0xff]));
    await assertWorks({ ...bare, env: { ...bare.env, HOME: folder.join("alone") } });
    assert.deepEqual(folder.list("tmp"), before);
  });

  await t.step("ignores what is meant for Node, and hands it on to its children", async () => {
    const env = { ...bare.env, NODE_OPTIONS: "-r absent/init", NODE_EXTRA_CA_CERTS: "/absent" };
    await assertWorks({ ...bare, env });
    assert.match(
      (await run(program, ["env"], { ...bare, env })).stdout,
      /^NODE_OPTIONS=-r absent/m,
    );
  });

  await t.step("says in one line what it needs under ulimit -v, and runs with that", async () => {
    const under = (kilobytes) =>
      run("/bin/sh", ["-c", `ulimit -v ${kilobytes}; "$0"`, program], bare);
    const { status, stderr } = await under(4000000);
    const [, needed] = /^platen: ulimit -v is 4000000, and must be (\d+) .*\n$/.exec(stderr);
    assert.deepEqual([status, (await under(needed)).stdout], [126, "carried\n"]);
  });

  await t.step("passes on its name, arguments, input, status and signal", async () => {
    const link = folder.join("alone/gocr");
    Deno.symlinkSync(program, link);
    const echo = await run(link, ["echo", "a b", "", "--help", "*"], { ...bare, stdin: "in" });
    assert.equal(echo.stdout, `${JSON.stringify([link, "a b", "", "--help", "*"])}\nin\n`);
    assert.equal(echo.status, 7);
    assert.equal((await run(program, ["signal"], bare)).signal, "SIGTERM");
  });

  await t.step("can start itself again", async () => {
    const { status, stdout } = await run(program, ["self", "echo", "a b"], bare);
    assert.deepEqual([status, stdout], [7, '["platen","a b"]\n\n']);
  });

  await t.step("leaves the variables of child processes as the user had them", async () => {
    for (const own of [{}, { DENO_DIR: "/my own", HOME: folder.path }]) {
      const env = { ...own, PATH: "/nowhere" };
      const { stdout } = await run(program, ["env"], { ...bare, env: { ...bare.env, ...env } });
      assert.deepEqual(
        stdout.match(/^.*(DENO|HOME|PATH).*=.*$/gm).sort(),
        Object.entries(env).map((pair) => pair.join("=")),
      );
    }
  });

  await t.step({
    name: "passes over a folder that is read-only or allows no programs",
    ignore: !await canMount(),
    async fn() {
      const parent = folder.join("mounted");
      Deno.mkdirSync(parent);
      const script = 'mount -t tmpfs -o "$1",mode=700 none "$2" && "$3" && ls -A "$2"';
      for (const option of ["ro", "noexec"]) {
        const args = ["-rm", "sh", "-c", script, "sh", option, parent, program];
        const env = { XDG_CACHE_HOME: parent, TMPDIR: folder.join(option) };
        const { status, stdout, stderr } = await runPeer("util-linux", "unshare", args, { env });
        assert.deepEqual([status, stdout, stderr], [0, "carried\n", ""]);
        assert.equal(folder.list(option).length, 1);
      }
    },
  });

  await t.step("removes old folders, but not the latest, nor one that is in use", async () => {
    const options = { ...bare, env: { TMPDIR: folder.join("pile") } };
    const waiting = spawn(program, ["wait"], options);
    const output = waiting.stdout.getReader();
    await output.read();
    output.releaseLock();
    const [busy] = folder.list("pile");
    const setAge = (name, minutes) => {
      const time = new Date(Date.now() - minutes * 60_000);
      Deno.utimeSync(folder.write(`pile/${name}/used`, ""), time, time);
    };
    const version = (n) => `platen-${String(n).repeat(16)}.abcdef`;
    setAge(busy, 9000);
    [5, 20, 30, 40].forEach((minutes, n) => setAge(version(n), minutes));
    setAge("platen-notes", 9000);
    const bytes = Deno.readFileSync(program), id = busy.split(/[-.]/)[1];
    const next = Buffer.from(bytes).toString("latin1").replaceAll(id, "f".repeat(16));
    const successor = folder.write("successor", Buffer.from(next, "latin1"));
    Deno.chmodSync(successor, 0o755);
    assert.equal((await run(successor, [], options)).stdout, "carried\n");
    const kept = [busy, version(0), version(1), "platen-notes"];
    assert.deepEqual(kept.filter((name) => !folder.list("pile").includes(name)), []);
    assert.equal(folder.list("pile").length, kept.length + 1);
    const { status, stdout } = await finish(waiting);
    assert.deepEqual([status, stdout], [0, "carried\n"]);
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
