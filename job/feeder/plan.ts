/** What a workflow's flags ask for. */

import { UsageError } from "../../base/errors.ts";
import { type DocumentFormat, documentFormatOfPath } from "../../document/writer.ts";
import { type FileFormat, formatOfPath, holdsManyPages } from "../../image/encode.ts";
import type { Treatment } from "./prepare.ts";
import type { Arguments } from "../../cli/flags.ts";
import { defaultDoubt, formatNamed } from "../../cli/ocr/settings.ts";
import { OutputName } from "../output/document_name.ts";

/** What `scan` and `adf` each make of their own flags. */
export interface Request {
  readonly output: string;
  /** The most pages to scan. */
  readonly count: number;
  readonly prefersFeeder: boolean;
  /** Whether a number in the name counts pages even in a document format. */
  readonly numbersPages: boolean;
  readonly firstNumber: number;
  readonly overwrites: boolean;
}

export type Kind = { readonly document: DocumentFormat } | { readonly picture: FileFormat };

export interface Plan extends Request {
  readonly name: OutputName;
  readonly kind: Kind;
  readonly filePerPage: boolean;
  readonly treatment: Treatment;
}

function kindOf(flags: Arguments, output: string, ocr: boolean): Kind {
  const named = flags.text("format");
  const document = named === undefined ? documentFormatOfPath(output) : formatNamed(named);
  const picture = formatOfPath(named === undefined ? output : `.${named}`);
  if (document && document !== "pdf" && !ocr) {
    throw new UsageError(`the format ${document} needs --ocr`);
  }
  if (document) return { document };
  if (named !== undefined && !picture) throw new UsageError(`--format does not know "${named}"`);
  if (picture && ocr) {
    throw new UsageError(`${picture} cannot hold text; write a PDF or a text format`);
  }
  return ocr ? { document: "text" } : { picture: picture ?? "pnm" };
}

export function planOf(flags: Arguments, request: Request): Plan {
  const has = (flag: string): boolean => flags.has(flag), { output } = request;
  const ocr = has("ocr") || has("sidecar"), splits = has("split-on-blank");
  const kind = kindOf(flags, output, ocr), name = new OutputName(output);
  const filePerPage = name.isNumbered && !splits && ("picture" in kind || request.numbersPages);
  if ("picture" in kind && !filePerPage && request.count > 1 && !holdsManyPages(kind.picture)) {
    throw new UsageError(
      `${output} can hold one page only; put %d in the name, or write PDF or TIFF`,
    );
  }
  if (output === "-" && splits) throw new UsageError("--split-on-blank needs a name from -o");
  if (
    output === "-" && Deno.stdout.isTerminal() && !("document" in kind && kind.document !== "pdf")
  ) {
    throw new UsageError("a picture is not for the terminal; name a file with -o, or redirect");
  }
  if (has("duplex") && has("two-pass")) {
    throw new UsageError("--duplex and --two-pass do not go together");
  }
  const format = "document" in kind ? kind.document : undefined;
  const treatment = {
    source: flags.text("device-name") ?? "scanner",
    format,
    ocr,
    doubt: format && defaultDoubt(format),
    lossless: has("lossless"),
    findBlanks: has("skip-blank") || splits,
    deskew: has("deskew"),
    crop: has("crop"),
  };
  return { ...request, name, kind, filePerPage, treatment };
}
