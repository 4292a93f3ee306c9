/**
 * Searchable PDF: each page's picture, then its text, invisible, under one transform. Pages are set
 * upright by their Rotate entry, so no pixel is resampled. The same input gives the same bytes.
 *
 * Pages of an existing PDF wait until it is known what they are part of. One whole file is added
 * to; anything else is joined into a new one.
 */

import { OutputError, UsageError } from "../../base/errors.ts";
import type { ByteSink } from "../../image/codecs/encoder.ts";
import { Affine } from "../../ocr/geometry.ts";
import type { Page } from "../../ocr/page.ts";
import type { DocumentWriter, Sheet, WriterOptions } from "../writer.ts";
import type { Original } from "./amending/original.ts";
import { writeArchivalParts, writeInkSpace } from "./archival.ts";
import { bytesOf, numbers, PdfFile, ref } from "./file.ts";
import { GlyphlessFont } from "./glyphless_font.ts";
import type { Joiner } from "./joining/joiner.ts";
import { PdfString, syntaxOf } from "./objects/values.ts";
import { pageSize } from "./page_size.ts";
import type { Picture } from "./picture.ts";
import { FONT_NAME, textLayer } from "./text_layer.ts";

/** For each EXIF orientation, the matrix that lays the stored picture on the unit square. */
const PLACEMENTS: Readonly<Record<number, string>> = {
  2: "-1 0 0 1 1 0",
  3: "-1 0 0 -1 1 1",
  4: "1 0 0 -1 0 1",
  5: "0 -1 -1 0 1 1",
  6: "0 -1 1 0 0 1",
  7: "0 1 1 0 0 0",
  8: "0 1 -1 0 1 0",
};

interface PicturePage {
  readonly page: Page;
  readonly picture: Picture;
}

/**
 * How much of a join is held back. A file is encrypted from its first object on, so until then a
 * later input that is encrypted can still pass its protection on to the whole.
 */
const MAX_WAITING_BYTES = 64 << 20;
/** About what the words and characters of a full page take. */
const PAGE_BYTES = 1 << 20;

export class PdfWriter implements DocumentWriter {
  private readonly file: PdfFile;
  private readonly font: GlyphlessFont;
  private readonly pages: number[] = [];
  private readonly waiting: (PicturePage | Original)[] = [];
  private waitingBytes = 0;
  /** The page tree, once anything has been written. */
  private tree = 0;
  /** There is one once a page of another PDF has been written. */
  private joiner?: Joiner;

  constructor(private readonly sink: ByteSink, private readonly options: WriterOptions = {}) {
    this.file = new PdfFile(sink);
    this.font = new GlyphlessFont(this.file);
  }

  async add(sheet: Sheet): Promise<void> {
    const { source, page, picture, original } = sheet, { waiting } = this;
    if (picture) {
      waiting.push({ page, picture });
      this.waitingBytes += picture.data.length + PAGE_BYTES;
      if (waiting.length === 1 || this.cannotWait) await this.writeWaiting(waiting.length);
      return;
    }
    if (!original) throw new UsageError(`${source}: a page of a PDF needs its picture`);
    let last = this.originals.at(-1);
    if (!last?.goesOnWith(sheet) || last !== waiting.at(-1)) {
      const { Original } = await import("./amending/original.ts");
      waiting.push(last = await Original.open(original, sheet, this.options.onWarning));
      this.waitingBytes += original.length;
      if (this.cannotWait) await this.writeWaiting(waiting.length - 1);
    }
    last.add(sheet, this.font);
  }

  async finish(): Promise<void> {
    const { file, font, pages, waiting, originals: [only] } = this;
    const isAlone = only && waiting.length === 1 && !this.tree;
    if (isAlone && (only.isWhole || this.options.keepOtherPages)) {
      const { writeWhole } = await import("./amending/whole_file.ts");
      return writeWhole(only, file, font, this.sink);
    }
    await this.writeWaiting(waiting.length);
    if (pages.length === 0) throw new OutputError("there is no page to put in the PDF");
    await font.finish();
    await file.object(
      `<</Type/Pages/Count ${pages.length}/Kids[${pages.map(ref).join(" ")}]>>`,
      this.tree,
    );
    const { catalog, trailer } = await this.joiner?.finish(pages.length) ??
      { catalog: await writeArchivalParts(file), trailer: await this.writeInfo() };
    const root = await file.object(`<</Type/Catalog/Pages ${ref(this.tree)}${catalog}>>`);
    await file.finish(`/Root ${ref(root)}${trailer}`);
  }

  /** Returns the trailer's entry for it. */
  private async writeInfo(): Promise<string> {
    const { madeFrom } = this.options;
    if (madeFrom === undefined) return "";
    const text = syntaxOf(PdfString.of(madeFrom));
    return `/Info ${ref(await this.file.object(`<</PlatenSource ${text}>>`))}`;
  }

  private get originals(): Original[] {
    return this.waiting.filter((part): part is Original => !("picture" in part));
  }

  private get cannotWait(): boolean {
    return this.tree > 0 || this.waitingBytes > MAX_WAITING_BYTES;
  }

  private async writeWaiting(count: number): Promise<void> {
    if (count === 0) return;
    const { file, pages, originals } = this, isFirst = !this.tree;
    this.tree ||= file.reserve();
    if (originals.length > 0) {
      this.joiner ??= new (await import("./joining/joiner.ts")).Joiner(file, this.tree);
      if (isFirst) this.joiner.prepareFor(originals);
    }
    for (const part of this.waiting.splice(0, count)) {
      if ("picture" in part) pages.push(await this.writePage(part.page, part.picture));
      else for (const page of await this.joiner!.add(part, pages.length)) pages.push(page);
    }
  }

  private async writePage(page: Page, picture: Picture): Promise<number> {
    const { file, font } = this, [width, height] = pageSize(page), { colours } = picture;
    const space = colours === 4
      ? await writeInkSpace(file)
      : colours === 3
      ? "/DeviceRGB"
      : "/DeviceGray";
    const image = await file.stream(
      `/Type/XObject/Subtype/Image/Width ${picture.width}/Height ${picture.height}` +
        `/ColorSpace${space}/BitsPerComponent ${picture.depth}${picture.filter}`,
      picture.data,
    );
    const placement = PLACEMENTS[picture.orientation ?? 1];
    const toPoints = new Affine(width / page.width, 0, 0, -height / page.height, 0, height);
    const text = textLayer(page, toPoints, font);
    const contents = await file.compressedStream(
      "",
      bytesOf(
        `q ${numbers([width, 0, 0, height, 0, 0])} cm ${
          placement ? `${placement} cm ` : ""
        }/Scan Do Q\n${text}`,
      ),
    );
    const fonts = text ? `/Font<</${FONT_NAME} ${font.reference}>>` : "";
    return file.object(
      `<</Type/Page/Parent ${ref(this.tree)}/MediaBox[0 0 ${numbers([width, height])}]` +
        `/Rotate ${page.orientation}/Resources<</XObject<</Scan ${ref(image)}>>${fonts}>>` +
        `/Contents ${ref(contents)}>>`,
    );
  }
}
