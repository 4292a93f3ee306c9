/**
 * Searchable PDF: each page's picture, then its text, invisible, under one transform. Pages are set
 * upright by their Rotate entry, so no pixel is resampled. The same input gives the same bytes.
 */

import { OutputError, UsageError } from "../../base/errors.ts";
import type { ByteSink } from "../../image/codecs/encoder.ts";
import { Affine } from "../../ocr/geometry.ts";
import type { Page } from "../../ocr/page.ts";
import type { DocumentWriter, Sheet } from "../writer.ts";
import { writeArchivalParts, writeInkSpace } from "./archival.ts";
import { bytesOf, numbers, PdfFile, ref } from "./file.ts";
import { GlyphlessFont } from "./glyphless_font.ts";
import type { Original } from "./original.ts";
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

export class PdfWriter implements DocumentWriter {
  private readonly file: PdfFile;
  private readonly font: GlyphlessFont;
  private readonly tree: number;
  private readonly pages: number[] = [];
  /** The PDF whose pages are being taken over, and how many such there have been. */
  private original?: Original;
  private originals = 0;

  constructor(sink: ByteSink) {
    this.file = new PdfFile(sink);
    this.font = new GlyphlessFont(this.file);
    this.tree = this.file.reserve();
  }

  async add({ source, number, page, picture, original }: Sheet): Promise<void> {
    if (picture) this.pages.push(await this.writePage(page, picture));
    else if (!original) throw new UsageError(`${source}: a page of a PDF needs its picture`);
    else {
      if (this.original?.bytes !== original) {
        const { Original } = await import("./original.ts");
        this.original = await Original.open(original, source, this.file, this.tree);
        this.originals++;
      }
      this.pages.push(await this.original.copyPage(number - 1, page, this.font));
    }
  }

  async finish(): Promise<void> {
    const { file, pages, tree, original } = this;
    if (pages.length === 0) throw new OutputError("there is no page to put in the PDF");
    await this.font.finish();
    await file.object(
      `<</Type/Pages/Count ${pages.length}/Kids[${pages.map(ref).join(" ")}]>>`,
      tree,
    );
    // Of other people's pages we cannot say that they are PDF/A; a whole file keeps its own claim.
    const isWhole = this.originals === 1 && original?.isAllOf(pages.length);
    const kept = isWhole ? await original?.copyCatalog() : undefined;
    const entries = original ? kept?.entries ?? "" : await writeArchivalParts(file);
    await file.finish(
      await file.object(`<</Type/Catalog/Pages ${ref(tree)}${entries}>>`),
      kept?.info,
    );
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
