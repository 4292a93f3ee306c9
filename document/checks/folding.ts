/** What a check takes to be the same: signs that look alike, and that nobody types apart in a test. */

/** The first of each stands for the others. */
const ALIKE = ["'‘’", '"“”„', "-‐‑‒–—−", "µμ", "يی", "كک"];
const STANDS_FOR = new Map(
  ALIKE.flatMap(([first, ...others]) => others.map((other) => [other, first] as const)),
);
/** The ellipsis, ligatures, Arabic presentation forms, and the wide forms of East Asian type. */
const COMPATIBLE = /[…\ufb00-\ufdff\ufe70-\ufefc\uff01-\uffee]+/g;
/** Direction marks, joiners and soft hyphens, which have no ink, and the stroke that stretches Arabic. */
const IGNORED = /[\p{Cf}\u0640]/gu;
const PERSIAN_ZERO = 0x6f0, ARABIC_ZERO = 0x660;

export function folded(text: string): string {
  if (/^[!-~]*$/.test(text)) return text;
  return text.replace(COMPATIBLE, (run) => run.normalize("NFKC")).replace(IGNORED, "")
    .normalize("NFC").replace(/\s+/g, " ")
    .replace(/[۰-۹]/g, (it) => String.fromCharCode(it.charCodeAt(0) - PERSIAN_ZERO + ARABIC_ZERO))
    .replace(/[^ -~]/g, (char) => STANDS_FOR.get(char) ?? char);
}

/** Han, kana with their punctuation, and Thai. */
const UNSPACED = String.raw`[\p{sc=Han}\u3001-\u30ff\p{sc=Thai}]`;
const IS_UNSPACED = new RegExp(UNSPACED, "u");
const IDLE_SPACE = new RegExp(`(?<=${UNSPACED}) | (?=${UNSPACED})`, "gu");

/** Whether it is of a script whose words need no spaces, so that a space beside it says nothing. */
export function isUnspaced(char: string): boolean {
  return IS_UNSPACED.test(char);
}

/** The code points that stand for a text in a search. */
export function searchTerm(text: string): string[] {
  return [...folded(text).trim().replace(IDLE_SPACE, "")];
}
