/** The npm packages that are shipped, as esbuild finds them. */

import { build, stop } from "esbuild";
import { join, resolve } from "node:path";
import { workersIn } from "../build/bundle.ts";

export const ROOT = resolve(import.meta.dirname!, "../..");

export interface Package {
  readonly name: string;
  readonly version: string;
  /** As its package.json declares it. */
  readonly licence: string;
  /** Its licence files. */
  readonly texts: readonly string[];
  /** Whether a compiled file of it is shipped, in which other libraries may hide. */
  readonly hasBinary: boolean;
}

/** What only the library's editions for Node and for browsers hold. */
const LIBRARY_PARTS = ["library/polyfills.ts", "library/browser/zlib.ts"];

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

function packageIn(folder: string, hasBinary: boolean): Package {
  const read = (name: string): string => Deno.readTextFileSync(resolve(ROOT, folder, name));
  const { name, version, license } = JSON.parse(read("package.json"));
  const files = Array.from(Deno.readDirSync(resolve(ROOT, folder)), (entry) => entry.name)
    .filter((file) => /^(licen[sc]e|copying|notice)/i.test(file)).sort();
  return { name, version, licence: license, texts: files.map(read), hasBinary };
}

/** The package whose binary runs the bundle. */
export function runtimePackage(): Package {
  return packageIn(join("node_modules", "deno"), true);
}

/** Those of which something is left after unused code is dropped. */
export async function bundledPackages(): Promise<Package[]> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ["main.ts", ...workersIn(ROOT), ...LIBRARY_PARTS],
    outdir: "unwritten",
    write: false,
    metafile: true,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    mainFields: ["module", "main"],
  }).finally(stop);
  const paths = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([path, { bytesInOutput }]) => bytesInOutput > 0 && PACKAGE_FOLDER.test(path))
    .map(([path]) => path);
  return Array.from(
    Map.groupBy(paths, (path) => PACKAGE_FOLDER.exec(path)![0]),
    ([folder, files]) => packageIn(folder, files.some((file) => file.includes(".wasm"))),
  ).sort((a, b) => a.name < b.name ? -1 : 1);
}
