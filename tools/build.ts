/**
 * Builds the executable: `deno task build [--out PATH] [--compile]`. With `--compile` or DENORT_BIN
 * the bundle is wrapped by `deno compile`; otherwise, or if that fails, in a self-extracting file.
 */

import { stop } from "esbuild";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { OutputFile } from "../base/files.ts";
import { VERSION } from "../base/version.ts";
import { bundle } from "./build/bundle.ts";
import { selfExtracting } from "./build/self_extracting.ts";

/** Undefined unless the result runs. */
function compiled(stage: string): Uint8Array | undefined {
  const output = join(stage, Deno.build.os === "windows" ? "platen.exe" : "platen");
  const args = ["compile", "-A", "--no-check", "--no-config", "--include", "app", "-o", output];
  const compiler = new Deno.Command(Deno.execPath(), {
    args: [...args, "app/main.js"],
    cwd: stage,
    stderr: "inherit",
  });
  if (!compiler.outputSync().success) return;
  const { stdout } = new Deno.Command(output, { args: ["--version"] }).outputSync();
  if (new TextDecoder().decode(stdout).trim() === `platen ${VERSION}`) {
    return Deno.readFileSync(output);
  }
}

const { values } = parseArgs({
  args: Deno.args,
  options: { out: { type: "string" }, compile: { type: "boolean" } },
});
const target = values.out ? resolve(Deno.env.get("INIT_CWD") ?? ".", values.out) : "dist/platen";
const stage = Deno.makeTempDirSync({ prefix: "platen-build-" });
try {
  await bundle(join(stage, "app"));
  let executable = values.compile || Deno.env.has("DENORT_BIN") ? compiled(stage) : undefined;
  if (!executable) {
    console.log("No working runtime for deno compile is at hand; making a self-extracting file.");
    executable = selfExtracting(stage);
  }
  Deno.mkdirSync(dirname(target), { recursive: true });
  using file = new OutputFile(target);
  file.write(executable);
  file.commit();
  Deno.chmodSync(target, 0o755);
  console.log(`${target}: ${Math.round(executable.length / 1e6)} MB`);
} finally {
  await stop();
  Deno.removeSync(stage, { recursive: true });
}
