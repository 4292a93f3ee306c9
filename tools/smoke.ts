/**
 * Tries an executable from an empty folder: `deno run -A tools/smoke.ts PATH`. It needs no other
 * program, so that it can run wherever platen is built, and it reaches each kind of thing that a
 * build can lose: chunks, workers, the model, WebAssembly, the web page and the invoked name.
 */

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join, resolve } from "node:path";
import { VERSION } from "../base/version.ts";

const FIXTURES = join(import.meta.dirname!, "../fixtures");
const SUFFIX = Deno.build.os === "windows" ? ".exe" : "";
const FIRST_SHEET = /left the warehouse/;
const TIME_LIMIT_MS = 300_000;

if (Deno.args.length !== 1) {
  console.error("Usage: deno run -A tools/smoke.ts EXECUTABLE");
  Deno.exit(2);
}
const executable = resolve(Deno.args[0]);
const scratch = Deno.makeTempDirSync({ prefix: "platen-smoke-" });

function command(args: string[], program = executable): Deno.Command {
  // An empty SANE configuration keeps discovery off the network.
  const env = { SANE_CONFIG_DIR: scratch, XDG_STATE_HOME: join(scratch, "state"), NO_COLOR: "1" };
  const streams = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
  const signal = AbortSignal.timeout(TIME_LIMIT_MS);
  return new Deno.Command(program, { args, cwd: scratch, env, signal, ...streams });
}

async function output(args: string[], { status = 0, program = executable } = {}): Promise<string> {
  const { code, stdout, stderr } = await command(args, program).output();
  assert.equal(code, status, `exit status ${code}: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

const CHECKS: Record<string, () => Promise<void>> = {
  async "prints its version"() {
    assert.equal((await output(["--version"])).trim(), `platen ${VERSION}`);
  },
  async "prints the notices"() {
    assert.match(await output(["--licenses"]), /PDFium Authors/);
  },
  async "reads a page"() {
    assert.match(await output(["ocr", "stack/1.png"]), FIRST_SHEET);
  },
  async "fails a check that does not hold"() {
    await output(["ocr", "stack/1.png", "--expect", "no such words"], { status: 1 });
  },
  async "scans a stack to a searchable PDF"() {
    await output(["adf", "-d", "file:stack", "--ocr", "-o", "x.pdf"]);
    const pdf = new TextDecoder("latin1").decode(Deno.readFileSync(join(scratch, "x.pdf")));
    assert.match(pdf, /\/Count 3\b/);
    assert.match(pdf, /\/ToUnicode/);
  },
  async "reads that PDF"() {
    assert.match(await output(["ocr", "x.pdf"]), FIRST_SHEET);
  },
  async "serves its page, and OCR"() {
    const child = command(["serve", "-d", "test", "-p", "0", "-j", "1", "--state", "s"]).spawn();
    try {
      const { value } = await child.stdout.getReader().read();
      const address = new TextDecoder().decode(value).trim();
      assert.match(await (await fetch(address)).text(), /<html/);
      const request = { method: "POST", body: Deno.readFileSync(join(scratch, "stack/1.png")) };
      assert.match(await (await fetch(new URL("/ocr", address), request)).text(), FIRST_SHEET);
    } finally {
      child.kill();
      await child.status;
    }
  },
  async "answers to the name of a link"() {
    await output(["link", "links"]);
    const program = join(scratch, "links", `scanimage${SUFFIX}`);
    assert.match(await output(["--version"], { program }), /^scanimage /);
  },
};

try {
  cpSync(join(FIXTURES, "stack"), join(scratch, "stack"), { recursive: true });
  Deno.writeTextFileSync(join(scratch, "dll.conf"), "");
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      await check();
      console.log(`ok      ${name}`);
    } catch (error) {
      console.log(`FAILED  ${name}: ${error instanceof Error ? error.message : error}`);
      Deno.exitCode = 1;
    }
  }
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
