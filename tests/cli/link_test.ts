import assert from "node:assert/strict";
import { ROOT } from "../support/platen.ts";
import { run } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

Deno.test("links run as the old tools, and nothing is overwritten", async () => {
  using folder = scratchFolder();
  const launcher = folder.write(
    "platen",
    '#!/bin/sh\nPLATEN_ARGV0=$0 exec "$DENO" run -A -c "$ROOT/deno.json" "$ROOT/main.ts" "$@"\n',
  );
  Deno.chmodSync(launcher, 0o755);
  const options = { env: { DENO: Deno.execPath(), ROOT } };
  const link = (...names) => run(launcher, ["link", folder.join("bin"), ...names], options);

  const taken = folder.write("bin/scanadf", "mine");
  const { status, stderr } = await link();
  assert.deepEqual([status, Deno.readTextFileSync(taken)], [4, "mine"]);
  assert.match(stderr, /scanadf exists and is left as it is\n$/);
  assert.match((await run(folder.join("bin/scanimage"), ["-V"], options)).stdout, /^scanimage /);

  Deno.removeSync(taken);
  assert.equal((await link()).status, 0);
  assert.equal(Deno.readLinkSync(taken), launcher);
  assert.deepEqual(folder.list("bin"), ["gocr", "rawtoppm", "scanadf", "scanimage"]);

  Deno.removeSync(taken);
  assert.equal((await link("tesseract", "tessaract")).status, 2);
  assert.equal((await link("tesseract")).status, 0);
  assert.deepEqual(folder.list("bin"), ["gocr", "rawtoppm", "scanimage", "tesseract"]);
  assert.match((await run(folder.join("bin/tesseract"), ["-v"], options)).stdout, /^tesseract 5/);
});
