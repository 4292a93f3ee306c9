/**
 * Cuts declaration files down to what the entry points need, since the rest speaks of Deno and of
 * other things that a caller's compiler does not know. tsc starts each statement in the first column,
 * and a statement is taken to need every name that it mentions.
 */

import { dirname, join } from "node:path/posix";

const JSDOC = String.raw`(?:/\*\*(?:(?!\*/)[^])*\*/\n)?`;
const KEYWORD = "(?:import|export|declare|interface|type) ";
/** With its JSDoc, and up to the next statement's. */
const STATEMENT = new RegExp(`^${JSDOC}(${KEYWORD}[^]*?\n)(?=${JSDOC}${KEYWORD}|(?![^]))`, "gm");
const DECLARED = /^(?:export )?(?:declare )?(?:abstract )?\w+ (\w+)/;
const LIST = /^(import|export) (?:type )?\{(.*)\}(?: from "(.*)")?;/;
const INLINE_IMPORT = /import\("(\.[^"]*)"\)\.(\w+)/g;

interface Statement {
  /** What it declares, imports or exports. */
  readonly name: string;
  readonly text: string;
  /** Names in other files or its own. */
  readonly needs: readonly (readonly [path: string, name: string])[];
}

/** A list of imports or exports is one statement for each name. */
function statementsOf(path: string, file: string): Statement[] {
  const resolved = (from: string): string => join(dirname(path), from);
  return [...file.matchAll(STATEMENT)].flatMap(([text, code]): Statement[] => {
    const [, verb, list, from] = LIST.exec(code) ?? [];
    if (verb) {
      return list.split(",").map((item) => item.trim()).filter(Boolean).map((item) => {
        const names = item.replace(/^type /, "").split(" as ");
        const kind = /^\w+ type /.test(code) ? "type " : "";
        return {
          name: names.at(-1)!,
          text: `${verb} { ${kind}${item} }${from ? ` from "${from}"` : ""};\n`,
          needs: from?.startsWith(".") ? [[resolved(from), names[0]]] : [],
        };
      });
    }
    const [, name] = DECLARED.exec(code) ?? [], bare = code.replace(/\/\*\*[^]*?\*\//g, "");
    const needs = [
      ...Array.from(bare.matchAll(/\w+/g), ([word]) => [path, word] as const),
      ...Array.from(bare.matchAll(INLINE_IMPORT), ([, at, one]) => [resolved(at), one] as const),
    ];
    return name ? [{ name, text, needs }] : [];
  });
}

/** By the path of its source. `read` gives the whole declaration file of a source. */
export function neededDeclarations(
  entries: readonly string[],
  read: (path: string) => string,
): Map<string, string> {
  const files = new Map<string, Statement[]>();
  const statementsIn = (path: string): Statement[] =>
    files.get(path) ?? files.set(path, statementsOf(path, read(path))).get(path)!;
  const kept = new Set(entries.flatMap(statementsIn));
  for (const { needs } of kept) {
    for (const [path, name] of needs) {
      for (const other of statementsIn(path)) if (other.name === name) kept.add(other);
    }
  }
  return new Map([...files].map(([path, all]) => [
    path,
    all.filter((one) => kept.has(one)).map(({ text }) => text).join("") + "export {};\n",
  ]));
}
