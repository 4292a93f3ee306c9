/** Pictures and PDF pages to another format, without reading them. */

import { UsageError } from "../base/errors.ts";
import { inputName, OutputFile, readInput } from "../base/files.ts";
import { type DecodeOptions, decodePages } from "../image/decode.ts";
import { type FileFormat, holdsManyPages, writePages } from "../image/encode.ts";
import { convertRaster } from "../image/pixels.ts";
import type { Raster } from "../image/raster.ts";
import { fileKey } from "./output/clashes.ts";

const COUNTER = /%(?:0(\d))?d/;

export interface Conversion {
  /** With `%d` or `%03d`, each page of a picture format gets a file. */
  readonly output: string;
  readonly format: FileFormat | "pdf";
  /** For PNM: the extension, such as `pgm`, that says which pixels it must have. */
  readonly pnmKind?: string;
  readonly decoding: DecodeOptions;
  readonly quality?: number;
  readonly lossless?: boolean;
  onWarning(message: string): void;
}

/** The PNM extensions each promise a kind of pixel, and only PAM has alpha. */
function fitToKind(page: Raster, kind: string): Raster {
  const depth = page.depth === 16 ? 16 : 8;
  if (kind === "pbm") return convertRaster(page, { depth: 1 });
  if (kind === "pgm") return convertRaster(page, { channels: 1, depth });
  if (kind === "ppm") return convertRaster(page, { channels: 3, depth });
  return kind === "pam" ? page : convertRaster(page, { channels: page.channels < 3 ? 1 : 3 });
}

/** Each page, with the place of its file among `paths`. */
async function* pagesOf(
  paths: readonly string[],
  { decoding, pnmKind }: Conversion,
): AsyncGenerator<[Raster, number]> {
  for (const [index, path] of paths.entries()) {
    const options = { ...decoding, name: inputName(path) };
    for await (const page of decodePages(await readInput(path), options)) {
      yield [pnmKind === undefined ? page : fitToKind(page, pnmKind), index];
    }
  }
}

async function* rastersOf(pages: AsyncIterable<[Raster, number]>): AsyncGenerator<Raster> {
  for await (const [page] of pages) yield page;
}

async function convertToPdf(paths: readonly string[], conversion: Conversion): Promise<void> {
  const [{ readSheets }, { Outputs }] = await Promise.all([
    import("../document/read.ts"),
    import("./output/outputs.ts"),
  ]);
  const { output, decoding, lossless, onWarning } = conversion;
  using outputs = await Outputs.open([{ path: output, format: "pdf" }], { onWarning });
  for (const path of paths) {
    const options = { ...decoding, format: "pdf", lossless, name: inputName(path) } as const;
    for await (const sheet of readSheets(undefined, await readInput(path), options)) {
      await outputs.add(sheet);
    }
  }
  await outputs.commit();
}

function wouldLosePages(output: string): UsageError {
  return new UsageError(`${output} is an input, and would lose pages; name another output`);
}

/** An output may replace an input, unless pages of that input would then be nowhere. */
export async function convert(paths: readonly string[], conversion: Conversion): Promise<void> {
  const { output, format, quality, decoding } = conversion, keys = paths.map(fileKey);
  /** The place of the input that a path would replace, or -1. */
  const replacedBy = (path: string): number => keys.lastIndexOf(fileKey(path) ?? "");
  const takesAll = !decoding.pages?.length;
  if (replacedBy(output) >= 0 && !takesAll) throw wouldLosePages(output);
  if (format === "pdf") return await convertToPdf(paths, conversion);

  const pages = pagesOf(paths, conversion);
  const save = async (path: string, content: Iterable<Raster> | AsyncIterable<Raster>) => {
    using file = new OutputFile(path);
    await writePages(content, format, (bytes) => file.write(bytes), { quality, group4: true });
    file.commit();
  };
  if (COUNTER.test(output)) {
    let number = 0;
    for await (const [page, index] of pages) {
      const path = output.replace(
        COUNTER,
        (_, width) => String(++number).padStart(width ?? 0, "0"),
      );
      // A later input has not been read yet.
      if (replacedBy(path) > (takesAll ? index : -1)) throw wouldLosePages(path);
      await save(path, [page]);
    }
  } else if (holdsManyPages(format)) await save(output, rastersOf(pages));
  else {
    const advice =
      `${format.toUpperCase()} holds one page; put %d in the output's name to get them all`;
    if (paths.length > 1) throw new UsageError(advice);
    const [first] = (await pages.next()).value;
    const hasMore = await pages.next().then(({ done }) => !done, () => true);
    if (hasMore && replacedBy(output) >= 0) throw wouldLosePages(output);
    await save(output, [first]);
    if (hasMore) conversion.onWarning(`${output}: only the first page was written: ${advice}`);
  }
}
