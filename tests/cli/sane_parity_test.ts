/** The same command lines through Debian's scanimage and scanadf, and through platen as them. */

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { runPlaten } from "../support/platen.ts";
import { runPeer } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

/** Debian's test backend now and then hangs as it closes, and is then run again. */
const PEER_ATTEMPTS = 4;
const PEER_SECONDS = "5";
const KILLED = 137;

const CASES = {
  scanimage: [
    "-L",
    "-d nosuch",
    "-d test --mode Color --enable-test-options -l 1.5in -A",
    "-d test --test-pic Grid --res 47 --depth 1 -x 39.3 -l 1cm",
    "-d test --test-pic Col --mode col --three-pass --three-pass-order BRG",
    "-d test --test-pic Col --mode col --depth 16 --res 300 -y 30",
    "-d test --test-pic Col --hand-scanner --read-limit --read-limit-size 7",
    "-d test --three-pass",
    "-d test -T",
    "-d test --source Automatic -b --batch-start=9 --batch-increment=3 --batch-print",
    "-d test --source Automatic --batch-count=12",
    "-d test --read-return-value SANE_STATUS_JAMMED -b",
  ],
  scanadf: [
    "-d test --source 'Automatic Document Feeder' --test-pic Grid -x 9999",
    "-d test --mode Color --test-pic Col -r -s 3 -e 4 -o p%02d",
    "-d test -N -e 2 -o same",
  ],
};

/** The descriptions in a listing are our own, and so is one long sample value. */
const withoutProse = (text) =>
  text.replace(/^( {8}| {4}--string-constraint-string-list).*\n/gm, "");

/** Listing the differences between two pictures would take minutes. */
const digest = (bytes) => createHash("sha1").update(bytes).digest("hex");

async function observe(line, run) {
  using folder = scratchFolder();
  const { status, stdout, bytes, stderr } = await run(
    line.match(/'.*?'|\S+/g).map((word) => word.replaceAll("'", "")),
    folder.path,
  );
  const files = folder.list().map((name) =>
    `${name} ${digest(Deno.readFileSync(folder.join(name)))}`
  );
  return { status, stderr, files, output: line.endsWith("-A") ? withoutProse(stdout) : bytes };
}

for (const [tool, lines] of Object.entries(CASES)) {
  for (const line of lines) {
    Deno.test(`${tool} ${line}`, async () => {
      using config = scratchFolder();
      config.write("dll.conf", "test\n");
      config.write("test.conf", Deno.readFileSync("/etc/sane.d/test.conf"));
      const env = { SANE_CONFIG_DIR: config.path, LC_ALL: "C" };
      const peer = (args, cwd) =>
        runPeer("coreutils", "timeout", ["-sKILL", PEER_SECONDS, tool, ...args], { cwd, env });
      let want = await observe(line, peer);
      for (let attempt = 1; want.status === KILLED && attempt < PEER_ATTEMPTS; attempt++) {
        want = await observe(line, peer);
      }
      const got = await observe(line, (args, cwd) => runPlaten(args, { alias: tool, cwd, env }));
      assert.notEqual(want.status, KILLED);
      assert.deepEqual(got, want);
    });
  }
}
