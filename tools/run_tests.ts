/**
 * Runs the tests against a freshly built executable, or the one that PLATEN_EXECUTABLE names.
 * Arguments go to `deno test`, so paths and `--filter` narrow the run.
 */

import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { ensurePackages, readPackageList } from "./debian_packages.ts";

const SUMMARY = /^(?:ok|FAILED) \| (\d+) passed.*? \| (\d+) failed(?:.*? \| (\d+) ignored)?/gm;

async function build(path: string): Promise<boolean> {
  const args = ["run", "-A", "tools/build.ts", "--offline", "--out", path];
  return (await new Deno.Command(Deno.execPath(), { args }).spawn().status).success;
}

async function runTests(env: Record<string, string>): Promise<number> {
  const args = ["test", "-A", "--no-check", ...Deno.args];
  const child = new Deno.Command(Deno.execPath(), { args, env, stdin: "null", stdout: "piped" })
    .spawn();
  const [shown, kept] = child.stdout.tee();
  const [report] = await Promise.all([
    new Response(kept).text(),
    shown.pipeTo(Deno.stdout.writable, { preventClose: true }),
  ]);
  const { success } = await child.status;
  const summary = [...stripVTControlCharacters(report).matchAll(SUMMARY)].at(-1);
  if (!summary) return 1;
  const [, passed, failed, skipped] = summary;
  console.log(`${passed} passed, ${failed} failed${skipped ? `, ${skipped} skipped` : ""}`);
  return success ? 0 : 1;
}

async function main(scratch: string): Promise<number> {
  if (!ensurePackages(readPackageList("tests/debian-packages.txt"))) return 1;
  const given = Deno.env.get("PLATEN_EXECUTABLE");
  const executable = given ?? join(scratch, "platen");
  if (!given && !await build(executable)) return 1;
  // SANE's default configuration looks for scanners on the network.
  Deno.mkdirSync(join(scratch, "sane.d"));
  Deno.writeTextFileSync(join(scratch, "sane.d/dll.conf"), "test\n");
  return await runTests({
    PLATEN_EXECUTABLE: executable,
    SANE_CONFIG_DIR: join(scratch, "sane.d"),
    XDG_CACHE_HOME: join(scratch, "cache"),
  });
}

const scratch = Deno.makeTempDirSync({ prefix: "platen-tests-" });
try {
  Deno.exitCode = await main(scratch);
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
