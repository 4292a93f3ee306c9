import assert from "node:assert/strict";
import { stop } from "esbuild";
import { bundle } from "../../tools/build/bundle.ts";
import { COMPILE_ARGUMENTS } from "../../tools/build/compile.ts";
import { ROOT } from "../support/platen.ts";
import { run } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

const STATIC_IMPORT = /(?:^|[;}\n])import(?:[^"();]*from)?\s*"([^"]+)"/g;
const LATER_LOAD = /\b(?:import\((?:String\()?|new URL\()"((?:\.\/|node:|npm:|jsr:)[^"]+)"/g;

Deno.test("the bundle", async (t) => {
  using folder = scratchFolder();
  await bundle(folder.join("app"));
  await stop();
  const files = folder.list("app"), scripts = files.filter((name) => name.endsWith(".js"));
  const textOf = (name) => Deno.readTextFileSync(folder.join("app", name));
  const matches = (name, pattern) =>
    Array.from(textOf(name).matchAll(pattern), ([, path]) => path.replace("./", ""));

  await t.step("is embedded by deno compile with all that it loads", async () => {
    // With Deno in the place of its runtime the result does not run, but it is assembled.
    const env = { DENORT_BIN: Deno.execPath(), NO_COLOR: "1" };
    const { status, stdout, stderr } = await run(Deno.execPath(), COMPILE_ARGUMENTS, {
      cwd: folder.path,
      env,
    });
    assert.equal(status, 0, stderr);
    const listed = Array.from((stdout + stderr).matchAll(/─ (\S+) \(/g), ([, name]) => name);
    const embedded = listed.includes("app/*") ? files : listed;
    const loaded = scripts
      .flatMap((name) => [...matches(name, STATIC_IMPORT), ...matches(name, LATER_LOAD)])
      .filter((name) => !name.startsWith("node:"));
    for (const needed of [/recogniser\.bin$/, /kernels\.wasm$/, /^reader_worker\.js$/, /^ocr-/]) {
      assert(loaded.some((name) => needed.test(name)), `nothing loads ${needed}`);
    }
    assert.deepEqual([...files, ...loaded].filter((name) => !embedded.includes(name)), []);
  });

  await t.step("shows Deno no dynamic import to read ahead", () => {
    assert.deepEqual(scripts.filter((name) => textOf(name).includes('import("./')), []);
  });

  await t.step("loads few scripts, and none of Node's modules, to read a page", () => {
    const loaded = new Set(["reading.js", "reader_worker.js"]);
    for (const name of loaded) {
      for (const imported of matches(name, STATIC_IMPORT)) {
        assert(!imported.startsWith("node:"), `${name} imports ${imported}`);
        loaded.add(imported);
      }
    }
    assert([...loaded].some((name) => textOf(name).includes("recogniser.bin")));
    assert(loaded.size <= 5, `${[...loaded]} are too many for a quick start`);
  });
});

Deno.test("a build that cannot compile says why, and its file reads a page alone", async () => {
  using folder = scratchFolder();
  const program = folder.join("alone/platen");
  const args = ["run", "-A", "tools/build.ts", "--offline", "--out", program];
  const build = await run(Deno.execPath(), args, {
    cwd: ROOT,
    env: { DENORT_BIN: Deno.execPath() },
  });
  assert.equal(build.status, 0, build.stderr);
  assert.match(build.stdout, /self-extracting file, because what deno compile made does not run/);
  const { stdout, stderr } = await run(program, ["ocr"], {
    cwd: folder.join("alone"),
    clearEnv: true,
    env: { TMPDIR: folder.join("tmp") },
    stdin: Deno.readFileSync(`${ROOT}/fixtures/stack/1.png`),
  });
  assert.equal(stderr, "");
  assert.match(stdout, /left the warehouse/);
});
