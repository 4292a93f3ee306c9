/** What the routes that take and give files have in common. */

import { UsageError } from "../../base/errors.ts";
import type { DocumentFormat } from "../../document/writer.ts";
import type { FileFormat } from "../../image/encode.ts";

export const MEDIA_TYPES: Readonly<Record<DocumentFormat | FileFormat, string>> = {
  text: "text/plain; charset=utf-8",
  ascii: "text/plain; charset=us-ascii",
  latin1: "text/plain; charset=iso-8859-1",
  tex: "text/x-tex; charset=utf-8",
  html: "text/html; charset=utf-8",
  xml: "application/xml",
  json: "application/json",
  tsv: "text/tab-separated-values; charset=utf-8",
  hocr: "text/html; charset=utf-8",
  alto: "application/xml",
  pdf: "application/pdf",
  pnm: "image/x-portable-anymap",
  png: "image/png",
  tiff: "image/tiff",
  jpeg: "image/jpeg",
};

export function mediaTypesOf(formats: readonly (DocumentFormat | FileFormat)[]): string[] {
  return [...new Set(formats.map((format) => MEDIA_TYPES[format].split(";")[0]))];
}

export const NAME_PARAMETER = { description: "What results and messages call the file." };

/** A password is never a parameter, because URLs are logged. */
export const PASSWORD_HEADER = { "platen-password": "Opens a PDF. It is percent-encoded." };

export function passwordOf({ headers }: Request): string | undefined {
  try {
    return decodeURIComponent(headers.get("platen-password") ?? "") || undefined;
  } catch {
    throw new UsageError("the header Platen-Password is not properly percent-encoded");
  }
}

export const QUEUE_FAILURES = {
  503: "The queue is full. Retry-After says when to try again.",
  504: "The work took longer than --timeout.",
};

export const UPLOAD_FAILURES = {
  408: "The upload brought under 16 kB in the time of --stall-timeout.",
  413: "The file is larger than --max-upload.",
  422: "The file is damaged, of an unknown kind, or has more than --max-pixels.",
  ...QUEUE_FAILURES,
};
