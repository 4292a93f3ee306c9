/**
 * Fills dist/npm with the program that bin/platen runs, and with the library. npm calls this before
 * it packs, also for a git URL. The package holds bundles and not the source, as Deno runs no
 * TypeScript under node_modules. An argument names another folder.
 */

import { stop } from "esbuild";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "./build/bundle.ts";
import { bundleForBrowsers } from "./library/browser.ts";
import { bundleForNode } from "./library/node.ts";
import { writeTypes } from "./library/types.ts";
import places from "./build/npm_places.sh" with { type: "text" };
import { startScript } from "./build/start_script.ts";

const FOLDER = Deno.args[0] ?? join(import.meta.dirname!, "../dist/npm");

for (const part of ["app", "node", "browser", "types"]) {
  rmSync(join(FOLDER, part), { recursive: true, force: true });
}
try {
  await bundle(join(FOLDER, "app"));
  await Promise.all([
    bundleForNode(join(FOLDER, "node")),
    bundleForBrowsers(join(FOLDER, "browser")),
    writeTypes(join(FOLDER, "types")),
  ]);
} finally {
  await stop();
}
Deno.writeTextFileSync(join(FOLDER, "start"), startScript(places), { mode: 0o755 });
