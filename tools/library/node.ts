/** The library for Node. It has no top-level `await`, so that `require` can load it. */

import { build, type Plugin } from "esbuild";
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { assetName, BUILTINS, ROOT, workersIn } from "../build/bundle.ts";
import { eitherEdition, ENTRY_POINTS, hosted, OPTIONS, PROGRAM_ONLY } from "./common.ts";
import { plainEditionOf } from "./plain_simd.ts";

/** An asset that the program's bundle, in the folder beside, already has is read from there. */
function assetsAsFiles(folder: string): Plugin {
  const reading = (path: string, bytes: Uint8Array): string => {
    const name = assetName(path, bytes), isShared = existsSync(join(folder, "../app", name));
    if (!isShared) Deno.writeFileSync(join(folder, name), bytes);
    const url = JSON.stringify(`${isShared ? "../app" : "."}/${name}`);
    return `Deno.readFileSync(new URL(${url}, import.meta.url))`;
  };
  return {
    name: "assets",
    setup(build): void {
      build.onLoad({ filter: /./ }, async ({ path, with: attributes }) => {
        if (attributes.type !== "bytes") return;
        const bytes = reading(path, Deno.readFileSync(path)), plain = await plainEditionOf(path);
        const body = plain
          ? eitherEdition(bytes, reading(path, plain))
          : `export default ${bytes};`;
        return {
          contents: `import { Deno } from "./library/node/host.ts";${body}`,
          resolveDir: ROOT,
        };
      });
    },
  };
}

export async function bundleForNode(folder: string): Promise<void> {
  Deno.mkdirSync(folder, { recursive: true });
  const workers = workersIn(ROOT, PROGRAM_ONLY).map((path) => [basename(path, ".ts"), path]);
  await build({
    ...OPTIONS,
    entryPoints: { ...ENTRY_POINTS, ...Object.fromEntries(workers) },
    outdir: folder,
    splitting: true,
    platform: "node",
    target: "node20",
    plugins: [
      assetsAsFiles(folder),
      hosted("node", (name) => `new URL("./${name}.js", import.meta.url)`),
      BUILTINS,
    ],
  });
}
