/** The `Page` type as JSON, a page to a line. docs/formats.md describes it. */

import type { Page } from "../../ocr/page.ts";
import { rounded, type TextFormat } from "./text_format.ts";

/** Raised only by a change that would break a reader; new fields may come at any time. */
const JSON_VERSION = 1;

function shortened(key: string, value: unknown): unknown {
  if (typeof value !== "number" || Number.isInteger(value)) return value;
  return rounded(value, key === "confidence" ? 4 : 2);
}

/** With the fields that pages stored by an older release lack, so that readers need no defaults. */
function completed(page: Page): Page {
  const blocks = page.blocks.map((block) => ({
    ...block,
    lines: block.lines.map((line) => ({
      ...line,
      words: line.words.map((word) => ({ ...word, struck: word.struck ?? false })),
      script: line.script ?? "latin",
    })),
  }));
  return { ...page, blocks, unread: page.unread ?? [] };
}

export const JSON_FORMAT: TextFormat = {
  head: `{"version":${JSON_VERSION},"pages":[\n`,
  between: ",\n",
  tail: "\n]}\n",
  body: ({ source, number, page }) =>
    JSON.stringify({ source, number, ...completed(page) }, shortened),
};
