/** The `Page` type as JSON, a page to a line. docs/formats.md describes it. */

import { rounded, type TextFormat } from "./text_format.ts";

/** Raised only by a change that would break a reader; new fields may come at any time. */
const JSON_VERSION = 1;

function shortened(key: string, value: unknown): unknown {
  if (typeof value !== "number" || Number.isInteger(value)) return value;
  return rounded(value, key === "confidence" ? 4 : 2);
}

export const JSON_FORMAT: TextFormat = {
  head: `{"version":${JSON_VERSION},"pages":[\n`,
  between: ",\n",
  tail: "\n]}\n",
  body: ({ source, number, page }) => JSON.stringify({ source, number, ...page }, shortened),
};
