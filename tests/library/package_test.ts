/** The npm package's library, in a project with real bundlers and test runners from the registry. */

import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import * as platen from "../../mod.ts";
import { mockScanner, png } from "../backends/escl/mock_scanner.ts";
import { startSaned } from "../backends/sane/peers.ts";
import { drawPage, magick, succeed } from "../support/pages.ts";
import { ROOT } from "../support/platen.ts";
import { scratchFolder } from "../support/scratch.ts";
import { browserOptions, launchBrowser } from "../web/page/browser.ts";
import { rounded } from "./consumer/rounded.js";
import { inBrowser } from "./in_browser.ts";

const RUSSIAN = "Ваш заказ принят и будет доставлен завтра";
const SHEET = join(ROOT, "fixtures/stack/1.png");

/** What the other runtimes must agree with. Leaves a picture of each format in the folder. */
async function seenByDeno(folder) {
  const sums = {};
  for (
    const format of [
      "png",
      "jpg",
      "tif",
      "gif",
      "bmp",
      "webp",
      "avif",
      "jxl",
      "pgm.gz",
      "pdf",
      "eps",
    ]
  ) {
    const name = `picture.${format}`;
    if (format === "pdf" || format === "eps") {
      const device = format === "pdf" ? "pdfwrite" : "eps2write";
      const program = "<</PageSize[99 40]>>setpagedevice 9 9 50 20 rectfill showpage";
      await succeed("ghostscript", "gs", [
        `-sDEVICE=${device}`,
        "-o",
        folder.join(name),
        "-c",
        program,
      ]);
    } else if (format === "avif") {
      await succeed("libavif-bin", "avifenc", [
        "-s",
        "10",
        folder.join("picture.png"),
        folder.join(name),
      ]);
    } else if (format === "jxl") {
      await succeed("libjxl-tools", "cjxl", [folder.join("picture.png"), folder.join(name)]);
    } else await magick(SHEET, "-resize", "200x", folder.join(name));
    const { data } = await platen.decodeImage(Deno.readFileSync(folder.join(name)));
    sums[name] = data.reduce((a, b) => a + b, 0);
  }
  const page = await platen.recognise(SHEET);
  await drawPage(folder.join("russian.png"), [RUSSIAN]);
  return rounded({ names: Object.keys(platen), page, sums, russian: `${RUSSIAN}\n` });
}

Deno.test("the package's library", async (t) => {
  using folder = scratchFolder();
  cpSync(join(import.meta.dirname, "consumer"), folder.path, { recursive: true });
  Deno.symlinkSync(join(ROOT, "fixtures"), folder.join("fixtures"));
  folder.write("dll.conf", "test\n");
  const env = { SANE_CONFIG_DIR: folder.path, XDG_STATE_HOME: folder.join("state"), NO_COLOR: "1" };
  const run = (program, args, more) =>
    succeed("nodejs", program, args, { cwd: folder.path, env: { ...env, ...more } });
  const tool = (name) =>
    [folder.path, ROOT].map((at) => join(at, "node_modules/.bin", name)).find(existsSync);

  await run("npm", ["ci", "--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund"]);
  const home = folder.join("node_modules/platen");
  cpSync(join(ROOT, "package.json"), join(home, "package.json"));
  await succeed("", Deno.execPath(), ["run", "-A", "tools/package.ts", `${home}/dist/npm`], {
    cwd: ROOT,
  });
  const expected = await seenByDeno(folder);
  folder.write("from_deno.json", JSON.stringify(expected));

  await t.step("works in Node", async () => {
    await using saned = await startSaned();
    await using escl = mockScanner({ documents: [await png()] });
    const names = [`net:${saned.host}:test:0`, `escl:${escl.url}`];
    await run("node", ["--test", "in_node.spec.js"], { NETWORK_DEVICES: names.join(" ") });
  });

  await t.step("finds in Node a stand-in for each part of Deno that it uses", async () => {
    const scripts = folder.list("node_modules/platen/dist/npm/node").filter((name) =>
      name.endsWith(".js")
    )
      .map((name) => ({ name, text: Deno.readTextFileSync(join(home, "dist/npm/node", name)) }));
    const host = scripts.find(({ text }) => text.includes("availableParallelism")).name;
    const used = scripts.flatMap(({ text }) => text.match(/(?<=\bDeno\d*\.)(errors\.)?\w+/g) ?? []);
    const { stdout } = await run("node", [
      "--input-type=module",
      "-e",
      `
      const exported = await import("${home}/dist/npm/node/${host}");
      const host = Object.values(exported).find((one) => one?.FsFile);
      const lacks = (path) => !path.split(".").reduce((at, key) => at[key], host);
      console.log(${JSON.stringify([...new Set(used)])}.filter(lacks).join(" "))`,
    ]);
    // These come only after `dlopen`, or on the way to a child process that Command refuses;
    // core-js asks the real global for its version.
    assert.equal(stdout.replace(/\b(Unsafe\w+|execPath|version)/g, "").trim(), "");
  });

  await t.step("works in Deno, which keeps its FFI", async () => {
    folder.write(
      "in_deno.js",
      `import { openDevice, pageText, recognise } from "platen";
      console.log(pageText(await recognise("${SHEET}")));
      await (await openDevice("sane:test:0")).close();`,
    );
    Deno.symlinkSync(join(ROOT, "node_modules/deno"), folder.join("node_modules/deno"));
    const cache = { XDG_CACHE_HOME: folder.join("cache") };
    assert.match(
      (await run(Deno.execPath(), ["run", "-A", "in_deno.js"], cache)).stdout,
      /warehouse/,
    );
  });

  await t.step("has types that pass tsc --strict, with the DOM's or with Node's", async () => {
    const flags = ["--strict", "--noEmit", "--module", "nodenext", "--types", "node"];
    await run(tool("tsc"), [...flags, "--skipLibCheck", "typed.ts"]);
    folder.write("bare.ts", `export * from "platen"; export * from "platen/expect";`);
    await run(tool("tsc"), [...flags, "--lib", "es2022", "bare.ts"]);
  });

  await t.step(
    "gives Vitest toShowText",
    () => run(tool("vitest"), ["run", "--testTimeout=60000", "picture.spec.js"]),
  );

  await t.step(
    "gives Playwright toShowText",
    () => run(tool("playwright"), ["test"], { BROWSER: JSON.stringify(browserOptions()) }),
  );

  await using browser = await launchBrowser();

  await t.step("works in a browser through esbuild, without isolation", async () => {
    const flags = ["--bundle", "--splitting", "--format=esm", "--outdir=esbuild"];
    await run(tool("esbuild"), ["app.js", ...flags]);
    cpSync(folder.join("index.html"), folder.join("esbuild/index.html"));
    await inBrowser(browser, folder, "esbuild", { expected, isIsolated: false });
  });

  await t.step("works in a browser through Vite, with isolation", async () => {
    await run(tool("vite"), ["build", "--outDir", "vite"]);
    await inBrowser(browser, folder, "vite", { expected, isIsolated: true });
  });
});
