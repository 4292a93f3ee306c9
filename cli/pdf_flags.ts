/** The flags that say how an existing PDF is opened and added to. The names are OCRmyPDF's. */

import { causeOf, InputError, UsageError } from "../base/errors.ts";
import { decodeText, splitLines } from "../base/text_file.ts";
import type { ReadOptions } from "../document/read.ts";
import type { Arguments, Flag } from "./flags.ts";

export const PASSWORD_FLAG: Flag = {
  name: "password-file",
  value: "FILE",
  help: "open PDFs with the password in FILE (default: PLATEN_PDF_PASSWORD)",
};

export const PDF_FLAGS: readonly Flag[] = [
  { name: "skip-text", help: "add nothing to a PDF page that has any text" },
  { name: "redo-ocr", help: "replace a PDF's invisible text" },
  { name: "force-ocr", help: "replace all of a PDF's text by what is read" },
  { name: "rotate-pages", help: "set a PDF's pages upright" },
];

const RULES = [["skip-text", "skip"], ["redo-ocr", "redo"], ["force-ocr", "force"]] as const;

/** No flag takes the password itself, because other users can see a command's arguments. */
export function passwordFrom(args: Arguments): string | undefined {
  const path = args.text(PASSWORD_FLAG.name);
  if (path === undefined) return Deno.env.get("PLATEN_PDF_PASSWORD") || undefined;
  try {
    return splitLines(decodeText(Deno.readFileSync(path)))[0];
  } catch (cause) {
    throw new InputError(`${path}: ${causeOf(cause)}`, { cause });
  }
}

export function pdfOptionsFrom(args: Arguments): Pick<ReadOptions, "existingText" | "rotatePages"> {
  const [rule, other] = RULES.filter(([flag]) => args.has(flag));
  if (other) throw new UsageError(`--${rule[0]} and --${other[0]} do not go together`);
  return { existingText: rule?.[1], rotatePages: args.has("rotate-pages") };
}
