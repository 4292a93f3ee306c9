/** Each way to install, from a copy of the working tree. npm fetches from its registry. */

import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "../support/platen.ts";
import { run, runPeer, spawn } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

const FIRST_SHEET = /left the warehouse/;
const QUIET = ["--prefer-offline", "--no-audit", "--no-fund", "--no-update-notifier"];

async function succeed(program, args, options) {
  const { status, stdout, stderr } = await run(program, args, options);
  assert.equal(status, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

/** A repository of the files that git would keep, as they are now. */
async function snapshot(path) {
  const listing = await succeed("git", ["ls-files", "-zco", "--exclude-standard"], { cwd: ROOT });
  for (const name of listing.split("\0")) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(path, name));
  }
  const author = ["-c", "user.name=test", "-c", "user.email=test@localhost"];
  for (const args of [["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Snapshot"]]) {
    await succeed("git", [...author, ...args], { cwd: path });
  }
  Deno.symlinkSync(join(ROOT, "node_modules"), join(path, "node_modules"));
  return path;
}

async function assertSearchable(pdf) {
  const { stdout } = await runPeer("poppler-utils", "pdftotext", [pdf, "-"]);
  assert.match(stdout, FIRST_SHEET);
  assert.equal(stdout.split("\f").filter((page) => page.trim()).length, 3);
}

Deno.test("outside the checkout", async (t) => {
  using folder = scratchFolder();
  const source = await snapshot(folder.join("platen"));
  folder.write("sane.d/dll.conf", "");
  const env = {
    SANE_CONFIG_DIR: folder.join("sane.d"),
    XDG_CACHE_HOME: folder.join("cache"),
    XDG_STATE_HOME: folder.join("state"),
    DENO_NO_UPDATE_CHECK: "1",
    NO_COLOR: "1",
  };
  /** The options to run in a new folder that holds a stack of sheets. */
  const workplace = (name) => {
    cpSync(join(ROOT, "fixtures/stack"), folder.join(name, "stack"), { recursive: true });
    return { cwd: folder.join(name), env };
  };
  const doesTheMainJob = async (platen, options) => {
    await succeed(platen, ["adf", "-d", "file:stack", "--ocr", "-o", "x.pdf"], options);
    await assertSearchable(join(options.cwd, "x.pdf"));
    assert.match(await succeed(platen, ["ocr", "stack/1.png"], options), FIRST_SHEET);
  };

  /** Of a project whose folder holds the package's node_modules. */
  const hasTheLibrary = async (options) => {
    const script = `import { pageText, recognise } from "platen";
      console.log(pageText(await recognise("${join(ROOT, "fixtures/stack/1.png")}")));`;
    for (const name of ["read.mjs", "read.mts"]) {
      Deno.writeTextFileSync(join(options.cwd, name), script);
    }
    assert.match(await succeed("node", ["read.mjs"], options), FIRST_SHEET);
    const tsc = join(ROOT, "node_modules/.bin/tsc");
    await succeed(tsc, ["--strict", "--noEmit", "--module", "nodenext", "read.mts"], options);
  };

  await t.step("the executable does the main job alone, and passes the smoke test", async () => {
    const options = workplace("alone"), platen = join(options.cwd, "platen");
    const built = Deno.env.get("PLATEN_EXECUTABLE");
    const deno = (...args) => succeed(Deno.execPath(), ["run", "-A", ...args], { cwd: ROOT, env });
    if (built) Deno.copyFileSync(resolve(built), platen);
    else await deno("tools/build.ts", "--offline", "--out", platen);
    await doesTheMainJob(platen, { ...options, clearEnv: true });
    await deno("tools/smoke.ts", platen);
  });

  await t.step("a copy that npm did not build says so", async () => {
    const { status, stderr } = await run(join(source, "bin/platen"), ["--version"], { env });
    assert.equal(status, 126);
    assert.match(stderr, /^platen: this copy is not built/);
  });

  await t.step("the tarball", async (t) => {
    const options = workplace("with a space");
    const packed = await succeed("npm", ["pack", "--pack-destination", folder.path, ...QUIET], {
      cwd: source,
    });
    const tarball = folder.join(packed.trim().split("\n").at(-1));
    const install = ["install", "--global", "--prefix", options.cwd, "--ignore-scripts"];
    await succeed("npm", [...install, ...QUIET, tarball], options);
    const platen = join(options.cwd, "bin/platen");

    await t.step("holds the bundle, the docs and the notices, and no more", async () => {
      const names = (await succeed("tar", ["-tzf", tarball])).trim().split("\n");
      const wanted = /^package\/((bin|dist\/npm|docs)\/.*|package\.json|[A-Z]+(\.md|\.txt)?)$/;
      assert.deepEqual(names.filter((name) => !wanted.test(name)), []);
      assert(names.includes("package/NOTICES.txt"));
    });

    await t.step(
      "does the main job without install scripts",
      () => doesTheMainJob(platen, options),
    );

    await t.step(
      "has the library, with types",
      () => hasTheLibrary({ env, cwd: join(options.cwd, "lib") }),
    );

    await t.step("passes on the exit status and the name that it is called by", async () => {
      assert.equal((await run(platen, ["no-such-command"], options)).status, 2);
      await succeed(platen, ["link", "links"], options);
      const version = await succeed(join(options.cwd, "links/scanimage"), ["--version"], options);
      assert.match(version, /^scanimage /);
    });

    await t.step("can start itself, as it does to hold libsane", async () => {
      const start = join(options.cwd, "lib/node_modules/platen/dist/npm/start");
      assert.match(await succeed(start, ["--version"], options), /^platen /);
    });

    await t.step("gets the signals that are sent to it", async () => {
      const args = ["serve", "-d", "test", "--port", "0", "--jobs", "1"];
      for (const [signal, code] of [["SIGTERM", 0], ["SIGKILL", 137]]) {
        const child = spawn(platen, args, { ...options, stdin: "null", stderr: "inherit" });
        const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
        const [address] = /http:\S+/.exec((await reader.read()).value);
        await (await fetch(address)).arrayBuffer();
        child.kill(signal);
        assert.equal((await child.status).code, code);
        await assert.rejects(fetch(address), `${signal} left the server running`);
        await reader.cancel();
      }
    });
  });

  await t.step("a git URL installs, does the main job and has the library", async () => {
    const options = workplace("git");
    folder.write("git/package.json", "{}");
    await succeed("npm", ["install", ...QUIET, `git+${pathToFileURL(source)}`], options);
    await doesTheMainJob(join(options.cwd, "node_modules/.bin/platen"), options);
    await hasTheLibrary(options);
  });

  await t.step("the program in the docs does it with mod.ts", async () => {
    const options = workplace("library");
    const page = Deno.readTextFileSync(join(ROOT, "docs/installing.md"));
    const block = (language) => new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "ms").exec(page)[1];
    folder.write("library/deno.json", block("json"));
    folder.write("library/main.js", block("js"));
    assert.match(await succeed(Deno.execPath(), ["run", "-A", "main.js"], options), FIRST_SHEET);
    await assertSearchable(join(options.cwd, "x.pdf"));

    // Reading a PDF is what needs the npm packages.
    Deno.removeSync(folder.join("library/deno.json"));
    folder.write(
      "library/read.js",
      `import { decodeImage, pageText, recognise } from "../platen/mod.ts";
      console.log(pageText(await recognise(await decodeImage(Deno.readFileSync("x.pdf")))));`,
    );
    const flags = ["--unstable-raw-imports", "--node-modules-dir=manual"];
    const text = await succeed(Deno.execPath(), ["run", "-A", ...flags, "read.js"], options);
    assert.match(text, FIRST_SHEET);
  });
});
