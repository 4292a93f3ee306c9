import assert from "node:assert/strict";
import fc from "fast-check";
import { UsageError } from "../../base/errors.ts";
import { COMMANDS } from "../../cli/commands.ts";
import { formatHelp, parseArguments } from "../../cli/flags.ts";

const SPEC = {
  name: "copy",
  usage: ["[OPTION...] FILE...", "--list"],
  description: "Copies files.",
  flags: [
    { name: "output", short: "o", value: "FILE", help: "where to write" },
    { name: "count", value: "N", help: "how many" },
    { name: "list", short: "l", help: "only list" },
  ],
  examples: [["platen copy a -o b", "copies a to b"]],
};

const parse = (...args) => parseArguments(SPEC, args);

function assertRefused(action, message) {
  assert.throws(action, (error) => {
    assert(error instanceof UsageError);
    assert.equal(error.message, message);
    return true;
  });
}

Deno.test("any value arrives unchanged, in each of the four spellings", () => {
  const value = fc.oneof(fc.string({ unit: "binary", minLength: 1 }), fc.constantFrom("--", "-l"));
  fc.assert(
    fc.property(value, (text) => {
      for (const args of [["--output", text], [`--output=${text}`], ["-o", text], [`-o${text}`]]) {
        const parsed = parse("before", ...args, "after");
        assert.deepEqual(parsed.all("output"), [text]);
        assert.deepEqual(parsed.operands, ["before", "after"]);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("any command line is parsed or refused as bad usage", () => {
  const word = fc.oneof(fc.string(), fc.constantFrom("-", "--", "-o", "-l", "--=", "--count="));
  fc.assert(
    fc.property(fc.array(word), (args) => {
      try {
        assert(parse(...args).operands.every((operand) => args.includes(operand)));
      } catch (error) {
        assert(error instanceof UsageError, error);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("a lone dash, an empty word and all after -- are operands", () => {
  const parsed = parse("-", "", "--", "-l", "--");
  assert.deepEqual(parsed.operands, ["-", "", "-l", "--"]);
  assert(!parsed.has("list"));
});

Deno.test("a repeated flag keeps every value, and the last one counts", () => {
  const parsed = parse("-o", "a", "-l", "--output=");
  assert.deepEqual(parsed.all("output"), ["a", ""]);
  assert.equal(parsed.text("output"), "");
  assert(parsed.has("list"));
  assert.equal(parsed.text("count"), undefined);
  assert.equal(parsed.integer("count", 1), undefined);
});

Deno.test("a mistake names the flag as it was typed", () => {
  assert.throws(() => parse("--colour=red"), /^UsageError: unknown option --colour\b/);
  assert.throws(() => parse("-x"), /^UsageError: unknown option -x\b/);
  assertRefused(() => parse("--list=yes"), "--list takes no value");
  assertRefused(() => parse("-o"), "-o needs a value: FILE");
});

Deno.test("numbers are checked against their kind and range", () => {
  assert.equal(parse("--count", "-2.5").number("count", -3, 0), -2.5);
  assert.equal(parse("--count", "9").integer("count", 9, 9), 9);
  for (const text of ["", " ", "0", "10", "1.5", "1,5", "3px", "NaN"]) {
    assertRefused(
      () => parse("--count", text).integer("count", 1, 9),
      `--count takes a whole number from 1 to 9, not "${text}"`,
    );
  }
  assertRefused(
    () => parse("--count=Infinity").number("count", 0),
    '--count takes a number of 0 or more, not "Infinity"',
  );
});

Deno.test("help shows each form, flag and example", () => {
  assert.deepEqual(formatHelp(SPEC).split("\n"), [
    "Usage: platen copy [OPTION...] FILE...",
    "       platen copy --list",
    "",
    "Copies files.",
    "",
    "Options:",
    "  -o, --output FILE  where to write",
    "      --count N      how many",
    "  -l, --list         only list",
    "",
    "Examples:",
    "  platen copy a -o b",
    "      copies a to b",
  ]);
});

Deno.test("no command gives one name to two flags", async () => {
  const modules = await Promise.all(COMMANDS.map((command) => command.load()));
  const specs = modules.flatMap(({ SPEC }) => SPEC ?? []);
  assert(specs.length > 0);
  for (const { name, flags } of specs) {
    const names = flags.flatMap(({ name, short }) => [`--${name}`, ...short ? [`-${short}`] : []]);
    assert.deepEqual(names.filter((flag, i) => names.indexOf(flag) !== i), [], name);
  }
});
