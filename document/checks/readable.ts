/** Refuses a check whose outcome is settled before any picture is seen. */

import { UsageError } from "../../base/errors.ts";
import { canRead } from "../../ocr/reader/alphabets.ts";
import type { SheetOptions } from "../read.ts";
import type { CheckOptions, Expectation } from "./expectations.ts";
import { folded } from "./folding.ts";

type Options = Pick<SheetOptions, "characters" | "scripts" | "doubt"> & CheckOptions;

/** Throws if more of a text's characters than the tolerance can never be in what is read. */
export function refuseUnreadable(
  expectation: Expectation,
  { characters, scripts, doubt, tolerance = 0 }: Options,
): void {
  if (expectation.kind === "expect-regex") return;
  const allowed = characters === undefined ? undefined : folded(characters);
  const hasAll = (text: string, has: (char: string) => boolean): boolean =>
    [text, text.normalize("NFD")].some((form) => [...form].every(has));
  const isKnown = (char: string): boolean =>
    [char, folded(char)].some((form) => hasAll(form, (part) => canRead(part, scripts)));
  const isAllowed = (char: string): boolean =>
    hasAll(folded(char), (part) => allowed?.includes(part) ?? true);

  const lacking = [...expectation.text.normalize("NFC").replace(/\s/g, "")]
    .filter((char) => !doubt?.placeholder.includes(char) && !(isKnown(char) && isAllowed(char)));
  if (lacking.length <= tolerance) return;
  const unknown = lacking.filter((char) => !isKnown(char));
  const list = (chars: string[]): string => JSON.stringify([...new Set(chars)].join(""));
  const reason = unknown.length === 0
    ? `the allowed characters (-C) leave out ${list(lacking)}`
    : `platen cannot read ${list(unknown)}${scripts ? ` in ${scripts.join(" or ")} script` : ""}`;
  throw new UsageError(
    `--${expectation.kind} ${JSON.stringify(expectation.text)} can never be found: ${reason}`,
  );
}
