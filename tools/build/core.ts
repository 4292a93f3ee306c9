/**
 * Makes an edition's core one script. esbuild keeps together the modules that the same entry points
 * reach, so every module outside the core is made to import all of it. A dynamic import of a module
 * inside takes it from a table, which loads no script and makes no cycle of imports.
 */

import { build, type Metafile, type Plugin } from "esbuild";
import { dirname, join, resolve } from "node:path";

const TABLE = 'import $table from "core:table";';
const DYNAMIC_IMPORT = /(?<!typeof )\bimport\("(\.[\w./]+)"\)/g;

/** The program's own modules by their paths from the root, with what each imports. */
export type Graph = Metafile["inputs"];

export async function graphOf(root: string): Promise<Graph> {
  const withoutAssets: Plugin = {
    name: "without-assets",
    setup: (build) =>
      build.onResolve({ filter: /./ }, (args) => args.with.type ? { external: true } : undefined),
  };
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ["main.ts"],
    write: false,
    metafile: true,
    bundle: true,
    format: "esm",
    packages: "external",
    plugins: [withoutAssets],
  });
  return metafile.inputs;
}

export class Core {
  readonly #modules: ReadonlySet<string>;
  /** Those of them that are imported dynamically somewhere. */
  readonly #tabled: readonly string[];

  /** The core is the `named` modules and all that they import statically. */
  constructor(private readonly root: string, graph: Graph = {}, named: readonly string[] = []) {
    const importsOf = (module: string, wanted: string): string[] =>
      graph[module].imports.filter(({ kind, external }) => kind === wanted && !external)
        .map(({ path }) => path);
    const modules = new Set(named);
    for (const module of modules) {
      for (const path of importsOf(module, "import-statement")) modules.add(path);
    }
    const dynamic = Object.keys(graph).flatMap((module) => importsOf(module, "dynamic-import"));
    this.#modules = new Set(Array.from(modules, (path) => join(root, path)));
    this.#tabled = [...modules.intersection(new Set(dynamic))].map((path) => join(root, path));
  }

  /** A module's source as it goes into the edition. */
  rewrite(path: string, source: string): string {
    const text = source.replace(DYNAMIC_IMPORT, (call, name: string) => {
      const index = this.#tabled.indexOf(resolve(dirname(path), name));
      return index < 0 ? call : `Promise.resolve($table[${index}])`;
    });
    return `${this.#modules.has(path) ? "" : 'import "core:all";'}${TABLE}${text}`;
  }

  /** Supplies the two modules that `rewrite` imports. */
  get plugin(): Plugin {
    const all = [
      TABLE,
      ...Array.from(this.#modules, (path) => `import ${JSON.stringify(path)};`),
      ...this.#tabled.map((path, i) =>
        `import * as module${i} from ${JSON.stringify(path)}; $table[${i}] = module${i};`
      ),
    ].join("");
    return {
      name: "core",
      setup: (build): void => {
        build.onResolve({ filter: /^core:/ }, ({ path }) => ({ path, namespace: "core" }));
        build.onLoad({ filter: /./, namespace: "core" }, ({ path }) => ({
          contents: path === "core:all" ? all : "export default [];",
          resolveDir: this.root,
        }));
      },
    };
  }
}
