/** The pages that INPUT stands for: those of a picture, or of each picture in a list. */

import { InputError } from "../../base/errors.ts";
import { inputName, readInput } from "../../base/files.ts";
import { decodeText, splitLines } from "../../base/text_file.ts";
import type { Origin } from "../../document/read.ts";
import { decodePages } from "../../image/decode.ts";
import { recogniseFormat } from "../../image/formats.ts";
import type { Raster } from "../../image/raster.ts";

export interface Picture extends Origin {
  readonly raster: Raster;
}

export interface PictureOptions {
  /** Whether the input is known to be a list of names. */
  readonly isList: boolean;
  /** The one page that is wanted, of the picture or the list, counted from 0. */
  readonly only?: number;
  readonly needsColour: boolean;
}

function formatOf(bytes: Uint8Array): string | undefined {
  try {
    return recogniseFormat(bytes).name;
  } catch {
    return undefined;
  }
}

/** Undefined unless the bytes are plain text with something in it. */
function namesIn(bytes: Uint8Array): string[] | undefined {
  const text = decodeText(bytes);
  if (/[^\P{Cc}\t\r\n]/u.test(text)) return undefined;
  const names = splitLines(text).filter((name) => name.trim() !== "");
  return names.length > 0 ? names : undefined;
}

function read(path: string): Promise<Uint8Array> {
  return readInput(path).catch((cause: InputError) => {
    throw new InputError(`Error, cannot read input file ${cause.message}`, { cause });
  });
}

async function* pagesOf(
  source: string,
  file: Uint8Array,
  { only, needsColour }: Omit<PictureOptions, "isList">,
): AsyncGenerator<Picture> {
  const format = formatOf(file);
  if (format === "PDF") {
    throw new InputError(`Error, ${source} is a PDF, which only \`platen ocr\` reads`);
  }
  let number = (only ?? 0) + 1;
  const pages = only === undefined ? undefined : [{ first: number, last: number }];
  // A JPEG goes into a PDF as it is, so its colours need not be decoded even then.
  const grey = !needsColour || format === "JPEG";
  for await (const raster of decodePages(file, { name: source, pages, grey, keepHues: true })) {
    yield { raster, source, number: number++, file };
  }
}

export async function* picturesOf(
  input: string,
  { isList, only, needsColour }: PictureOptions,
): AsyncGenerator<Picture> {
  const path = isList || input === "stdin" ? "-" : input, bytes = await read(path);
  const names = formatOf(bytes) ? undefined : namesIn(bytes);
  if (!names) return yield* pagesOf(inputName(path), bytes, { only, needsColour });
  if (only !== undefined && only >= names.length) {
    throw new InputError(`Error, there is no page ${only} in a list of ${names.length}`);
  }
  for (const name of only === undefined ? names : [names[only]]) {
    yield* pagesOf(name, await read(name), { needsColour });
  }
}
