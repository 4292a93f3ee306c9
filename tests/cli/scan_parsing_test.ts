import assert from "node:assert/strict";
import fc from "fast-check";
import { UsageError } from "../../base/errors.ts";
import { parseOwnFlags, parseStrictly } from "../../cli/device/command_line.ts";
import { storedCredentials } from "../../cli/device/credentials.ts";
import { NamePattern } from "../../job/output/name_pattern.ts";
import { parseValue } from "../../cli/device/option_values.ts";
import { SPEC } from "../../cli/scan/spec.ts";

const SEEDED = { seed: 1, numRuns: 500 };
const TABLE = { type: "int", unit: "none", length: 10 };
const words = (...units) => fc.string({ unit: fc.constantFrom(...units) });

function resultOrRefusal(parse) {
  try {
    return parse();
  } catch (error) {
    assert.ok(error instanceof UsageError, error);
  }
}

Deno.test("vectors take positions and ramps", () => {
  assert.deepEqual(parseValue(TABLE, "[0]3-[9]12"), [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  assert.deepEqual(parseValue(TABLE, "[0]3-[2]3-[6]7,[7]10-[9]6"), [3, 3, 3, 4, 5, 6, 7, 10, 8, 6]);
  assert.deepEqual(parseValue(TABLE, "-1,[8]2,3"), [-1, 0, 0, 0, 0, 0, 0, 0, 2, 3]);
  assert.throws(() => parseValue(TABLE, "[10]1", "--t"), /index 10 out of range \[0..9\]/);
});

Deno.test("lengths take units", () => {
  const length = (text) => parseValue({ type: "fixed", unit: "mm", length: 1 }, text);
  assert.deepEqual(["2.5cm", "5in", '5"', "7mm", "1e1"].map(length), [25, 127, 127, 7, 10]);
  assert.throws(() => length("3dpi"), UsageError);
});

Deno.test("any text is a whole vector of integers or a usage error", () => {
  fc.assert(
    fc.property(words(..."[]-,.0159e "), (text) => {
      const vector = resultOrRefusal(() => parseValue(TABLE, text, "--t"));
      return !vector || (vector.length === 10 && vector.every(Number.isInteger));
    }),
    SEEDED,
  );
});

Deno.test("flags are bundled, abbreviated and attached as getopt has it", () => {
  const line = "-vvp --dev=a -ob.png -b --res 75 --brightness -10 --time 5 -l -3";
  const flags = parseOwnFlags(SPEC.flags, line.split(" "));
  assert.deepEqual(
    ["verbose", "progress", "device-name", "output-file", "batch", "timeout"].map((n) =>
      flags.all(n)
    ),
    [["", ""], [""], ["a"], ["b.png"], [""], []],
  );
  assert.throws(() => parseStrictly(SPEC.flags, ["--batch-"], "scan"), /ambiguous/);
  assert.throws(() => parseOwnFlags(SPEC.flags, ["-d"]), /requires an argument/);
});

Deno.test("any command line is understood or a usage error", () => {
  const lines = fc.array(words("-", "--", "=", "b", "d", "v", "batch", "\n"), { maxLength: 4 });
  fc.assert(
    fc.property(lines, (args) => {
      const found = resultOrRefusal(() => parseStrictly(SPEC.flags, args, "scan")) ?? [];
      return found.every(({ flag, value }) => flag.value || value === undefined);
    }),
    SEEDED,
  );
});

Deno.test("page numbers are formatted as printf formats them", async () => {
  for (const text of ["p%d", "%04d.x", "100%%-%3i", "%-4d|", "%+05d", "%.3d", "%02X", "$&%o"]) {
    for (const page of /[Xo]/.test(text) ? [0, 171] : [0, 171, -7]) {
      const { stdout } = await new Deno.Command("printf", { args: [text, `${page}`] }).output();
      assert.equal(new NamePattern(text).nameOf(page), new TextDecoder().decode(stdout));
    }
  }
  for (const text of ["%s", "%d-%d", "%n", "50%"]) {
    assert.throws(() => new NamePattern(text), UsageError);
  }
});

Deno.test("passwords are only taken from a private file", async () => {
  const path = await Deno.makeTempFile(), warnings = [];
  const find = (resource) => storedCredentials(path, resource, { warn: (w) => warnings.push(w) });
  try {
    await Deno.writeTextFile(path, "a:b:other\nuser:secret:net:host:test\n");
    assert.deepEqual(await find("net:host:test"), { user: "user", password: "secret" });
    assert.equal(await find("test"), undefined);
    await Deno.chmod(path, 0o640);
    assert.equal(await find("other"), undefined);
    assert.match(warnings.join(), /chmod 600/);
  } finally {
    await Deno.remove(path);
  }
});
