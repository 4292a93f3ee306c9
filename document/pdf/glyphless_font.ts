/** The font of the text layer: every character is the same empty glyph, half an em wide. */

import { ascii, padded, u16, u32, withDirectory, zeros } from "./binary.ts";
import { bytesOf, type PdfFile, ref } from "./file.ts";

const EM = 1000;
/** In ems. */
export const GLYPH_WIDTH = 0.5, ASCENT = 0.76, DESCENT = 0.22;
const [ADVANCE, TOP, BOTTOM] = [GLYPH_WIDTH, ASCENT, -DESCENT].map((ems) => Math.round(ems * EM));
const NAME = "Glyphless";
/** The most entries that one section of a CMap may have. */
const CMAP_SECTION = 100;

function checksum(bytes: readonly number[]): number {
  return padded(bytes).reduce((sum, byte, i) => sum + byte * 256 ** (3 - i % 4), 0) % 2 ** 32;
}

function fields(table: Readonly<Record<string, readonly number[]>>): number[] {
  return Object.values(table).flat();
}

/** TrueType with two glyphs: the obligatory missing one, and ours. */
function fontProgram(): Uint8Array<ArrayBuffer> {
  // Some viewers select by a glyph's outline, so ours has one, though it encloses nothing.
  const glyph = padded(fields({
    contours: u16(1),
    bounds: u16(0, BOTTOM, ADVANCE, TOP),
    lastPoint: u16(1),
    instructions: u16(0),
    onCurve: [1, 1],
    xs: u16(0, ADVANCE),
    ys: u16(BOTTOM, TOP - BOTTOM),
  }));
  const tables = (adjustment: number): Record<string, number[]> => ({
    glyf: glyph,
    head: fields({
      versions: u32(0x10000, 0x10000),
      adjustment: u32(adjustment),
      magic: u32(0x5f0f3cf5),
      flags: u16(3),
      unitsPerEm: u16(EM),
      dates: zeros(16),
      bounds: u16(0, BOTTOM, ADVANCE, TOP),
      styleSmallestAndDirection: u16(0, 8, 2),
      formats: u16(0, 0),
    }),
    hhea: fields({
      version: u32(0x10000),
      ascentDescentAndGap: u16(TOP, BOTTOM, 0),
      widestBearingsAndExtent: u16(ADVANCE, 0, 0, ADVANCE),
      caret: u16(1, 0, 0),
      reserved: zeros(10),
      metrics: u16(2),
    }),
    hmtx: u16(ADVANCE, 0, ADVANCE, 0),
    loca: u16(0, 0, glyph.length / 2),
    maxp: fields({
      version: u32(0x10000),
      glyphsPointsAndContours: u16(2, 2, 1),
      rest: u16(0, 0, 1, ...zeros(8)),
    }),
  });
  const file = (adjustment: number): number[] => {
    const unadjusted = tables(0), count = Object.keys(unadjusted).length;
    const entry = (name: string, offset: number, { length }: readonly number[]): number[] => [
      ...ascii(name),
      ...u32(checksum(unadjusted[name]), offset, length),
    ];
    const header = [...u32(0x10000), ...u16(count, 64, 2, 16 * count - 64)];
    return [...header, ...withDirectory(tables(adjustment), header.length + 16 * count, entry)];
  };
  return Uint8Array.from(file(0xb1b0afba - checksum(file(0))));
}

function hex(code: number): string {
  return code.toString(16).padStart(4, "0");
}

function utf16(text: string): string {
  return text.split("").map((unit) => hex(unit.charCodeAt(0))).join("");
}

/** Without `codes`, each code is its own unit of UTF-16. A range may vary only in its last byte. */
function toUnicode(codes?: ReadonlyMap<string, number>): string {
  const kind = codes ? "bfchar" : "bfrange";
  const entries = codes
    ? [...codes].map(([char, code]) => `<${hex(code)}><${utf16(char)}>\n`)
    : Array.from({ length: 256 }, (_, row) => 256 * row)
      .map((first) => `<${hex(first)}><${hex(first + 255)}><${hex(first)}>\n`);
  let sections = "";
  for (let first = 0; first < entries.length; first += CMAP_SECTION) {
    const section = entries.slice(first, first + CMAP_SECTION);
    sections += `${section.length} begin${kind}\n${section.join("")}end${kind}\n`;
  }
  return "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n" +
    "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def\n" +
    "/CMapName /Adobe-Identity-UCS def /CMapType 2 def\n" +
    `1 begincodespacerange <0000> <ffff> endcodespacerange\n${sections}` +
    "endcmap CMapName currentdict /CMap defineresource pop end end\n";
}

export class GlyphlessFont {
  /** Given out as characters turn up, from 1. */
  private readonly codes = new Map<string, number>();
  private object?: number;

  /** A universal font is the same for any text, so that one file's font can show another's pages. */
  constructor(private readonly file: PdfFile, private readonly isUniversal = false) {}

  get reference(): string {
    return ref(this.object ??= this.file.reserve());
  }

  /** A PDF string that shows `text`. */
  encode(text: string): string {
    if (this.isUniversal) return `<${utf16(text)}>`;
    let codes = "";
    for (const char of text) {
      if (!this.codes.has(char)) this.codes.set(char, this.codes.size + 1);
      codes += hex(this.codes.get(char)!);
    }
    return `<${codes}>`;
  }

  /** Writes the font, if any page has used it. */
  async finish(): Promise<void> {
    const { file, object } = this, codes = this.isUniversal ? undefined : this.codes;
    if (object === undefined) return;
    const program = fontProgram();
    const embedded = await file.compressedStream(`/Length1 ${program.length}`, program);
    const descriptor = await file.object(
      `<</Type/FontDescriptor/FontName/${NAME}/Flags 5/FontBBox[0 ${BOTTOM} ${ADVANCE} ${TOP}]` +
        `/ItalicAngle 0/Ascent ${TOP}/Descent ${BOTTOM}/CapHeight ${TOP}/StemV 80` +
        `/FontFile2 ${ref(embedded)}>>`,
    );
    const glyphs = await file.compressedStream(
      "",
      bytesOf(`\0\0${"\0\x01".repeat(codes?.size ?? 0xffff)}`),
    );
    const descendant = await file.object(
      `<</Type/Font/Subtype/CIDFontType2/BaseFont/${NAME}/DW ${ADVANCE}/CIDToGIDMap ${
        ref(glyphs)
      }` +
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>" +
        `/FontDescriptor ${ref(descriptor)}>>`,
    );
    const unicode = await file.compressedStream("", bytesOf(toUnicode(codes)));
    await file.object(
      `<</Type/Font/Subtype/Type0/BaseFont/${NAME}/Encoding/Identity-H` +
        `/DescendantFonts[${ref(descendant)}]/ToUnicode ${ref(unicode)}>>`,
      object,
    );
  }
}
