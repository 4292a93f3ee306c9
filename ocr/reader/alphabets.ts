/** Which characters the networks can give at all. */

import alphabets from "../model/alphabets.json" with { type: "json" };
import { READABLE_SCRIPTS, type Script } from "../scripts.ts";

/** Whether a code point can be read in any of these scripts. Korean has the parts of syllables. */
export function canRead(character: string, scripts: readonly Script[] = READABLE_SCRIPTS): boolean {
  const names = scripts.map((name) => name === "chinese" || name === "japanese" ? "han" : name);
  // The Latin networks read every line first.
  return ["latin" as const, ...names].some((name) => alphabets[name].includes(character));
}
