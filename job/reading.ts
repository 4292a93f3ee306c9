/** How the workflows read pages, and what a format asks of that. */

import type { SheetOptions } from "../document/read.ts";
import type { Doubt } from "../document/unknown.ts";
import { DOCUMENT_FORMATS, type DocumentFormat } from "../document/writer.ts";

/** The options of reading that are not the workflow's own to set. */
export type Reading<Options = SheetOptions> = Omit<Options, "format" | "signal" | "name">;

export const FORMAT_ALIASES: Readonly<Record<string, string>> = {
  utf8: "text",
  "utf-8": "text",
  txt: "text",
  iso8859_1: "latin1",
};

/** These carry confidences, so their readers can judge a doubtful character for themselves. */
const KEEP_GUESSES: readonly DocumentFormat[] = ["json", "tsv", "hocr", "alto", "pdf"];
/** A guess under this is twice as likely wrong as right. */
const DEFAULT_CERTAINTY = 1 / 3;

/** By any of its names, in any case of letters. */
export function formatNamed(name: string): DocumentFormat | undefined {
  const wanted = FORMAT_ALIASES[name.toLowerCase()] ?? name.toLowerCase();
  return DOCUMENT_FORMATS.find((format) => format === wanted);
}

export function defaultDoubt(format: DocumentFormat): Doubt {
  return { certainty: KEEP_GUESSES.includes(format) ? 0 : DEFAULT_CERTAINTY, placeholder: "_" };
}
