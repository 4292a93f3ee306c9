import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/platen.ts";

const READING = ["document", "ocr", "image", "base"], DEVICES = ["backends", "scan", "ffi"];

/** What each folder may import, beside itself. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  cli: ["web", "job", ...DEVICES, ...READING],
  library: ["job", ...DEVICES, ...READING],
  web: ["job", ...DEVICES, ...READING],
  job: ["scan", "ffi", ...READING],
  document: ["ocr", "image", "base"],
  ocr: ["image", "base"],
  image: ["base"],
  backends: ["scan", "ffi", "image", "base"],
  scan: ["image", "base"],
  ffi: ["image", "base"],
  base: [],
};

const SPECIFIER = /(?:\bfrom|\bimport\(?|new URL\()\s*"(\.\.?\/[^"]+)"/g;

const sources = globSync(Object.keys(MAY_IMPORT).map((folder) => `${folder}/**/*.{ts,js}`), {
  cwd: ROOT,
})
  .map((path) => ({ path, text: Deno.readTextFileSync(join(ROOT, path)) }));

const pathsWith = (pattern) =>
  sources.filter(({ text }) => pattern.test(text)).map(({ path }) => path);

Deno.test("imports go down the layers, never up", () => {
  const imports = sources.flatMap(({ path, text }) =>
    Array.from(text.matchAll(SPECIFIER), ([, specifier]) => [path, join(dirname(path), specifier)])
  );
  assert(imports.length > 1000, "the imports were not found");
  const against = imports.filter(([from, to]) => {
    const [upper, lower] = [from, to].map((path) => path.split("/")[0]);
    return /\.(ts|js)$/.test(to) && upper !== lower && !MAY_IMPORT[upper].includes(lower);
  });
  assert.deepEqual(against.map((pair) => pair.join(" -> ")), []);
});

Deno.test("only cli/ prints or exits", () => {
  const printing = pathsWith(/^(?! *(\*|\/[/*])).*\b(console\.\w+|Deno\.exit)\(/m);
  // A matcher has no other way to warn a test's author.
  assert.deepEqual(printing.filter((path) => !/^(cli|web\/page)\//.test(path)), [
    "library/expect.ts",
  ]);
});

Deno.test("only the feeder loop takes page after page, and only the pool hands tasks to threads", () => {
  const above = (paths) => paths.filter((path) => /^(cli|web|job)\/(?!page\/)/.test(path)).sort();
  // `platen scan` takes its one page by itself.
  assert.deepEqual(above(pathsWith(/\bscanPage\(/)), ["cli/scan.ts", "job/feeder/feed.ts"]);
  assert.deepEqual(above(pathsWith(/\.(onmessage|postMessage)\b/)), []);
});
