/** Tesseract's language codes, which here choose scripts. */

import { UsageError } from "../../base/errors.ts";
import { languagesOf, READABLE_SCRIPTS, type Script } from "../../ocr/scripts.ts";

/** No language, but the data for finding the orientation. Callers look for it in the list. */
const ORIENTATION = "osd";

function tesseractCodes(script: Script): string[] {
  return languagesOf(script).flatMap(([, usual, ...others]) => [
    usual,
    ...others.filter((code) => code.includes("_")),
  ]);
}

export function listLanguages(): string[] {
  return [...READABLE_SCRIPTS.flatMap(tesseractCodes), ORIENTATION].sort();
}

/** Of a list such as `eng+rus`. Where it names no language, any script may come. */
export function scriptsOf(list: string = ORIENTATION): Script[] | undefined {
  const scripts = list.split("+").filter((code) => code && code !== ORIENTATION).map((code) => {
    const script = READABLE_SCRIPTS.find((name) => tesseractCodes(name).includes(code));
    if (script) return script;
    throw new UsageError(
      `Failed loading language '${code}'\nplaten does not read it; --list-langs says what it does`,
    );
  });
  return scripts.length > 0 ? [...new Set(scripts)] : undefined;
}
