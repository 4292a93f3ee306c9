/**
 * Runs benchmarks: `deno task bench [NAME... | all] [FOLDER] [--runs N] [--pages N]`. Each
 * bench/NAME.ts exports `run(bench)`; files whose names start with `_` are their shared parts.
 */

import { globSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { causeOf, PlatenError, UsageError } from "../base/errors.ts";
import { type CommandSpec, parseArguments } from "../cli/flags.ts";
import { type Bench, measure } from "./bench/_measure.ts";

const NAMES = globSync("bench/[!_]*.ts", { cwd: import.meta.dirname })
  .map((path) => basename(path, ".ts")).sort();

const SPEC: CommandSpec = {
  name: "bench",
  usage: [],
  description: "",
  flags: [
    { name: "runs", value: "N", help: "repeats of each measurement" },
    { name: "pages", value: "N", help: "the size of a batch" },
    { name: "tesseract", value: "FLAGS", help: "for its accuracy, such as '-l deu'" },
  ],
  examples: [],
};

function imagesIn(folder: string): string[] {
  const images = globSync("*", { cwd: folder })
    .filter((name) => /\.(png|jpe?g|tiff?|p[bgpn]m|bmp|gif|webp)$/i.test(name));
  if (images.length > 0) return images.sort().map((name) => join(folder, name));
  throw new UsageError(`${folder} is no folder of images, nor one of: ${NAMES.join(", ")}, all`);
}

async function executableIn(scratch: string): Promise<string> {
  const given = Deno.env.get("PLATEN_EXECUTABLE");
  if (given) return resolve(Deno.env.get("INIT_CWD") ?? ".", given);
  const path = join(scratch, "platen");
  await measure([Deno.execPath(), "run", "-A", "tools/build.ts", "--offline", "--out", path]);
  return path;
}

async function main(scratch: string): Promise<void> {
  const args = parseArguments(SPEC, Deno.args);
  const named = NAMES.filter((name) => [name, "all"].some((word) => args.operands.includes(word)));
  const folders = args.operands.filter((word) => word !== "all" && !NAMES.includes(word))
    .map((folder) => resolve(Deno.env.get("INIT_CWD") ?? ".", folder));
  const bench: Bench = {
    images: (folders.length > 0 ? folders : [resolve("fixtures")]).flatMap(imagesIn),
    runs: args.integer("runs", 1) ?? 3,
    pages: args.integer("pages", 1) ?? 100,
    tesseractFlags: args.text("tesseract")?.match(/\S+/g) ?? [],
    executable: await executableIn(scratch),
    scratch,
  };
  Deno.env.set("XDG_CACHE_HOME", join(scratch, "cache"));
  // The first runs unpack the executable and fill its caches.
  const isTimed = named.join() !== "accuracy";
  for (const image of bench.images.slice(0, isTimed ? 5 : 0)) {
    await measure([bench.executable, "ocr", image]);
  }
  for (const name of named.length > 0 ? named : ["ocr"]) {
    console.log(`\n## ${name}\n`);
    await (await import(`./bench/${name}.ts`)).run(bench);
  }
}

const scratch = Deno.makeTempDirSync({ prefix: "platen-bench-" });
try {
  await main(scratch);
} catch (error) {
  if (!(error instanceof PlatenError)) throw error;
  console.error(`bench: ${causeOf(error)}`);
  Deno.exitCode = error.exitStatus;
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
