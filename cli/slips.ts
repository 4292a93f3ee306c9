/** The remedy for a first word that is no command. */

import { exists } from "../base/paths.ts";
import { isPictureName } from "../image/file_names.ts";
import { quoted, suggestion } from "./suggestion.ts";

/** The end of the message, or nothing. */
export function commandHint(words: readonly string[], commands: readonly string[]): string {
  const [first] = words, asOcr = `; to read it, run: platen ocr ${words.map(quoted).join(" ")}`;
  if (isPictureName(first.replace(/^.*\//s, ""))) return asOcr;
  if (first === "-L" || first === "--list-devices") {
    return "; to list scanners, run: platen scan -L";
  }
  return suggestion(first, commands) || (exists(first) ? asOcr : "");
}
