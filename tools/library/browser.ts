/**
 * The library for browsers, as input for the application's bundler. Bundlers agree on nothing but
 * modules, so each asset is a module of base64, and is as lazy as the module that imports it.
 */

import { build, type BuildOptions, type Plugin } from "esbuild";
import { isBuiltin } from "node:module";
import { basename, join } from "node:path";
import { assetName, ROOT, workersIn } from "../build/bundle.ts";
import { eitherEdition, ENTRY_POINTS, hosted, OPTIONS, PROGRAM_ONLY } from "./common.ts";
import { plainEditionOf } from "./plain_simd.ts";

const HOST = join(ROOT, "library/browser");

/** The first releases with WebAssembly SIMD, module workers and `AbortSignal.any`. */
const TARGET = ["chrome116", "firefox124", "safari17.4"];

/** Every export of this module is a function that says what a browser lacks. */
const UNAVAILABLE = `const { unavailable } = require("./unavailable.ts");
  module.exports = Object.create(new Proxy({}, {
    get: (_, name) => name === "__esModule" || name === "then" ? undefined : unavailable,
  }));`;

const SYSTEM: Plugin = {
  name: "system",
  setup(build): void {
    build.onResolve({ filter: /^node:zlib$/ }, () => ({ path: join(HOST, "zlib.ts") }));
    build.onResolve(
      { filter: /^[\w:/]+$/ },
      ({ path }) => isBuiltin(path) ? { path: "builtin", namespace: "system" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "system" }, () => ({
      contents: UNAVAILABLE,
      resolveDir: HOST,
    }));
    build.onLoad({ filter: /backends.\w+.backend\.ts$/ }, () => ({
      contents: `export { unavailable as list, unavailable as open } from "./unavailable.ts";`,
      resolveDir: HOST,
    }));
  },
};

/** By name. Two that a runtime chooses between are one asset. */
type Assets = Map<string, { readonly bytes: Uint8Array; readonly plain?: Uint8Array }>;

/** `moduleFor` gives the text of a module that exports the named asset. */
function collecting(assets: Assets, moduleFor: (name: string) => string): Plugin {
  return {
    name: "assets",
    setup(build): void {
      build.onLoad({ filter: /./ }, async ({ path, with: attributes }) => {
        if (attributes.type !== "bytes") return;
        const bytes = Deno.readFileSync(path), name = assetName(path, bytes);
        assets.set(name, { bytes, plain: await plainEditionOf(path) });
        return { contents: moduleFor(name), resolveDir: HOST };
      });
    },
  };
}

function options(...plugins: Plugin[]): BuildOptions {
  const sources = hosted("browser", (name) => JSON.stringify(name));
  return {
    ...OPTIONS,
    platform: "browser",
    target: TARGET,
    plugins: [...plugins, SYSTEM, sources],
  };
}

/** One script, which asks its parent for assets. */
async function workerScript(path: string, assets: Assets): Promise<Uint8Array> {
  const fromParent: Plugin = {
    name: "parent",
    setup: (build) =>
      build.onResolve({ filter: /^\.\/assets\.ts$/ }, () => ({
        path: join(HOST, "inside_thread.ts"),
      })),
  };
  const asking = collecting(
    assets,
    (name) => `import { loadAsset } from "./assets.ts"; export default await loadAsset("${name}");`,
  );
  const { outputFiles } = await build({
    ...options(asking, fromParent),
    entryPoints: [path],
    write: false,
  });
  return outputFiles![0].contents;
}

/** Gives `asset:NAME` its contents, and assets.ts its table of what workers may ask for. */
function serving(assets: Assets): Plugin {
  const decoded = (bytes: Uint8Array): string => `fromBase64("${bytes.toBase64()}")`;
  const table = [...assets.keys()].sort().map((name) => `"${name}": () => import("asset:${name}")`);
  return {
    name: "serving",
    setup(build): void {
      build.onResolve({ filter: /^asset:/ }, ({ path }) => ({
        path: path.slice("asset:".length),
        namespace: "asset",
      }));
      build.onLoad({ filter: /./, namespace: "asset" }, ({ path }) => {
        const { bytes, plain } = assets.get(path)!;
        const body = plain
          ? eitherEdition(decoded(bytes), decoded(plain))
          : `export default ${decoded(bytes)};`;
        return { contents: `import { fromBase64 } from "./base64.ts";${body}`, resolveDir: HOST };
      });
      build.onLoad({ filter: /browser.assets\.ts$/ }, ({ path }) => ({
        loader: "ts",
        contents: `${Deno.readTextFileSync(path)}const ASSETS = {${table}};`,
      }));
    },
  };
}

export async function bundleForBrowsers(folder: string): Promise<void> {
  const assets: Assets = new Map();
  // The workers of job/ read and write files.
  for (const path of workersIn(ROOT, [...PROGRAM_ONLY, "job"])) {
    assets.set(basename(path, ".ts"), { bytes: await workerScript(path, assets) });
  }
  const importing = collecting(assets, (name) => `export { default } from "asset:${name}";`);
  await build({
    ...options(serving(assets), importing),
    entryPoints: ENTRY_POINTS,
    outdir: folder,
    splitting: true,
  });
}
