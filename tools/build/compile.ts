/** Wraps a bundle with `deno compile`, which needs a runtime that does not come with Deno. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { VERSION } from "../../base/version.ts";

const OUTPUT = Deno.build.os === "windows" ? "platen.exe" : "platen";

/** Those of start.sh, but for --no-lazy, which serves a code cache. */
const V8_FLAGS = [
  "--no-parallel-scavenge",
  "--max-semi-space-size=4",
  "--wasm-tiering-budget=2000000",
  "--no-wasm-loop-unrolling",
  "--invocation-count-for-maglev=1500",
  "--invocation-count-for-turbofan=50000",
  "--invocation-count-for-osr=20000",
];

/** To be run in the folder that holds the bundle in `app/`. */
export const COMPILE_ARGUMENTS: readonly string[] = [
  ...["compile", "-A", "--no-check", "--no-config", "--no-lock", "--no-npm", "--no-remote"],
  `--v8-flags=${V8_FLAGS.join(",")}`,
  ...["--include", "app", "--output", OUTPUT, "app/main.js"],
];

/** A firewall that drops packets would otherwise hold the build for good. */
const TIME_LIMIT_MS = 300_000;

async function run(program: string, args: readonly string[], cwd?: string): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(program, {
    args: [...args],
    cwd,
    env: { NO_COLOR: "1" },
    signal: AbortSignal.timeout(TIME_LIMIT_MS),
  }).output();
  if (success) return new TextDecoder().decode(stdout).trim();
  const reason = /^error: (.*)/ms.exec(new TextDecoder().decode(stderr))?.[1].trim();
  throw new Error(`${program} ${args[0]} failed: ${reason ?? "it gave no reason"}`);
}

async function isRuntimeAtHand(): Promise<boolean> {
  if (Deno.env.get("DENORT_BIN")) return true;
  const { denoDir } = JSON.parse(await run(Deno.execPath(), ["info", "--json"]));
  const archive = `dl/release/v${Deno.version.deno}/denort-${Deno.build.target}.zip`;
  return existsSync(join(denoDir, archive));
}

/** `stage` holds the bundle in `app/`. Throws, with the reason, unless the result runs. */
export async function compiled(
  stage: string,
  { offline }: { readonly offline: boolean },
): Promise<Uint8Array> {
  if (offline && !await isRuntimeAtHand()) {
    throw new Error("the runtime for deno compile is not at hand, and may not be downloaded");
  }
  await run(Deno.execPath(), COMPILE_ARGUMENTS, stage);
  const output = join(stage, OUTPUT);
  if (await run(output, ["--version"]) !== `platen ${VERSION}`) {
    throw new Error("what deno compile made does not run platen");
  }
  return Deno.readFileSync(output);
}
