/** Pages of one existing PDF on their way into a file. Each gains a text layer and looks as it did. */

import { InputError } from "../../../base/errors.ts";
import { unpacked } from "../../../image/decode.ts";
import { Affine } from "../../../ocr/geometry.ts";
import type { Page } from "../../../ocr/page.ts";
import type { Sheet } from "../../writer.ts";
import { bytesOf } from "../file.ts";
import type { GlyphlessFont } from "../glyphless_font.ts";
import { unlessBad } from "../objects/cross_reference.ts";
import { compressed } from "../objects/filters.ts";
import { Source } from "../objects/source.ts";
import { BadPdf, type Dict, dict, type Ref, Verbatim } from "../objects/values.ts";
import { FONT_NAME, textLayer } from "../text_layer.ts";
import { type Amendment, boxKey } from "./amendment.ts";
import { withoutOldText } from "./old_text.ts";

/** What viewers take for a page that states no size: US Letter, in points. */
const USUAL_BOX = [0, 0, 612, 792];

/** Left, bottom, right and top of what is shown of a page. */
function shownBox(source: Source, page: Dict): number[] {
  const [media = USUAL_BOX, crop = media] = ["MediaBox", "CropBox"].map((key) => {
    const [x, y, u, v] = source.list(page.get(key)).map((value) => source.number(value) ?? 0);
    if (v === undefined || x === u || y === v) return undefined;
    return [Math.min(x, u), Math.min(y, v), Math.max(x, u), Math.max(y, v)];
  });
  return media.map((edge, i) => (i < 2 ? Math.max : Math.min)(edge, crop[i]));
}

/** From the pixels of the page as it is shown to its own coordinates. */
function pixelsToPoints(box: readonly number[], rotation: number, { width, height }: Page): Affine {
  const [left, bottom, right, top] = box;
  return new Affine(1 / width, 0, 0, 1 / height, -0.5, -0.5)
    .followedBy(Affine.rotation(-rotation))
    .followedBy(
      new Affine(right - left, 0, 0, bottom - top, (left + right) / 2, (top + bottom) / 2),
    );
}

function wordsToAdd(page: Page, amendment?: Amendment): Page {
  const omitted = new Set(amendment?.omitted.map(boxKey));
  if (omitted.size === 0) return page;
  const blocks = page.blocks.map((block) => {
    const lines = block.lines.map((line) => ({
      ...line,
      words: line.words.filter(({ box }) => !omitted.has(boxKey(box))),
    }));
    return { ...block, lines: lines.filter(({ words }) => words.length > 0) };
  });
  return { ...page, blocks: blocks.filter(({ lines }) => lines.length > 0) };
}

/** Made apart from the file, so that keeping the function does not keep the file in memory. */
function warnerFor(name: string, onWarning?: (message: string) => void): Original["warn"] {
  return (message) => onWarning?.(`${name}: ${message}`);
}

export class Original {
  /** The indices of the pages that were added, in that order. */
  readonly chosen = new Set<number>();
  hasNewText = false;

  private constructor(
    /** As it was given, perhaps compressed. */
    readonly file: Uint8Array,
    readonly source: Source,
    readonly name: string,
    private readonly pageCount: number,
    /** Puts the file's name in front. */
    readonly warn: (message: string) => void,
  ) {}

  static async open(
    bytes: Uint8Array,
    { source: name, amendment }: Sheet,
    onWarning?: (message: string) => void,
  ): Promise<Original> {
    try {
      // Reading has held it to the user's limit already.
      const inside = await unpacked(bytes, { name, maxPixels: Infinity });
      const source = await Source.open(inside, amendment?.password), { length } = source.pages;
      const original = new Original(
        bytes,
        source,
        name,
        amendment?.pageCount ?? length,
        warnerFor(name, onWarning),
      );
      if (length < original.pageCount) throw new BadPdf("some of them cannot be found");
      if (length > original.pageCount) {
        original.warn(
          `it claims ${original.pageCount} pages and has ${length}; the rest were not read`,
        );
      }
      return original;
    } catch (cause) {
      if (!(cause instanceof BadPdf)) throw cause;
      throw new InputError(`${name}: its pages cannot be copied: ${cause.message}`, { cause });
    }
  }

  /** Whether every page was added, in order. */
  get isWhole(): boolean {
    return this.chosen.size === this.pageCount && [...this.chosen].every((page, i) => page === i);
  }

  goesOnWith({ original, number }: Sheet): boolean {
    return original === this.file && !this.chosen.has(number - 1);
  }

  add({ number, page, amendment }: Sheet, font: GlyphlessFont): void {
    const { source } = this, ref = source.pages[number - 1];
    if (!ref) throw new InputError(`${this.name}: there is no page ${number}`);
    this.chosen.add(number - 1);
    const own = source.dict(ref)!;
    const rotation = 90 * Math.trunc((source.number(own.get("Rotate")) ?? 0) / 90);
    if (amendment?.turns && page.orientation !== 0) {
      source.edit(ref, { Rotate: (rotation % 360 + page.orientation + 360) % 360 });
    }
    const toPoints = pixelsToPoints(shownBox(source, own), rotation, page);
    const added = wordsToAdd(page, amendment), { replaces } = amendment ?? {};
    if (added.blocks.length === 0) return;
    const cleared = replaces ? unlessBad(() => withoutOldText(source, own, replaces)) : {};
    if (!cleared) {
      return this.warn(
        `page ${number} is too damaged for its text to be replaced; it stays as it is`,
      );
    }
    source.edit(ref, cleared);
    this.addLayer(ref, textLayer(added, toPoints, font), font);
  }

  /** The layer comes first, where nothing that the page's own drawing leaves behind can reach it. */
  private addLayer(ref: Ref, operators: string, font: GlyphlessFont): void {
    const { source } = this, resources = source.dict(source.at(ref, "Resources"));
    const fonts = source.dict(resources?.get("Font"));
    let name = FONT_NAME;
    for (let count = 2; fonts?.has(name); count++) name = FONT_NAME + count;
    const layer = `q\n${operators.replaceAll(`/${FONT_NAME} `, `/${name} `)}Q\n`;
    const Font = dict({ [name]: new Verbatim(() => font.reference) }, fonts);
    source.edit(ref, {
      Contents: [compressed(bytesOf(layer)), ...source.list(source.at(ref, "Contents"))],
      Resources: dict({ Font }, resources),
    });
    this.hasNewText = true;
  }
}
