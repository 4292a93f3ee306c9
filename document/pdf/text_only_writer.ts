/** A PDF of invisible text alone, for a program to lay over its own pages. No page is turned. */

import type { ByteSink } from "../../image/codecs/encoder.ts";
import { Affine } from "../../ocr/geometry.ts";
import type { DocumentWriter, Sheet } from "../writer.ts";
import { bytesOf, numbers, PdfFile, ref } from "./file.ts";
import { GlyphlessFont } from "./glyphless_font.ts";
import { pageSize } from "./page_size.ts";
import { FONT_NAME, textLayer } from "./text_layer.ts";

/** OCRmyPDF looks for a font of this name in the first such file, and uses it for all the others. */
const KNOWN_NAME = "f-0-0";

export class TextOnlyWriter implements DocumentWriter {
  private readonly file: PdfFile;
  private readonly font: GlyphlessFont;
  private readonly tree: number;
  private readonly pages: number[] = [];

  constructor(sink: ByteSink) {
    this.file = new PdfFile(sink);
    this.font = new GlyphlessFont(this.file, true);
    this.tree = this.file.reserve();
  }

  async add({ page }: Sheet): Promise<void> {
    const { file, font } = this, [width, height] = pageSize(page);
    const toPoints = new Affine(width / page.width, 0, 0, -height / page.height, 0, height);
    const text = textLayer(page, toPoints, font).replaceAll(`/${FONT_NAME} `, `/${KNOWN_NAME} `);
    const contents = await file.compressedStream("", bytesOf(text));
    const fonts = text ? `/Font<</${KNOWN_NAME} ${font.reference}>>` : "";
    this.pages.push(
      await file.object(
        `<</Type/Page/Parent ${ref(this.tree)}/MediaBox[0 0 ${numbers([width, height])}]` +
          `/Resources<<${fonts}>>/Contents ${ref(contents)}>>`,
      ),
    );
  }

  async finish(): Promise<void> {
    const { file, pages, tree } = this;
    await this.font.finish();
    await file.object(
      `<</Type/Pages/Count ${pages.length}/Kids[${pages.map(ref).join(" ")}]>>`,
      tree,
    );
    const catalog = await file.object(`<</Type/Catalog/Pages ${ref(tree)}>>`);
    await file.finish(`/Root ${ref(catalog)}`);
  }
}
