/** Writes NOTICES.txt, which `platen --licenses` prints. */

import { join } from "node:path";
import { EMBEDDED } from "./notices/embedded.ts";
import { bundledPackages, type Package, ROOT, runtimePackage } from "./notices/packages.ts";

const PREFACE = `platen and the software that it holds

Deno, with its parts, is in the executable; the npm package depends on it instead. Deno also holds
Rust crates under their own licences, which its source lists in Cargo.lock:
https://github.com/denoland/deno`;

function read(...path: string[]): string {
  return Deno.readTextFileSync(join(ROOT, ...path));
}

/** A text that several share is given once. */
export function noticesFor(packages: readonly Package[]): string {
  const sections = [PREFACE], firstUse = new Map<string, string>();
  const add = (title: string, licence: string, texts: readonly string[], note?: string): void => {
    const bodies = texts.map((text) => {
      if (firstUse.has(text)) return `The terms are given above, under "${firstUse.get(text)}".`;
      firstUse.set(text, title);
      return text.replaceAll("\r\n", "\n").trimEnd();
    });
    const heading = `${"=".repeat(80)}\n${title} (${licence})`;
    sections.push([heading, ...note ? [note] : [], ...bodies].join("\n\n"));
  };
  add("platen", "MIT", [read("LICENSE")]);
  for (const { name, version, licence, texts } of packages) {
    if (texts.length > 0) add(`${name} ${version}`, licence, texts);
    for (const part of EMBEDDED[name]?.parts ?? []) {
      const files = part.texts.map((file) => read("tools/notices/texts", `${file}.txt`));
      add(`${part.name}, in ${name} ${version}`, part.licence, files, part.note);
    }
  }
  return `${sections.join("\n\n")}\n`;
}

if (import.meta.main) {
  const notices = noticesFor([...await bundledPackages(), runtimePackage()]);
  Deno.writeTextFileSync(join(ROOT, "NOTICES.txt"), notices);
}
