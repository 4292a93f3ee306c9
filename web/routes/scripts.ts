/** `script` and `lang`, which narrow what a page is expected to be written in. */

import { parseScripts, type Script, scriptsOfLanguages } from "../../ocr/scripts.ts";

export const SCRIPT_PARAMETERS = {
  script: { description: "The only scripts to expect, with commas between. By default, any." },
  lang: { description: "The same by languages: ISO 639 codes, such as de,en or deu+eng." },
};

/** Undefined if neither is given. A name that is not known is a `UsageError`. */
export function scriptsIn(
  { script, lang }: { script?: string; lang?: string },
): Script[] | undefined {
  // In a URL, a + that was not escaped arrives as a space.
  const list = (text: string) => text.trim().replace(/[ ,+]+/g, ",");
  if (script === undefined && lang === undefined) return undefined;
  return [
    ...new Set([
      ...script === undefined ? [] : parseScripts(list(script)),
      ...lang === undefined ? [] : scriptsOfLanguages(list(lang)),
    ]),
  ];
}
