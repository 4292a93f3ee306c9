/**
 * Fills dist/npm, which bin/platen runs. npm calls this before it packs, also for a git URL. The
 * package holds the bundle and not the source, as Deno runs no TypeScript under node_modules.
 */

import { stop } from "esbuild";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "./build/bundle.ts";
import places from "./build/npm_places.sh" with { type: "text" };
import start from "./build/start.sh" with { type: "text" };

const FOLDER = join(import.meta.dirname!, "../dist/npm");

/** The line of start.sh that says where Deno and its cache are in the self-extracting file. */
const PLACES = /^platen_deno=.*\n/m;

rmSync(FOLDER, { recursive: true, force: true });
try {
  await bundle(join(FOLDER, "app"));
} finally {
  await stop();
}
Deno.writeTextFileSync(join(FOLDER, "start"), start.replace(PLACES, () => places), { mode: 0o755 });
