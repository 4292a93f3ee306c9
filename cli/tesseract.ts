/**
 * Tesseract's command line, for the programs that call it. They go by its messages, and by status 1
 * for every failure. docs/migrating.md lists what differs.
 */

import { InputError, PlatenError } from "../base/errors.ts";
import { ClosedPipeError, writeStdout } from "../base/files.ts";
import { sheetOf, type SheetOptions } from "../document/read.ts";
import { describeUnread } from "../document/unread.ts";
import type { Sheet } from "../document/writer.ts";
import { Engine } from "../ocr/engine.ts";
import type { Invocation } from "./commands.ts";
import { allowedCharacters, withoutUnknown } from "./tesseract/character_lists.ts";
import { allParameters, type Parameters, parseCommandLine } from "./tesseract/command_line.ts";
import { scriptsOf } from "./tesseract/languages.ts";
import { bearingOf, orientationReport, skewReport } from "./tesseract/orientation.ts";
import { formatsOf, openOutput, writeAll } from "./tesseract/outputs.ts";
import { integerOf, isSet } from "./tesseract/parameters.ts";
import { type Picture, picturesOf } from "./tesseract/pictures.ts";
import { answer } from "./tesseract/queries.ts";

const FAILURE = 1;
const ORIENTATION_ONLY = 0, SKEW_ONLY = 2, LAST_MODE = 13;

/** What each `--psm` asks of the engine. The others are whole pages. */
const MODES: Readonly<Record<number, SheetOptions>> = {
  4: { columns: false },
  5: { columns: false },
  6: { mode: "block" },
  7: { mode: "line" },
  8: { mode: "word" },
  9: { mode: "word" },
  10: { mode: "character" },
  13: { mode: "line" },
};

function warn(message: string): void {
  console.error(message);
}

/** OpenMP's limit is how callers that run many at once keep each to one thread. */
function startEngine(): Engine {
  return new Engine(Deno.env.get("OMP_THREAD_LIMIT") === "1" ? { threads: 1 } : {});
}

async function reportOrientation(
  pictures: AsyncIterable<Picture>,
  base: string,
  options: SheetOptions,
): Promise<void> {
  using engine = startEngine(), file = openOutput(base, "osd");
  let index = 0;
  for await (const { raster } of pictures) {
    const bearing = await bearingOf(engine, raster, options);
    if (bearing.confidence === 0) throw new InputError("Too few characters. Skipping this page");
    file.write(orientationReport(bearing, index++));
  }
  file.commit();
}

/** OCRmyPDF takes a failure for a blank page only if nothing at all is printed. */
async function reportSkew(
  pictures: AsyncIterable<Picture>,
  options: SheetOptions,
): Promise<number> {
  using engine = startEngine();
  for await (const { raster } of pictures) {
    const bearing = await engine.orient(raster, options);
    if (bearing.confidence === 0) return FAILURE;
    console.error(skewReport(bearing));
  }
  return 0;
}

async function* sheetsOf(
  pictures: AsyncIterable<Picture>,
  options: SheetOptions,
): AsyncGenerator<Sheet> {
  using engine = startEngine();
  for await (const { raster, ...origin } of pictures) {
    const sheet = await sheetOf(engine, raster, origin, options);
    const { page, leftOut } = options.characters === undefined
      ? { page: sheet.page, leftOut: 0 }
      : withoutUnknown(sheet.page);
    const place = `Warning: ${origin.source}${origin.number > 1 ? `, page ${origin.number}` : ""}`;
    const unread = describeUnread(page);
    if (unread) warn(`${place}: ${unread}`);
    if (leftOut > 0) warn(`${place}: left out ${leftOut} that resemble no allowed character`);
    yield { ...sheet, page };
  }
}

async function read(
  input: string,
  base: string,
  languages: string | undefined,
  parameters: Parameters,
): Promise<number> {
  const scripts = scriptsOf(languages);
  const mode = integerOf(parameters, "tessedit_pageseg_mode", 0, LAST_MODE);
  const only = integerOf(parameters, "tessedit_page_number", -1, 2 ** 31);
  const dpi = integerOf(parameters, "user_defined_dpi", 0, 100_000);
  const hasPictures = isSet(parameters, "tessedit_create_pdf") &&
    !isSet(parameters, "textonly_pdf");
  const pictures = picturesOf(input, {
    isList: isSet(parameters, "stream_filelist"),
    only: only < 0 ? undefined : only,
    needsColour: hasPictures,
  });
  if (mode === SKEW_ONLY) return await reportSkew(pictures, { scripts });
  if (mode === ORIENTATION_ONLY) await reportOrientation(pictures, base, { scripts });
  else {
    const characters = allowedCharacters(parameters, scripts);
    const format = hasPictures ? "pdf" : undefined;
    const sheets = sheetsOf(pictures, { ...MODES[mode], scripts, characters, dpi, format });
    const language = scripts && languages?.split("+").find((code) => code && code !== "osd");
    await writeAll(base, formatsOf(parameters, { language, warn }), sheets);
  }
  return 0;
}

/** OCRmyPDF goes on without the page's text where it finds "Image too large". */
function inTesseractsWords(error: PlatenError): string {
  const [, width, height] = /(\d+) x (\d+) pixels is over the limit/.exec(error.message) ?? [];
  return [
    ...width ? [`Image too large: (${width}, ${height})`] : [],
    error.message.replace(/; raise --.*/, ""),
    ...error instanceof InputError ? ["Error during processing."] : [],
  ].join("\n");
}

export async function run({ args }: Invocation): Promise<number> {
  try {
    const line = parseCommandLine(args), { query, input, base, languages } = line;
    if (!query && input !== undefined && base !== undefined) {
      return await read(input, base, languages, await allParameters(line, warn));
    }
    writeStdout(`${answer(query ?? "help")}\n`);
    return query ? 0 : FAILURE;
  } catch (error) {
    if (!(error instanceof PlatenError) || error instanceof ClosedPipeError) throw error;
    console.error(inTesseractsWords(error));
    return FAILURE;
  }
}
