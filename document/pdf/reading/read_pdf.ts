/** Reads the pages of a PDF: all that each shows, and which of it the file lacks as text. */

import { UsageError } from "../../../base/errors.ts";
import type { DecodeContext } from "../../../image/codecs/codec.ts";
import { PdfPage } from "../../../image/codecs/pdf_page.ts";
import { BrokenStructure, PdfDocument } from "../../../image/codecs/pdfium.ts";
import { chosenPages } from "../../../image/decode.ts";
import type { Raster } from "../../../image/raster.ts";
import type { Engine } from "../../../ocr/engine.ts";
import type { Line, Page, Word } from "../../../ocr/page.ts";
import type { ReadOptions } from "../../read.ts";
import type { Sheet } from "../../writer.ts";
import type { Amendment } from "../amending/amendment.ts";
import { type Changes, changesTo, MIN_COVER, repeats } from "./additions.ts";
import { FontJudge } from "./garbled.ts";
import { merged } from "./merge.ts";
import { type PageParts, partsOf } from "./page_parts.ts";
import { Areas, centreOf, lettersOf, rectOf } from "./placed_word.ts";
import type { TypedWord } from "./typed_text.ts";

export interface PdfSheet extends Omit<Sheet, "source" | "original"> {
  /** Absent if nothing needed the page to be drawn. */
  readonly raster?: Raster;
}

type Reading = Pick<PdfSheet, "page" | "raster"> & Pick<Amendment, "omitted" | "replaces">;

/** Fewer garbled letters on a page are bullets and signs, which nobody searches for. */
const MIN_GARBLED_LETTERS = 8;
/** Unread print that is covered by typed words to this share is those words. */
const MAX_TYPED_SHARE = 0.5;

function linesOf({ blocks }: Page): Line[] {
  return blocks.flatMap(({ lines }) => lines);
}

function wordsOf(page: Page): Word[] {
  return linesOf(page).flatMap(({ words }) => words);
}

/** Any character counts, seen or unseen. */
function hasText({ pdf: { api }, handle }: PdfPage): boolean {
  const text = api.FPDFText_LoadPage(handle), count = api.FPDFText_CountChars(text);
  api.FPDFText_ClosePage(text);
  return count > 0;
}

async function openPdf(bytes: Uint8Array, password?: string): Promise<PdfDocument> {
  try {
    return await PdfDocument.open(bytes, password);
  } catch (error) {
    if (!(error instanceof BrokenStructure)) throw error;
    const mended = await (await import("./by_objects.ts")).repaired(bytes, password);
    if (!mended) throw error;
    return PdfDocument.open(mended, password);
  }
}

class PdfReader {
  private readonly judge?: FontJudge;
  private fieldsAreStale?: Promise<boolean>;
  private hasWarnedOfGarbling = false;
  private warnings: string[] = [];

  constructor(
    private readonly engine: Engine | undefined,
    private readonly bytes: Uint8Array,
    private readonly options: ReadOptions,
  ) {
    this.judge = engine && new FontJudge(engine);
  }

  async *pages(context: DecodeContext): AsyncGenerator<() => Promise<PdfSheet>> {
    const { bytes, options: { password, format, pages, rotatePages, orientation } } = this;
    const pdf = await openPdf(bytes, password), { pageCount } = pdf;
    const isChosen = (number: number): boolean =>
      !pages?.length || pages.some(({ first, last }) => first <= number && number <= last);
    let chosen = 0;
    for (let number = 1; number <= pageCount; number++) if (isChosen(number)) chosen++;
    for (let index = 0; index < pageCount; index++) {
      yield async () => {
        using open = new PdfPage(pdf, index, context);
        const { page, raster, ...changes } = await this.read(open);
        const turns = rotatePages || orientation !== undefined, warnings = this.warnings.splice(0);
        return {
          number: index + 1,
          pageCount: chosen,
          page,
          raster,
          ...warnings.length > 0 && { warnings },
          ...format === "pdf" &&
            { amendment: { ...changes, pageCount, password, turns } },
        };
      };
    }
  }

  private async read(open: PdfPage): Promise<Reading> {
    const { engine, options } = this, { existingText, format, layerOnly, onRaster } = options;
    const { width, height, resolution } = open.grid, { orientation = 0 } = options;
    const empty: Page = { width, height, resolution, orientation, skew: 0, blocks: [] };
    const isForPdf = format === "pdf",
      isSkipped = isForPdf && existingText === "skip" && hasText(open);
    if (!engine || (isSkipped && layerOnly)) {
      if (!options.barcodes && !onRaster) return { page: empty, omitted: [] };
      using drawing = open.draw(!open.hasColourPictures);
      const raster = drawing.toRaster();
      onRaster?.(raster);
      return { page: empty, raster, omitted: [] };
    }
    const parts = await partsOf(open, {
      judge: this.judge!,
      distrustsText: existingText === "force",
      fieldsAreStale: () =>
        this.fieldsAreStale ??= import("./by_objects.ts").then(({ hasStaleFields }) =>
          hasStaleFields(this.bytes, options.password)
        ),
      onRaster,
    });
    const { shown: raster, print } = parts;
    // These options say how glyphs are to be taken, which typed text would pass by.
    if (!isForPdf && (options.characters || options.teaching || options.spaceWidth)) {
      return { page: await engine.recognise(raster, options), raster, omitted: [] };
    }
    const read = print ? await engine.recognise(print, options) : empty;
    if (read.blocks.length === 0 && parts.scans.length > 0 && open.hasBrokenPicture) {
      this.warn(open, "a picture on it cannot be decoded, so it was not read");
    }
    const page = this.withTypedWords(read, parts);
    const changes = isForPdf && !isSkipped ? this.changesFor(open, read, parts) : undefined;
    const added = new Set(changes?.added);
    const omitted = wordsOf(page).filter((word) => !added.has(word)).map(({ box }) => box);
    return { page, raster, omitted, replaces: changes?.replaces };
  }

  private warn({ index }: PdfPage, message: string): void {
    this.warnings.push(`${this.options.name ?? "image"}, page ${index + 1}: ${message}`);
  }

  private withTypedWords(read: Page, { typed, stillDrawn }: PageParts): Page {
    const { region, columns, orientation } = this.options;
    const isInRegion = ({ word }: TypedWord): boolean => {
      const { x, y } = centreOf(word.box),
        { left, top, right, bottom } = rectOf(region ?? word.box);
      return left <= x && x <= right && top <= y && y <= bottom;
    };
    const all = Areas.of(typed), drawn = Areas.of(stillDrawn);
    const doubles = new Set(
      wordsOf(read).filter((word) => repeats(word, all) || drawn.cover(word.box) >= MIN_COVER),
    );
    const page = merged(read, typed.filter(isInRegion), { columns, orientation, doubles });
    const unread = read.unread?.filter((box) => all.cover(box) < MAX_TYPED_SHARE);
    return unread ? { ...page, unread } : page;
  }

  private changesFor(open: PdfPage, read: Page, parts: PageParts): Changes {
    const { existingText } = this.options;
    const changes = changesTo(parts, linesOf(read), existingText), wrong = Areas.of(parts.garbled);
    const missed = wordsOf(read).filter(({ box }) => wrong.cover(box) >= MIN_COVER).map((
      { text },
    ) => text);
    if (!this.hasWarnedOfGarbling && lettersOf(missed.join("")).length >= MIN_GARBLED_LETTERS) {
      this.hasWarnedOfGarbling = true;
      this.warn(
        open,
        "its text does not map to characters, so searches will miss it; --force-ocr mends that",
      );
    }
    if (changes.replaces && changes.added.length === 0 && hasText(open)) {
      this.warn(open, "nothing could be read, so its own text stays");
    }
    return changes;
  }
}

export function readPdf(
  engine: Engine | undefined,
  bytes: Uint8Array,
  options: ReadOptions,
): AsyncGenerator<PdfSheet> {
  const { format, region, existingText } = options;
  if (format === "pdf" && region && (existingText === "redo" || existingText === "force")) {
    throw new UsageError(
      `--${existingText}-ocr replaces the text of whole pages, so it cannot go with --region`,
    );
  }
  const reader = new PdfReader(engine, bytes, options);
  return chosenPages((context) => reader.pages(context), options);
}
