/**
 * The program as one flat folder of scripts and assets. Each dynamic import becomes a chunk of its
 * own, so that a run parses only what it uses, and each `*_worker.ts` is an entry point.
 */

import { build, type Plugin } from "esbuild";
import { createHash } from "node:crypto";
import { globSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, join, resolve } from "node:path";

const ROOT = resolve(import.meta.dirname!, "../..");
const NOT_SHIPPED = ["node_modules", "tests", "tools", "training", "dist"];

/** Bytes stay files beside the scripts, where esbuild would inline them as base64. */
function assetsAsFiles(folder: string): Plugin {
  return {
    name: "assets",
    setup(build): void {
      build.onLoad({ filter: /./ }, ({ path, with: attributes }) => {
        if (attributes.type !== "bytes") return;
        const bytes = Deno.readFileSync(path);
        const digest = createHash("sha256").update(bytes).digest("hex");
        const name = `${digest.slice(0, 8)}-${basename(path)}`;
        Deno.writeFileSync(join(folder, name), bytes);
        const url = `new URL(${JSON.stringify(`./${name}`)}, import.meta.url)`;
        return { contents: `export default Deno.readFileSync(${url});` };
      });
    },
  };
}

const WORKER_URLS: Plugin = {
  name: "workers",
  setup(build): void {
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: "ts",
      contents: Deno.readTextFileSync(path)
        .replace(/new URL\(\s*"[./\w]*\/(\w+_worker)\.ts"/g, 'new URL("./$1.js"'),
    }));
  },
};

/** Puts prelude.ts in front of the entry point. */
const PRELUDE: Plugin = {
  name: "prelude",
  setup(build): void {
    const main = join(build.initialOptions.absWorkingDir!, "main.ts");
    const prelude = JSON.stringify(join(import.meta.dirname!, "prelude.ts"));
    build.onLoad({ filter: /main\.ts$/ }, ({ path }) => {
      if (path !== main) return;
      return { loader: "ts", contents: `import ${prelude};${Deno.readTextFileSync(path)}` };
    });
  },
};

/** Packages import "module" and the like, which outside node_modules need their prefix. */
const BUILTINS: Plugin = {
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

/** Fills the folder, in which `main.js` is the entry point. */
export async function bundle(folder: string, root: string = ROOT): Promise<void> {
  Deno.mkdirSync(folder, { recursive: true });
  const workers = globSync("**/*_worker.ts", { cwd: root, exclude: NOT_SHIPPED }).sort();
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ["main.ts", ...workers],
    entryNames: "[name]",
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
    plugins: [assetsAsFiles(folder), PRELUDE, WORKER_URLS, BUILTINS],
  });
  for (const { path, text } of outputFiles) Deno.writeTextFileSync(path, hideDynamicImports(text));
}
