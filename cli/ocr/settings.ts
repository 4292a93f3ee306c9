/** From flags to the options of reading. */

import { UsageError } from "../../base/errors.ts";
import {
  DOCUMENT_FORMATS,
  type DocumentFormat,
  documentFormatOfPath,
} from "../../document/writer.ts";
import type { Settings } from "../../job/files/reader.ts";
import { defaultDoubt, formatNamed } from "../../job/reading.ts";
import type { Box, Orientation } from "../../ocr/page.ts";
import type { Arguments } from "../flags.ts";
import { decodeOptionsFrom } from "../image_flags.ts";
import { pdfOptionsFrom } from "../pdf_flags.ts";
import { textOptionsFrom } from "../text_flags.ts";
import { CHECK_FLAGS } from "./spec.ts";

/** The bits of gocr's -m that mean something here. */
export const MODE = {
  database: 2,
  layout: 4,
  noContext: 32,
  extend: 128,
  noRecogniser: 256,
} as const;

/** With these, the text of a PDF is wanted for more than its text layer. */
const NEED_TEXT = ["sidecar", "annotate", ...CHECK_FLAGS.map(({ name }) => name)];

function formatFrom(args: Arguments, asGocr: boolean): DocumentFormat {
  const name = args.text("format");
  // Scripts that call gocr give its output any name, and expect text in it.
  if (name === undefined) {
    return (!asGocr && documentFormatOfPath(args.text("output") ?? "")) || "text";
  }
  const format = formatNamed(name);
  if (format) return format;
  throw new UsageError(`--format takes one of ${DOCUMENT_FORMATS.join(", ")}, not "${name}"`);
}

/** All the values of a repeatable flag of bits together. */
export function bitsOf(args: Arguments, name: string): number {
  return args.all(name).reduce((bits, text) => {
    if (!/^\d{1,9}$/.test(text)) {
      throw new UsageError(`--${name} takes a sum of bits, not "${text}"`);
    }
    return bits | Number(text);
  }, 0);
}

/** Whether -m asks for the glyph database. */
export function isTaught(args: Arguments): boolean {
  return (bitsOf(args, "mode") & (MODE.database | MODE.extend | MODE.noRecogniser)) !== 0;
}

/** Spells out ranges such as a-z. Two minus signs, or one at either end, are a minus sign. */
export function expandCharacterSet(set: string): string {
  return set.normalize().replace(/--|([^-])-([^-])/gu, (range, from?: string, to?: string) => {
    if (from === undefined || to === undefined) return "-";
    const first = from.codePointAt(0)!, count = to.codePointAt(0)! - first + 1;
    if (count < 1) throw new UsageError(`--characters has the range ${range} backwards`);
    return Array.from({ length: count }, (_, i) => String.fromCodePoint(first + i)).join("");
  });
}

function regionFrom(text: string | undefined): Box | undefined {
  if (text === undefined) return undefined;
  const [x, y, width, height] = /^\d+(, ?\d+){3}$/.test(text) ? text.split(",").map(Number) : [];
  if (width > 0 && height > 0) return { x, y, width, height };
  throw new UsageError(`--region takes X,Y,WIDTH,HEIGHT in whole pixels, not "${text}"`);
}

function orientationFrom(text: string | undefined): Orientation | undefined {
  const orientation = ([0, 90, 180, 270] as const).find((degrees) => String(degrees) === text);
  if (text === undefined || orientation !== undefined) return orientation;
  throw new UsageError(`--rotate takes 0, 90, 180 or 270, not "${text}"`);
}

function thresholdFrom(args: Arguments): number | undefined {
  const text = args.text("threshold") ?? "";
  // Tesseract and OCRmyPDF take the language with -l.
  if (/^[a-z][a-z_+-]+$/i.test(text)) {
    throw new UsageError(`-l is a grey level, as in gocr; for a language, use --lang ${text}`);
  }
  return args.integer("threshold", 0, 255) || undefined;
}

export function settingsFrom(args: Arguments, asGocr = false): Settings {
  const format = formatFrom(args, asGocr), mode = bitsOf(args, "mode");
  const percent = args.number("certainty", 0, 100), dust = args.integer("dust", -1);
  const usual = defaultDoubt(format);
  const digits = args.integer("numbers", 0) ? "0-9" : "";
  return {
    ...decodeOptionsFrom(args),
    ...pdfOptionsFrom(args),
    ...textOptionsFrom(args),
    format,
    layerOnly: format === "pdf" && !NEED_TEXT.some((name) => args.has(name)),
    lossless: args.has("lossless"),
    dpi: args.number("dpi", 30, 12800),
    region: regionFrom(args.text("region")),
    orientation: orientationFrom(args.text("rotate")),
    columns: !args.has("no-layout") && (!asGocr || (mode & MODE.layout) !== 0),
    context: !args.has("no-context") && (mode & MODE.noContext) === 0,
    characters: expandCharacterSet(args.text("characters") || digits) || undefined,
    threshold: thresholdFrom(args),
    dust: dust === -1 ? undefined : dust,
    spaceWidth: args.integer("space-width", 0) || undefined,
    doubt: {
      certainty: percent === undefined ? usual.certainty : percent / 100,
      placeholder: args.text("unknown") ?? usual.placeholder,
    },
  };
}
