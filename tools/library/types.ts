/** The library's declaration files: those that its entry points lead to, and no others. */

import { dirname, join } from "node:path";
import { ROOT } from "../build/bundle.ts";
import { ENTRY_POINTS } from "./common.ts";

const TSC = join(ROOT, `node_modules/@typescript/typescript-${process.platform}-${process.arch}`);

/** `deno check` judges the types; this compiler does not know Deno's. */
const FLAGS = [
  ...["--ignoreConfig", "--noCheck", "--strict", "--declaration", "--emitDeclarationOnly"],
  ...["--target", "esnext", "--module", "preserve", "--allowImportingTsExtensions"],
];

/** The caller's own settings may lack these; Node's types have no WebAssembly. */
const HEAD = `/// <reference lib="es2022" />
/// <reference lib="esnext.disposable" />
declare global {
    namespace WebAssembly {
        interface Module {}
        interface Memory {}
    }
}
`;

/** Playwright takes a matcher's type from `extend`; Vitest must be told. Without it, this is idle. */
const FOR_VITEST = `declare module "vitest" {
    interface Matchers<T> {
        toShowText(expected: string | RegExp, options?: ShowTextOptions): Promise<void>;
    }
}
`;

const IMPORT_FOR_EFFECT = /^import "[^"]*";\n/gm;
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
    const reached = new Set(entries.map((path) => join(path.replace(/\.ts$/, ""))));
    for (const name of reached) {
      const text = Deno.readTextFileSync(join(all, `${name}.d.ts`))
        .replace(IMPORT_FOR_EFFECT, "")
        .replace(RELATIVE_IMPORT, (_, start: string) => {
          reached.add(join(dirname(name), start.split('"')[1]));
          return `${start}.js"`;
        });
      const head = entries.includes(`${name}.ts`) ? HEAD : "";
      const tail = `${name}.ts` === ENTRY_POINTS.expect ? FOR_VITEST : "";
      Deno.mkdirSync(join(folder, dirname(name)), { recursive: true });
      Deno.writeTextFileSync(join(folder, `${name}.d.ts`), head + text + tail);
    }
  } finally {
    Deno.removeSync(all, { recursive: true });
  }
}
