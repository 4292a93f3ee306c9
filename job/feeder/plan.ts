/** What a feeder job's options come to, settled before any sheet is fed. */

import { UsageError } from "../../base/errors.ts";
import { withoutExtension } from "../../base/paths.ts";
import { type DocumentFormat, documentFormatOfPath } from "../../document/writer.ts";
import { type FileFormat, formatOfPath, holdsManyPages } from "../../image/encode.ts";
import { asOutput, refuseClashes } from "../output/clashes.ts";
import { DocumentName } from "../output/document_name.ts";
import { targetsOf } from "../output/outputs.ts";
import { defaultDoubt, formatNamed } from "../reading.ts";
import { checkSeparator } from "../separator.ts";
import type { FeederJobOptions } from "./options.ts";
import type { Treatment } from "./prepare.ts";

export interface Request extends Omit<FeederJobOptions, "format"> {
  /** As the user wrote it. */
  readonly format?: string;
  /** What the output calls the device. */
  readonly source: string;
  /** Whether a number in the name counts pages even in a document format. */
  readonly numbersPages?: boolean;
}

export type Kind = { readonly document: DocumentFormat } | { readonly picture: FileFormat };

export interface Plan extends Request {
  readonly name: DocumentName;
  readonly kind: Kind;
  /** Whether the stack may hold several documents. */
  readonly splits: boolean;
  readonly filePerPage: boolean;
  readonly treatment: Treatment;
}

function kindOf({ format: named, output }: Request, ocr: boolean): Kind {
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

/** Where there can be several outputs, each has its own sidecar, named after it. */
export function sidecarOf(path: string, { sidecar, name, splits }: Plan): string | undefined {
  const isOnly = name.isFixed && !splits;
  if (sidecar === undefined || (isOnly && !/^\.\w+$/.test(sidecar))) return sidecar;
  return withoutExtension(path) + (/\.\w+$/.exec(sidecar)?.[0] ?? ".txt");
}

export function planOf(request: Request): Plan {
  const { output, count = Infinity, splitOnBlank = false, splitOnBarcode, source } = request;
  const ocr = request.ocr === true || request.sidecar !== undefined;
  const splits = splitOnBlank || splitOnBarcode !== undefined;
  const kind = kindOf(request, ocr), name = new DocumentName(output);
  const filePerPage = name.isNumbered && !splits &&
    ("picture" in kind || request.numbersPages === true);
  if ("picture" in kind && !filePerPage && count > 1 && !holdsManyPages(kind.picture)) {
    throw new UsageError(
      `${output} can hold one page only; put %d in the name, or write PDF or TIFF`,
    );
  }
  if (output === "-" && splits) {
    throw new UsageError(`--split-on-${splitOnBlank ? "blank" : "barcode"} needs a name from -o`);
  }
  if (request.duplex && request.twoPass) {
    throw new UsageError("--duplex and --two-pass do not go together");
  }
  checkSeparator(splitOnBarcode);
  const format = "document" in kind ? kind.document : undefined;
  const treatment = {
    doubt: format && defaultDoubt(format),
    ...request.reading,
    source,
    format,
    ocr,
    findBlanks: request.skipBlank || splitOnBlank,
    splitOnBarcode,
    deskew: request.deskew,
    crop: request.crop,
  };
  const plan = { ...request, name, kind, splits, filePerPage, treatment };
  if (format) {
    const sidecar = sidecarOf(output, plan);
    refuseClashes([], targetsOf(output, format, sidecar).map(asOutput));
  }
  return plan;
}
