import assert from "node:assert/strict";
import { ROOT, runPlaten } from "../../support/platen.ts";
import { runPeer } from "../../support/process.ts";
import { quietFolder } from "./mock_scanner.ts";

Deno.test("DNS-SD, in a network namespace of its own", async () => {
  const test = [
    Deno.execPath(),
    "test",
    "-A",
    "--no-check",
    `${import.meta.dirname}/isolated_discovery.ts`,
  ];
  const { status, stdout, stderr } = await runPeer("util-linux", "unshare", ["-rn", ...test], {
    cwd: ROOT,
  });
  assert.equal(status, 0, stdout + stderr);
});

Deno.test("with discovery off, only escl.conf is listed and no name is looked up", async () => {
  using folder = quietFolder('usb off\ndevice http://127.0.0.1:1 "Acme Glass 9"\nnonsense\n');
  const { stdout, stderr } = await runPlaten(["scan", "-L"], folder.platen);
  assert.equal(stdout, "device `escl:http://127.0.0.1:1' is a Acme Glass 9 scanner\n");
  assert.match(stderr, /escl.conf: "nonsense" is not understood/);
  const opening = await runPlaten(["scan", "-d", "escl:uuid:1"], folder.platen);
  assert.match(opening.stderr, /turns discovery off/);
});
