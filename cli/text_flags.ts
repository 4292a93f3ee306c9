/** The flags about text that `ocr`, `watch` and the scanning workflows share. */

import type { SheetOptions } from "../document/read.ts";
import type { DocumentFormat } from "../document/writer.ts";
import { parseScripts, scriptsOfLanguages } from "../ocr/scripts.ts";
import type { Arguments, Flag } from "./flags.ts";

export const TEXT_FLAGS: readonly Flag[] = [
  { name: "script", value: "LIST", help: "expect only these scripts, such as latin,cyrillic" },
  {
    name: "lang",
    value: "LIST",
    help: "expect only the scripts of these languages, such as de+ru",
  },
  { name: "barcodes", help: "read barcodes too, for the JSON and for checks" },
  { name: "keep-spacing", help: "keep indentation and align columns in plain text" },
];

const PLAIN_FORMATS: readonly DocumentFormat[] = ["text", "ascii", "latin1"];

export function textOptionsFrom(args: Arguments): Pick<SheetOptions, "scripts" | "barcodes"> {
  const scripts = [
    ...args.all("script").flatMap(parseScripts),
    ...args.all("lang").flatMap(scriptsOfLanguages),
  ];
  return {
    scripts: scripts.length > 0 ? [...new Set(scripts)] : undefined,
    barcodes: args.has("barcodes"),
  };
}

/** A warning for each flag whose result none of the outputs can hold. */
export function idleTextFlags(
  args: Arguments,
  outputs: readonly { readonly format: DocumentFormat }[],
  isChecking = false,
): string[] {
  const warnings = [];
  if (args.has("barcodes") && !isChecking && !outputs.some(({ format }) => format === "json")) {
    warnings.push("--barcodes lists the codes in JSON only; add --format json or a .json sidecar");
  }
  if (args.has("keep-spacing") && !outputs.some(({ format }) => PLAIN_FORMATS.includes(format))) {
    warnings.push("--keep-spacing applies to plain text only, and none is written");
  }
  return warnings;
}
