/** What the library's editions for Node and for browsers have in common. */

import type { BuildOptions, Plugin } from "esbuild";
import { join, sep } from "node:path";
import { ROOT } from "../build/bundle.ts";

export const ENTRY_POINTS = { mod: "mod.ts", expect: "library/expect.ts" };

/** The folders that the library does not reach into. */
export const PROGRAM_ONLY = ["cli", "web"];

export const OPTIONS = {
  absWorkingDir: ROOT,
  bundle: true,
  format: "esm",
  mainFields: ["module", "main"],
  minifySyntax: true,
  minifyWhitespace: true,
  // Names are left alone: errors take theirs from their class.
  minifyIdentifiers: false,
} satisfies BuildOptions;

/** The globals that the source takes for granted, and that each edition's host.ts exports. */
const HOST_NAMES = "Deno, Worker, self, navigator, SharedArrayBuffer";

/**
 * Points our own source, and no package's, at library/EDITION/host.ts. `workerAt` gives the
 * expression that takes the place of the URL of a worker's script.
 */
export function hosted(edition: "node" | "browser", workerAt: (name: string) => string): Plugin {
  const folder = join(ROOT, "library", edition), host = JSON.stringify(join(folder, "host.ts"));
  const isBelowHost = (path: string): boolean =>
    path.startsWith(folder + sep) || /[\\/](system_errors|errors|polyfills)\.ts$/.test(path);
  return {
    name: "hosted",
    setup(build): void {
      build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (isBelowHost(path)) return;
        const text = Deno.readTextFileSync(path).replace(
          /new URL\(\s*"[./\w]*\/(\w+_worker)\.ts",\s*import\.meta\.url,?\s*\)/g,
          (_, name) => workerAt(name),
        );
        const imports = `import ${host}; import { ${HOST_NAMES} } from ${host};`;
        return { loader: "ts", contents: imports + text };
      });
    },
  };
}

/** A module whose default export is the first of the two that this runtime can run. */
export function eitherEdition(relaxed: string, plain: string): string {
  return `const relaxed = ${relaxed};
    export default WebAssembly.validate(relaxed) ? relaxed : ${plain};`;
}
