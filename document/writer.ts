/** The output formats, and the one interface through which all are written. */

import type { ByteSink } from "../image/codecs/encoder.ts";
import type { Box, Page } from "../ocr/page.ts";
import { inNfc } from "./nfc.ts";
import type { Amendment } from "./pdf/amending/amendment.ts";
import type { Picture } from "./pdf/picture.ts";
import type { TextFormat } from "./text/text_format.ts";

/** One page on its way into a document. */
export interface Sheet {
  /** The file or device that it came from. */
  readonly source: string;
  /** Its place in that source, from 1. */
  readonly number: number;
  /** How many pages of that source are being read, where that is known beforehand. */
  readonly pageCount?: number;
  /** Without blocks if it was not read. */
  readonly page: Page;
  /** Shapes that were not read as text. Only gocr's XML lists them. */
  readonly strays?: readonly Box[];
  /** For PDF output, one of these: the page's picture, or the PDF file whose page it is. */
  readonly picture?: Picture;
  readonly original?: Uint8Array;
  /** What the page of `original` is to gain. Without it, that is all the text of `page`. */
  readonly amendment?: Amendment;
  /** What the user should know of how it was read. Each message names the file. */
  readonly warnings?: readonly string[];
}

export interface DocumentWriter {
  /** Await each call before the next. */
  add(sheet: Sheet): Promise<void>;
  /** Writes the end of the document. The sink is the caller's to close. */
  finish(): Promise<void>;
}

export interface WriterOptions {
  /** In `text`, `ascii` and `latin1`: keeps indentation and empty lines, and aligns columns. */
  readonly keepSpacing?: boolean;
  /** The text's language as a tag such as `de`, for hOCR and ALTO. By default they name only its script. */
  readonly language?: string;
  /** Told of whatever a PDF that is taken over loses. Each message names the file. */
  readonly onWarning?: (message: string) => void;
  /** If all sheets are from one PDF, its other pages stay in it, as they are. */
  readonly keepOtherPages?: boolean;
  /** Noted in a PDF that is made from pictures, as `/PlatenSource (text)` near its end. */
  readonly madeFrom?: string;
}

type Opener = (sink: ByteSink, options: WriterOptions) => Promise<DocumentWriter>;

function asText(load: () => Promise<TextFormat>): Opener {
  return async (sink, options) => {
    const usual = await load(),
      format = options.keepSpacing && await usual.withSpacing?.() || usual;
    const { head = "", between = "", tail = "", body, encode } = format;
    const write = (text: string): unknown => sink(encode?.(text) ?? new TextEncoder().encode(text));
    let count = 0;
    return {
      async add(sheet) {
        await write((count === 0 ? head : between) + body(sheet, ++count, options));
      },
      async finish() {
        await write((count === 0 ? head : "") + tail);
      },
    };
  };
}

const encodings = (): Promise<typeof import("./text/encodings.ts")> =>
  import("./text/encodings.ts");

const FORMATS = {
  text: asText(async () => (await import("./text/plain.ts")).PLAIN),
  ascii: asText(async () => (await encodings()).ASCII),
  latin1: asText(async () => (await encodings()).LATIN1),
  tex: asText(async () => (await encodings()).TEX),
  html: asText(async () => (await encodings()).HTML),
  xml: asText(async () => (await import("./text/gocr_xml.ts")).GOCR_XML),
  json: asText(async () => (await import("./text/json.ts")).JSON_FORMAT),
  tsv: asText(async () => (await import("./text/tsv.ts")).TSV),
  hocr: asText(async () => (await import("./text/hocr.ts")).HOCR),
  alto: asText(async () => (await import("./text/alto.ts")).ALTO),
  pdf: async (sink, options) => new (await import("./pdf/pdf_writer.ts")).PdfWriter(sink, options),
} as const satisfies Record<string, Opener>;

export type DocumentFormat = keyof typeof FORMATS;
export const DOCUMENT_FORMATS = Object.keys(FORMATS) as readonly DocumentFormat[];

/** Starts a document. Pages go to the sink as they are added, so its length costs no memory. */
export async function createWriter(
  format: DocumentFormat,
  sink: ByteSink,
  options: WriterOptions = {},
): Promise<DocumentWriter> {
  const open: Opener = FORMATS[format], writer = await open(sink, options);
  return {
    add: (sheet) => writer.add({ ...sheet, page: inNfc(sheet.page) }),
    finish: () => writer.finish(),
  };
}

/** What a file of this format is called, with the dot. */
export function extensionOf(format: DocumentFormat): string {
  if (format === "text" || format === "ascii" || format === "latin1") return ".txt";
  return format === "alto" ? ".alto.xml" : `.${format}`;
}

/** The format that a file name's extension stands for. */
export function documentFormatOfPath(path: string): DocumentFormat | undefined {
  const name = path.toLowerCase();
  if (/\.alto(\.xml)?$/.test(name)) return "alto";
  return DOCUMENT_FORMATS.find((format) => name.endsWith(extensionOf(format)));
}
