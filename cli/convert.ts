/** `platen convert`: any image that platen reads, to any format that it writes. */

import { UsageError } from "../base/errors.ts";
import { FILE_FORMATS, type FileFormat, formatOfPath } from "../image/encode.ts";
import { convert } from "../job/convert.ts";
import type { Invocation } from "./commands.ts";
import { type CommandSpec, formatHelp, parseArguments } from "./flags.ts";
import { decodeOptionsFrom, IMAGE_FLAGS } from "./image_flags.ts";

export const SPEC: CommandSpec = {
  name: "convert",
  usage: ["[OPTION...] FILE... -o OUTPUT"],
  description: "Converts images and PDF pages. A FILE or OUTPUT of - is standard input or output.",
  flags: [
    { name: "output", short: "o", value: "FILE", help: "where to write; with %d, a file a page" },
    {
      name: "format",
      short: "f",
      value: "NAME",
      help: `${FILE_FORMATS.join(", ")}, pdf (default: by the output's extension)`,
    },
    { name: "quality", value: "N", help: "JPEG quality from 1 to 100 (default 75)" },
    { name: "lossless", help: "in a PDF, store grey and colour scans without JPEG" },
    ...IMAGE_FLAGS,
    { name: "help", short: "h", help: "show this help" },
  ],
  examples: [
    ["platen convert front.pbm back.pbm -o sheet.tif", "joins two pages in one TIFF"],
    ["platen convert report.pdf --pages 2-4 -o page-%02d.png", "writes three pages as pictures"],
  ],
};

function chooseFormat(output: string, name?: string): FileFormat {
  const format = formatOfPath(name === undefined ? output : `.${name}`);
  if (format) return format;
  const choices = `${FILE_FORMATS.join(", ")}, pdf`;
  throw new UsageError(
    name === undefined
      ? `the name ${output} does not tell a format that platen writes; give -f with one of ${choices}`
      : `--format takes one of ${choices}, not "${name}"`,
  );
}

export async function run(invocation: Invocation): Promise<number> {
  const args = parseArguments(SPEC, invocation.args), output = args.text("output");
  if (args.has("help")) {
    console.log(formatHelp(SPEC));
    return 0;
  }
  if (args.operands.length === 0) throw new UsageError("no input given; see platen convert --help");
  if (!output) throw new UsageError("no output given; name one with -o");
  const named = args.text("format") ?? output;
  const format = /(^|\.)pdf$/i.test(named) ? "pdf" : chooseFormat(output, args.text("format"));
  await convert(args.operands, {
    output,
    format,
    pnmKind: format === "pnm" ? named.slice(-3).toLowerCase() : undefined,
    decoding: decodeOptionsFrom(args),
    quality: args.integer("quality", 1, 100),
    lossless: args.has("lossless"),
    onWarning: (message) => console.error(`platen: ${message}`),
  });
  return 0;
}
