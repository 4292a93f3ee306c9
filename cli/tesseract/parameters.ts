/** The parameters of Tesseract that have a meaning here. Any other is taken and has no effect. */

import { UsageError } from "../../base/errors.ts";
import type { Parameters } from "./command_line.ts";

/** Each with its default and its meaning, as `--print-parameters` lists them. */
export const PARAMETERS = {
  page_separator: ["\f", "What stands between the pages of a text file"],
  preserve_interword_spaces: ["0", "Keep indentation and wide gaps in a text file"],
  stream_filelist: ["0", "Take the names of the pictures from standard input"],
  tessedit_char_blacklist: ["", "Characters that are not to be read"],
  tessedit_char_unblacklist: ["", "Exceptions to tessedit_char_blacklist"],
  tessedit_char_whitelist: ["", "The only characters to be read"],
  tessedit_create_alto: ["0", "Write OUTBASE.xml"],
  tessedit_create_boxfile: ["0", "Write OUTBASE.box"],
  tessedit_create_hocr: ["0", "Write OUTBASE.hocr"],
  tessedit_create_pdf: ["0", "Write OUTBASE.pdf"],
  tessedit_create_tsv: ["0", "Write OUTBASE.tsv"],
  tessedit_create_txt: ["0", "Write OUTBASE.txt"],
  tessedit_page_number: ["-1", "The one page to read, counted from 0; -1 for all"],
  tessedit_pageseg_mode: ["3", "The same as --psm"],
  textonly_pdf: ["0", "Leave the pictures out of the PDF"],
  user_defined_dpi: ["0", "The same as --dpi"],
} as const;

export type Key = keyof typeof PARAMETERS;

export function textOf(parameters: Parameters, key: Key): string {
  return parameters.get(key) ?? PARAMETERS[key][0];
}

/** Tesseract goes by the first letter of true or yes. */
export function isSet(parameters: Parameters, key: string): boolean {
  return /^[1ty]/i.test(parameters.get(key) ?? "");
}

export function integerOf(parameters: Parameters, key: Key, min: number, max: number): number {
  const text = textOf(parameters, key), value = Math.trunc(Number(text));
  if (value >= min && value <= max && text.trim() !== "") return value;
  const name = { tessedit_pageseg_mode: "--psm", user_defined_dpi: "--dpi" }[key as string] ?? key;
  throw new UsageError(`Error, ${name} takes a number from ${min} to ${max}, not '${text}'`);
}
