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

/** The caller's own settings may lack these. */
const LIBRARIES = ["es2022", "esnext.disposable"].map((name) =>
  `/// <reference lib="${name}" />\n`
);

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
        .replace(RELATIVE_IMPORT, (_, start: string) => {
          reached.add(join(dirname(name), start.split('"')[1]));
          return `${start}.js"`;
        });
      const head = entries.includes(`${name}.ts`) ? LIBRARIES.join("") : "";
      Deno.mkdirSync(join(folder, dirname(name)), { recursive: true });
      Deno.writeTextFileSync(join(folder, `${name}.d.ts`), head + text);
    }
  } finally {
    Deno.removeSync(all, { recursive: true });
  }
}
