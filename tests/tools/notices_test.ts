import assert from "node:assert/strict";
import { noticesFor } from "../../tools/notices.ts";
import { EMBEDDED } from "../../tools/notices/embedded.ts";
import { bundledPackages, runtimePackage } from "../../tools/notices/packages.ts";
import { ROOT, runPlaten } from "../support/platen.ts";

const PERMISSIVE = [
  ...["0BSD", "Apache-2.0", "Apache-2.0 WITH LLVM-exception", "BSD-2-Clause", "BSD-3-Clause"],
  ...["FTL", "IJG", "ISC", "libpng-2.0", "LicenseRef-AGG-2.3", "MIT", "Unicode-3.0", "Zlib"],
];

Deno.test("the notices", async (t) => {
  const bundled = await bundledPackages(), shipped = [...bundled, runtimePackage()];
  const notices = Deno.readTextFileSync(`${ROOT}/NOTICES.txt`);

  await t.step("are up to date", () => {
    assert(notices === noticesFor(shipped), "run: deno task notices");
  });

  await t.step("cover packages that only other packages import", () => {
    assert.match(notices, /^fflate \S+ \(MIT\)$/m);
  });

  await t.step("list the parts of each package that has a binary or no licence file", () => {
    for (const { name, texts, hasBinary } of shipped) {
      assert(EMBEDDED[name] || (texts.length > 0 && !hasBinary), `embedded.ts lacks ${name}`);
    }
  });

  await t.step("list those parts for the versions that are shipped", () => {
    for (const [name, { version }] of Object.entries(EMBEDDED)) {
      assert.equal(shipped.find((one) => one.name === name)?.version, version, name);
    }
  });

  await t.step("show only permissive licences in the bundle", () => {
    for (const one of bundled) {
      for (const { name, licence } of [one, ...EMBEDDED[one.name]?.parts ?? []]) {
        assert(PERMISSIVE.includes(licence), `${name} is under ${licence}`);
      }
      for (const text of one.texts) assert.doesNotMatch(text, /General Public License/i, one.name);
    }
  });

  await t.step("are what platen --licenses prints", async () => {
    const { status, stdout } = await runPlaten(["--licenses"]);
    assert.equal(status, 0);
    assert(stdout === notices);
  });
});
