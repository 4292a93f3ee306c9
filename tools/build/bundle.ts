/**
 * The program as one flat folder of scripts and assets. Each dynamic import becomes a chunk of its
 * own, so that a run parses only what it uses, and each `*_worker.ts` is an entry point.
 */

import { build, type Plugin } from "esbuild";
import { createHash } from "node:crypto";
import { globSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { Core, graphOf } from "./core.ts";
import { chooser, EDITIONS } from "./editions.ts";

export const ROOT = resolve(import.meta.dirname!, "../..");
const MODELS = join(ROOT, "ocr/model");
const NOT_SHIPPED = ["node_modules", "tests", "tools", "training", "dist"];

/** The scripts of threads, apart from those in the folders `without`. */
export function workersIn(root: string, without: readonly string[] = []): string[] {
  return globSync("**/*_worker.ts", { cwd: root, exclude: [...NOT_SHIPPED, ...without] }).sort();
}

/** What a file that is imported as bytes is called in a bundle. */
export function assetName(path: string, bytes: Uint8Array): string {
  const digest = createHash("sha256").update(bytes).digest("hex");
  // The browser's scripts must not pass for modules of the program.
  return `${digest.slice(0, 8)}-${basename(path).replace(/\.js$/, "$&.bin")}`;
}

/** Bytes stay files beside the scripts, where esbuild would inline them as base64. Models are not read yet. */
function assetsAsFiles(folder: string): Plugin {
  return {
    name: "assets",
    setup(build): void {
      build.onLoad({ filter: /./ }, ({ path, with: attributes }) => {
        if (attributes.type !== "bytes") return;
        const bytes = Deno.readFileSync(path), name = assetName(path, bytes);
        Deno.writeFileSync(join(folder, name), bytes);
        const url = `new URL(${JSON.stringify(`./${name}`)}, import.meta.url)`;
        if (dirname(path) !== MODELS) {
          return { contents: `export default Deno.readFileSync(${url});` };
        }
        const contents = `import { storedFile } from "./stored_file.ts";
          export default storedFile(() => ${url}, ${bytes.length});`;
        return { contents, resolveDir: import.meta.dirname };
      });
    },
  };
}

/** Points workers at their bundles, and puts prelude.ts in front of the entry point. */
function sources(root: string, core: Core): Plugin {
  const prelude = join(import.meta.dirname!, "prelude.ts");
  return {
    name: "sources",
    setup(build): void {
      build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (dirname(path) === import.meta.dirname) return;
        const first = path === join(root, "main.ts") ? `import ${JSON.stringify(prelude)};` : "";
        const text = Deno.readTextFileSync(path)
          .replace(/new URL\(\s*"[./\w]*\/(\w+_worker)\.ts"/g, 'new URL("./$1.js"');
        return { loader: "ts", contents: first + core.rewrite(path, text) };
      });
    },
  };
}

/** Packages import "module" and the like, which outside node_modules need their prefix. */
export const BUILTINS: Plugin = {
  name: "builtins",
  setup(build): void {
    build.onResolve(
      { filter: /^[\w/]+$/ },
      ({ path }) => isBuiltin(path) ? { path: `node:${path}`, external: true } : undefined,
    );
  },
};

/**
 * Before it runs anything, Deno reads every module that it can find, through dynamic imports too.
 * It cannot follow a computed name.
 */
function hideDynamicImports(script: string): string {
  return script.replace(/\bimport\(("\.\/[\w-]+\.js")\)/g, "import(String($1))");
}

/** `entries` maps the names of scripts to their sources. */
async function bundleTogether(
  folder: string,
  root: string,
  entries: Readonly<Record<string, string>>,
  core: Core = new Core(root),
): Promise<void> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: entries,
    outdir: folder,
    write: false,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    mainFields: ["module", "main"],
    minifySyntax: true,
    minifyWhitespace: true,
    // Names are left alone: errors take theirs from their class.
    minifyIdentifiers: false,
    plugins: [assetsAsFiles(folder), core.plugin, sources(root, core), BUILTINS],
  });
  for (const { path, text } of outputFiles) Deno.writeTextFileSync(path, hideDynamicImports(text));
}

/** Fills the folder, in which `main.js` is the entry point. */
export async function bundle(folder: string, root: string = ROOT): Promise<void> {
  Deno.mkdirSync(folder, { recursive: true });
  const editions = root === ROOT ? EDITIONS : [{ name: "whole", callers: [], core: [] }];
  const graph = root === ROOT ? await graphOf(root) : {};
  const workers = workersIn(root, ["library"]);
  await Promise.all([
    ...editions.map(({ name, core }) =>
      bundleTogether(folder, root, { [name]: "main.ts" }, new Core(root, graph, core))
    ),
    ...workers.map((path) => bundleTogether(folder, root, { [basename(path, ".ts")]: path })),
  ]);
  Deno.writeTextFileSync(join(folder, "main.js"), chooser(editions));
}
