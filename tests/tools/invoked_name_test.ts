import assert from "node:assert/strict";
import { ROOT } from "../support/platen.ts";
import { run } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";

Deno.test("with no launcher, as when compiled, the name is that of the link", async () => {
  using folder = scratchFolder();
  Deno.symlinkSync(Deno.execPath(), folder.join("scanimage"));
  const program = folder.write(
    "name.js",
    `import { invokedName } from ${JSON.stringify(`${ROOT}/cli/invoked_name.ts`)};
    if (Deno.build.os === "linux") {
      Object.defineProperty(globalThis, "process", { get() { throw new Error("too slow"); } });
    }
    console.log(invokedName());`,
  );
  const { stdout, stderr } = await run(folder.join("scanimage"), ["run", "-A", program]);
  assert.equal(stdout, "scanimage\n", stderr);
});
