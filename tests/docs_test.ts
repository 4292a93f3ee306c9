import assert from "node:assert/strict";
import { existsSync, globSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "./support/platen.ts";
import { run } from "./support/process.ts";
import { scratchFolder } from "./support/scratch.ts";

const PAGES = globSync(["README.md", "docs/*.md"], { cwd: ROOT }).map((name) => ({
  name,
  text: Deno.readTextFileSync(join(ROOT, name)),
}));

for (const { name, text } of PAGES) {
  for (const [index, [, code]] of [...text.matchAll(/^```ts\n(.*?)^```/gms)].entries()) {
    Deno.test(`example ${index + 1} of ${name} runs, and prints what its comments say`, async () => {
      using folder = scratchFolder();
      Deno.symlinkSync(join(ROOT, "fixtures"), folder.join("fixtures"));
      folder.write("dll.conf", "test\n");
      const program = folder.write(
        "example.ts",
        code.replace('"./mod.ts"', `"${pathToFileURL(join(ROOT, "mod.ts"))}"`),
      );
      const options = { cwd: folder.path, env: { SANE_CONFIG_DIR: folder.path, NO_COLOR: "1" } };
      const { status, stdout, stderr } = await run(Deno.execPath(), [
        "run",
        "-A",
        "-c",
        join(ROOT, "deno.json"),
        program,
      ], options);
      assert.equal(status, 0, stderr);
      for (const [, printed] of code.matchAll(/\/\/ => (.*)/g)) {
        assert(stdout.includes(printed), `${printed} is not in ${stdout}`);
      }
    });
  }
}

Deno.test("every link in the docs leads to a file", () => {
  for (const { name, text } of PAGES) {
    for (const [, target] of text.matchAll(/\]\((?!https?:)([^)#]+)/g)) {
      assert(existsSync(join(ROOT, dirname(name), target)), `${name}: ${target}`);
    }
  }
});
