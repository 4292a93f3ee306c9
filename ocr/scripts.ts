/** The writing systems that the engine tells apart, and the languages that it reads in each. */

import { UsageError } from "../base/errors.ts";

export type Script =
  | "latin"
  | "cyrillic"
  | "greek"
  | "chinese"
  | "japanese"
  | "korean"
  | "arabic"
  | "hebrew"
  | "devanagari"
  | "thai";

export interface ScriptFacts {
  /** ISO 15924. */
  readonly code: string;
  readonly rightToLeft?: true;
  /** Whether words follow each other without spaces. */
  readonly unspaced?: true;
  /** Each is its ISO 639 codes, parted by `/`: two letters, then the three that Tesseract uses. */
  readonly languages: string;
}

export const SCRIPTS: Readonly<Record<Script, ScriptFacts>> = {
  latin: {
    code: "Latn",
    languages:
      "af/afr ca/cat cs/ces/cze cy/cym da/dan de/deu/ger en/eng es/spa et/est eu/eus/baq " +
      "fi/fin fo/fao fr/fra/fre ga/gle gl/glg hr/hrv hu/hun id/ind is/isl/ice it/ita la/lat " +
      "lt/lit ms/msa/may nl/nld/dut no/nor nb/nob nn/nno pl/pol pt/por ro/ron/rum sk/slk/slo " +
      "sl/slv sq/sqi/alb sv/swe sw/swa tr/tur vi/vie",
  },
  cyrillic: { code: "Cyrl", languages: "ru/rus uk/ukr bg/bul sr/srp" },
  greek: { code: "Grek", languages: "el/ell/gre" },
  chinese: { code: "Hani", unspaced: true, languages: "zh/chi_sim/chi_tra/zho/chi" },
  japanese: { code: "Jpan", unspaced: true, languages: "ja/jpn" },
  korean: { code: "Kore", languages: "ko/kor" },
  arabic: { code: "Arab", rightToLeft: true, languages: "ar/ara fa/fas/per" },
  hebrew: { code: "Hebr", rightToLeft: true, languages: "he/heb" },
  devanagari: { code: "Deva", languages: "hi/hin mr/mar ne/nep" },
  thai: { code: "Thai", unspaced: true, languages: "th/tha" },
};

/** There is a network for each of these. Print in any other is listed as unread. */
export const READABLE_SCRIPTS = Object.keys(SCRIPTS) as readonly Script[];

/** The codes of each language of a script. */
export function languagesOf(script: Script): string[][] {
  return SCRIPTS[script].languages.split(" ").map((codes) => codes.split("/"));
}

/** Names or ISO 15924 codes in any case of letters, joined by `,` or `+`. */
export function parseScripts(list: string): Script[] {
  return list.split(/[,+]/).map((word) => {
    const wanted = word.trim().toLowerCase();
    const script = READABLE_SCRIPTS.find((name) =>
      name === wanted || SCRIPTS[name].code.toLowerCase() === wanted
    );
    if (script) return script;
    throw new UsageError(`unknown script "${word}"; platen reads ${READABLE_SCRIPTS.join(", ")}`);
  });
}

/** The scripts of the languages in a list of ISO 639 codes, joined by `,` or `+`. */
export function scriptsOfLanguages(list: string): Script[] {
  return list.split(/[,+]/).map((word) => {
    const wanted = word.trim().toLowerCase();
    const script = READABLE_SCRIPTS.find((name) => languagesOf(name).flat().includes(wanted));
    if (script) return script;
    const known = READABLE_SCRIPTS.flatMap(languagesOf).map(([two, three]) => `${two} (${three})`);
    throw new UsageError(`unknown language "${word}"; platen reads ${known.join(", ")}`);
  });
}
