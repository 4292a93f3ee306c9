import assert from "node:assert/strict";
import { runPlaten } from "../../support/platen.ts";
import { runInNamespace } from "../discovery/isolating.ts";
import { quietFolder } from "./mock_scanner.ts";

Deno.test("DNS-SD, in a network namespace of its own", () =>
  runInNamespace(`${import.meta.dirname}/isolated_discovery.ts`));

Deno.test("with discovery off, only escl.conf is listed and no name is looked up", async () => {
  using folder = quietFolder('usb off\ndevice http://127.0.0.1:1 "Acme Glass 9"\nnonsense\n');
  const { stdout, stderr } = await runPlaten(["scan", "-L"], folder.platen);
  assert.equal(stdout, "device `escl:http://127.0.0.1:1' is a Acme Glass 9 scanner\n");
  assert.match(stderr, /escl.conf: "nonsense" is not understood/);
  const opening = await runPlaten(["scan", "-d", "escl:uuid:1"], folder.platen);
  assert.match(opening.stderr, /turns discovery off/);
});
