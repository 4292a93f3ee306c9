/** `platen convert`: any image that platen reads, to any format that it writes. */

import { UsageError } from "../base/errors.ts";
import { inputName, OutputFile, readInput } from "../base/files.ts";
import { type DecodeOptions, decodePages } from "../image/decode.ts";
import {
  FILE_FORMATS,
  type FileFormat,
  formatOfPath,
  holdsManyPages,
  writePages,
} from "../image/encode.ts";
import { convertRaster } from "../image/pixels.ts";
import type { Raster } from "../image/raster.ts";
import type { Invocation } from "./commands.ts";
import { type Arguments, type CommandSpec, formatHelp, parseArguments } from "./flags.ts";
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

const COUNTER = /%(?:0(\d))?d/;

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

/** The PNM extensions each promise a kind of pixel, and only PAM has alpha. */
function fitToKind(page: Raster, kind: string): Raster {
  const depth = page.depth === 16 ? 16 : 8;
  if (kind === "pbm") return convertRaster(page, { depth: 1 });
  if (kind === "pgm") return convertRaster(page, { channels: 1, depth });
  if (kind === "ppm") return convertRaster(page, { channels: 3, depth });
  return kind === "pam" ? page : convertRaster(page, { channels: page.channels < 3 ? 1 : 3 });
}

async function* pagesOf(
  paths: readonly string[],
  options: DecodeOptions,
  pnmKind?: string,
): AsyncGenerator<Raster> {
  for (const path of paths) {
    const name = inputName(path);
    for await (const page of decodePages(await readInput(path), { ...options, name })) {
      yield pnmKind === undefined ? page : fitToKind(page, pnmKind);
    }
  }
}

async function convertToPdf(args: Arguments, output: string): Promise<void> {
  const [{ readSheets }, { Outputs }] = await Promise.all([
    import("../document/read.ts"),
    import("../job/output/outputs.ts"),
  ]);
  const options = {
    ...decodeOptionsFrom(args),
    format: "pdf",
    lossless: args.has("lossless"),
  } as const;
  using outputs = await Outputs.open([{ path: output, format: "pdf" }]);
  for (const path of args.operands) {
    const sheets = readSheets(undefined, await readInput(path), {
      ...options,
      name: inputName(path),
    });
    for await (const sheet of sheets) await outputs.add(sheet);
  }
  await outputs.commit();
}

export async function run(invocation: Invocation): Promise<number> {
  const args = parseArguments(SPEC, invocation.args), output = args.text("output");
  if (args.has("help")) {
    console.log(formatHelp(SPEC));
    return 0;
  }
  if (args.operands.length === 0) throw new UsageError("no input given; see platen convert --help");
  if (!output) throw new UsageError("no output given; name one with -o");
  if (/(^|\.)pdf$/i.test(args.text("format") ?? output)) {
    await convertToPdf(args, output);
    return 0;
  }
  const format = chooseFormat(output, args.text("format"));
  const options = { quality: args.integer("quality", 1, 100), group4: true };
  const pnmKind = format === "pnm"
    ? (args.text("format") ?? output).slice(-3).toLowerCase()
    : undefined;
  const pages = pagesOf(args.operands, decodeOptionsFrom(args), pnmKind);
  async function save(
    path: string,
    content: Iterable<Raster> | AsyncIterable<Raster>,
  ): Promise<void> {
    using file = new OutputFile(path);
    await writePages(content, format, (bytes) => file.write(bytes), options);
    file.commit();
  }

  if (COUNTER.test(output)) {
    let number = 0;
    for await (const page of pages) {
      const path = output.replace(
        COUNTER,
        (_, width) => String(++number).padStart(width ?? 0, "0"),
      );
      await save(path, [page]);
    }
  } else if (holdsManyPages(format)) await save(output, pages);
  else {
    const advice =
      `${format.toUpperCase()} holds one page; put %d in the output's name to get them all`;
    if (args.operands.length > 1) throw new UsageError(advice);
    await save(output, [(await pages.next()).value]);
    const hasMore = await pages.next().then(({ done }) => !done, () => true);
    if (hasMore) console.error(`platen: ${output}: only the first page was written: ${advice}`);
  }
  return 0;
}
