/** Takes over the pages of an existing PDF, object for object, and lays a text layer over them. */

import {
  PDFArray,
  PDFDict,
  PDFDocument,
  PDFName,
  type PDFObject,
  type PDFPage,
  PDFRef,
  PDFStream,
} from "@cantoo/pdf-lib";
import { causeOf, InputError } from "../../base/errors.ts";
import { Affine } from "../../ocr/geometry.ts";
import type { Page } from "../../ocr/page.ts";
import { bytesOf, type PdfFile, ref } from "./file.ts";
import type { GlyphlessFont } from "./glyphless_font.ts";
import { FONT_NAME, textLayer } from "./text_layer.ts";

const INHERITED = ["Resources", "MediaBox", "CropBox", "Rotate"];

function serialised(object: PDFObject): string {
  const bytes = new Uint8Array(object.sizeInBytes());
  object.copyBytesInto(bytes, 0);
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

/** From the pixels of the page as it is shown to its own coordinates. */
function pixelsToPoints(original: PDFPage, { width, height }: Page): Affine {
  const [media, crop] = [original.getMediaBox(), original.getCropBox()].map((box) => ({
    xs: [box.x, box.x + box.width].sort((a, b) => a - b),
    ys: [box.y, box.y + box.height].sort((a, b) => a - b),
  }));
  const left = Math.max(media.xs[0], crop.xs[0]), right = Math.min(media.xs[1], crop.xs[1]);
  const bottom = Math.max(media.ys[0], crop.ys[0]), top = Math.min(media.ys[1], crop.ys[1]);
  return new Affine(1 / width, 0, 0, 1 / height, -0.5, -0.5)
    .followedBy(Affine.rotation(-original.getRotation().angle))
    .followedBy(
      new Affine(right - left, 0, 0, bottom - top, (left + right) / 2, (top + bottom) / 2),
    );
}

export class Original {
  /** The number in the new file of each object met so far. */
  private readonly numbers = new Map<PDFRef, number>();
  private readonly unwritten: PDFRef[] = [];
  private readonly pages: readonly PDFPage[];
  private copied = 0;

  private constructor(
    readonly bytes: Uint8Array,
    private readonly document: PDFDocument,
    private readonly file: PdfFile,
    private readonly tree: number,
  ) {
    this.pages = document.getPages();
    // A link to another page must not drag that page in.
    for (const page of this.pages) this.numbers.set(page.ref, file.reserve());
  }

  static async open(
    bytes: Uint8Array,
    name: string,
    file: PdfFile,
    tree: number,
  ): Promise<Original> {
    try {
      const options = { password: "", updateMetadata: false, parseSpeed: Infinity };
      return new Original(bytes, await PDFDocument.load(bytes, options), file, tree);
    } catch (cause) {
      throw new InputError(`${name}: its pages cannot be copied: ${causeOf(cause)}`, { cause });
    }
  }

  isAllOf(pageCount: number): boolean {
    return this.copied === this.pages.length && this.copied === pageCount;
  }

  /** Returns the number of the new page object. */
  async copyPage(index: number, page: Page, font: GlyphlessFont): Promise<number> {
    const { file } = this, original = this.pages[index], { node } = original;
    for (const key of INHERITED.map((name) => PDFName.of(name))) {
      const value = node.getInheritableAttribute(key);
      if (value) node.set(key, value);
    }
    const replaced: Record<string, string> = { Parent: ref(this.tree) };
    const text = textLayer(page, pixelsToPoints(original, page), font);
    if (text) {
      const own = node.lookup(PDFName.Contents), whole = node.get(PDFName.Contents);
      const streams = own instanceof PDFArray ? own.asArray() : whole ? [whole] : [];
      // Whatever state the page's own drawing leaves behind is undone before ours.
      const before = await file.stream("", bytesOf("q\n"));
      const after = await file.compressedStream("", bytesOf(`\nQ\n${text}`));
      replaced.Contents = `[${ref(before)} ${streams.map((one) => this.copy(one)).join(" ")} ${
        ref(after)
      }]`;
      const resources = node.Resources(), fonts = resources?.lookupMaybe(PDFName.Font, PDFDict);
      const withOurs = `<<${this.entries(fonts, { [FONT_NAME]: font.reference })}>>`;
      replaced.Resources = `<<${this.entries(resources, { Font: withOurs })}>>`;
      replaced.Rotate = String((original.getRotation().angle + page.orientation + 360) % 360);
    }
    const object = await file.object(
      `<<${this.entries(node, replaced)}>>`,
      this.numbers.get(original.ref),
    );
    await this.flush();
    this.copied++;
    return object;
  }

  /** Bookmarks, forms, metadata and the like. */
  async copyCatalog(): Promise<{ entries: string; info?: number }> {
    const { catalog, context } = this.document, { Info } = context.trailerInfo;
    const entries = this.entries(catalog, { Type: "", Pages: "" });
    const info = Info instanceof PDFRef ? this.numberOf(Info) : undefined;
    await this.flush();
    return { entries, info };
  }

  private numberOf(reference: PDFRef): number {
    if (!this.numbers.has(reference)) {
      this.numbers.set(reference, this.file.reserve());
      this.unwritten.push(reference);
    }
    return this.numbers.get(reference)!;
  }

  /** An empty replacement removes its entry. */
  private entries(dictionary: PDFDict | undefined, replaced: Record<string, string> = {}): string {
    const kept = (dictionary?.entries() ?? []).filter(([key]) =>
      !Object.hasOwn(replaced, key.decodeText())
    );
    return [
      ...kept.map(([key, value]) => `${serialised(key)} ${this.copy(value)}`),
      ...Object.entries(replaced).map(([key, value]) => value && `/${key} ${value}`),
    ].join("");
  }

  private copy(object: PDFObject): string {
    if (object instanceof PDFRef) return ref(this.numberOf(object));
    if (object instanceof PDFDict) return `<<${this.entries(object)}>>`;
    if (object instanceof PDFArray) {
      return `[${object.asArray().map((one) => this.copy(one)).join(" ")}]`;
    }
    return serialised(object);
  }

  private async flush(): Promise<void> {
    for (let next; (next = this.unwritten.pop());) {
      const object = this.document.context.lookup(next), number = this.numbers.get(next);
      if (object instanceof PDFStream) {
        await this.file.stream(
          this.entries(object.dict, { Length: "" }),
          object.getContents(),
          number,
        );
      } else await this.file.object(object ? this.copy(object) : "null", number);
    }
  }
}
