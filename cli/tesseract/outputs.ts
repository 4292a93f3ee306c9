/** The files that one reading goes into, under Tesseract's extensions. */

import { OutputFile } from "../../base/files.ts";
import { spacedText } from "../../document/text/spacing.ts";
import { createWriter, type DocumentWriter, type Sheet } from "../../document/writer.ts";
import type { ByteSink } from "../../image/codecs/encoder.ts";
import { pageText } from "../../ocr/page.ts";
import type { Parameters } from "./command_line.ts";
import { isSet, textOf } from "./parameters.ts";

export interface Format {
  readonly extension: string;
  readonly open: (sink: ByteSink) => DocumentWriter | Promise<DocumentWriter>;
}

/** Tesseract's switches for the files that platen cannot write. */
const UNWRITTEN = ["create_lstmbox", "create_wordstrbox", "create_page_xml", "write_unlv"]
  .concat("write_images").map((name) => `tessedit_${name}`);

/** `index` counts the pages from 0. */
function textFormat(
  extension: string,
  body: (sheet: Sheet, index: number) => string,
): Format {
  return {
    extension,
    open(sink) {
      let index = 0;
      return {
        add: async (sheet) => void await sink(new TextEncoder().encode(body(sheet, index++))),
        finish: () => Promise.resolve(),
      };
    },
  };
}

/** A line for each character. Heights count from the bottom of the page. */
function boxes({ page }: Sheet, index: number): string {
  return page.blocks.flatMap(({ lines }) => lines).flatMap(({ words }) => words)
    .flatMap(({ characters }) => characters).map(({ text, box: { x, y, width, height } }) =>
      `${text} ${x} ${page.height - y - height} ${x + width} ${page.height - y} ${index}\n`
    ).join("");
}

/** Those that were asked for, or else text. */
export function formatsOf(
  parameters: Parameters,
  { language, warn }: { readonly language?: string; warn(message: string): void },
): Format[] {
  for (const key of UNWRITTEN.filter((key) => isSet(parameters, key))) {
    warn(`Warning: platen does not write the file that ${key} asks for`);
  }
  const separator = textOf(parameters, "page_separator");
  const text = isSet(parameters, "preserve_interword_spaces") ? spacedText : pageText;
  const formats = {
    txt: textFormat("txt", ({ page }, index) => (index > 0 ? separator : "") + text(page)),
    boxfile: textFormat("box", boxes),
    hocr: { extension: "hocr", open: (sink) => createWriter("hocr", sink, { language }) },
    tsv: { extension: "tsv", open: (sink) => createWriter("tsv", sink) },
    alto: { extension: "xml", open: (sink) => createWriter("alto", sink) },
    pdf: {
      extension: "pdf",
      open: async (sink) =>
        isSet(parameters, "textonly_pdf")
          ? new (await import("../../document/pdf/text_only_writer.ts")).TextOnlyWriter(sink)
          : createWriter("pdf", sink),
    },
  } satisfies Record<string, Format>;
  const wanted = Object.entries(formats)
    .flatMap(([name, format]) => isSet(parameters, `tessedit_create_${name}`) ? [format] : []);
  return wanted.length > 0 ? wanted : [formats.txt];
}

export function openOutput(base: string, extension: string): OutputFile {
  return new OutputFile(base === "-" || base === "stdout" ? "-" : `${base}.${extension}`);
}

/** Files appear only once every page has been read. */
export async function writeAll(
  base: string,
  formats: readonly Format[],
  sheets: AsyncIterable<Sheet>,
): Promise<void> {
  using opened = new DisposableStack();
  const files = formats.map(({ extension }) => opened.use(openOutput(base, extension)));
  const writers = await Promise.all(
    formats.map(({ open }, i) => open((bytes) => files[i].write(bytes))),
  );
  for await (const sheet of sheets) for (const writer of writers) await writer.add(sheet);
  for (const writer of writers) await writer.finish();
  for (const file of files) file.commit();
}
