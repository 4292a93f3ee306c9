/**
 * Builds the executable; docs/building.md has the options.
 * The bundle is wrapped by `deno compile` where that works, and otherwise in a self-extracting file.
 */

import { stop } from "esbuild";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { causeOf } from "../base/errors.ts";
import { OutputFile } from "../base/files.ts";
import { bundle } from "./build/bundle.ts";
import { compiled } from "./build/compile.ts";
import { HOST, runtimeFor, TARGETS } from "./build/runtime.ts";
import { selfExtracting } from "./build/self_extracting.ts";

const { values } = parseArgs({
  args: Deno.args,
  options: {
    "out": { type: "string" },
    "target": { type: "string", default: HOST },
    "offline": { type: "boolean" },
    "compiled": { type: "boolean" },
    "self-extracting": { type: "boolean" },
  },
});
if (existsSync(".env")) process.loadEnvFile(".env");
const offline = values.offline ?? Boolean(Deno.env.get("PLATEN_OFFLINE"));
const isForeign = values.target !== HOST;
if (isForeign && (!TARGETS.includes(values.target) || values.compiled)) {
  console.error(`--target takes ${TARGETS.join(" or ")}, and makes a self-extracting file`);
  Deno.exit(2);
}

async function wrap(stage: string): Promise<Uint8Array> {
  // A compiled file is kept only once it has been seen to run.
  if (isForeign) return selfExtracting(stage, runtimeFor(values.target, { offline }));
  if (values["self-extracting"]) return selfExtracting(stage);
  try {
    return await compiled(stage, { offline });
  } catch (error) {
    if (values.compiled || Deno.build.os === "windows") throw error;
    console.log(`Making a self-extracting file, because ${causeOf(error)}`);
    return selfExtracting(stage);
  }
}

const target = values.out
  ? resolve(Deno.env.get("INIT_CWD") ?? ".", values.out)
  : isForeign
  ? `dist/platen-${values.target}`
  : `dist/platen${Deno.build.os === "windows" ? ".exe" : ""}`;
const stage = Deno.makeTempDirSync({ prefix: "platen-build-" });
try {
  await bundle(join(stage, "app"));
  const executable = await wrap(stage);
  Deno.mkdirSync(dirname(target), { recursive: true });
  using file = new OutputFile(target);
  file.write(executable);
  file.commit();
  if (Deno.build.os !== "windows") Deno.chmodSync(target, 0o755);
  console.log(`${target}: ${Math.round(executable.length / 1e6)} MB`);
} finally {
  await stop();
  Deno.removeSync(stage, { recursive: true });
}
