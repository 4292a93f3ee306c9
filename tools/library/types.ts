/** The library's declaration files. */

import { dirname, join } from "node:path";
import { ROOT } from "../build/bundle.ts";
import { ENTRY_POINTS } from "./common.ts";
import { neededDeclarations } from "./declarations.ts";

const TSC = join(ROOT, `node_modules/@typescript/typescript-${process.platform}-${process.arch}`);

/** `deno check` judges the types; this compiler does not know Deno's. */
const FLAGS = [
  ...["--ignoreConfig", "--noCheck", "--strict", "--declaration", "--emitDeclarationOnly"],
  ...["--target", "esnext", "--module", "preserve", "--allowImportingTsExtensions"],
];

/** The caller's own settings may lack these. */
const HEAD = `/// <reference lib="es2022" />
/// <reference lib="esnext.disposable" />
`;

/** Playwright takes a matcher's type from `extend`; Vitest must be told. Without it, this is idle. */
const FOR_VITEST = `declare module "vitest" {
    interface Matchers<T> {
        toShowText(expected: string | RegExp, options?: ShowTextOptions): Promise<void>;
    }
}
`;

const RELATIVE_IMPORT = /((?:from |import\()"\.[^"]*)\.ts"/g;

export async function writeTypes(folder: string): Promise<void> {
  const all = Deno.makeTempDirSync({ prefix: "platen-types-" });
  try {
    const entries = Object.values(ENTRY_POINTS);
    const { success } = await new Deno.Command(join(TSC, "lib/tsc"), {
      args: [...FLAGS, "--rootDir", ".", "--outDir", all, ...entries],
      cwd: ROOT,
    }).spawn().status;
    if (!success) throw new Error("tsc could not write the declarations");
    const named = (path: string): string => path.replace(/\.ts$/, ".d.ts");
    const read = (path: string): string => Deno.readTextFileSync(join(all, named(path)));
    for (const [path, text] of neededDeclarations(entries, read)) {
      const head = entries.includes(path) ? HEAD : "";
      const tail = path === ENTRY_POINTS.expect ? FOR_VITEST : "";
      Deno.mkdirSync(join(folder, dirname(path)), { recursive: true });
      Deno.writeTextFileSync(
        join(folder, named(path)),
        head + text.replace(RELATIVE_IMPORT, '$1.js"') + tail,
      );
    }
  } finally {
    Deno.removeSync(all, { recursive: true });
  }
}
