/**
 * gocr's glyph database: a folder of small images and the list db.lst. Each line of the list has a
 * file's name and then its text, as one character, as a code in hexadecimal or in double quotes.
 */

import { causeOf, InputError, OutputError } from "../base/errors.ts";
import { readInput, writeOutput } from "../base/files.ts";
import { decodeText, splitLines } from "../base/text_file.ts";
import { decodeImage } from "../image/decode.ts";
import { encodeImage } from "../image/encode.ts";
import type { Raster } from "../image/raster.ts";
import { GlyphBook } from "../ocr/taught/glyph_book.ts";

const LIST = "db.lst";
const MAX_GLYPH_PIXELS = 16_000_000;

export interface ListEntry {
  readonly file: string;
  readonly text: string;
}

function textOf(field: string): string | undefined {
  const quoted = /^"(.+)"/.exec(field)?.[1],
    code = /^(?:0x)?([\da-f]{2,8})(?:\s|$)/i.exec(field)?.[1];
  if (quoted) return quoted;
  if (code) {
    return parseInt(code, 16) <= 0x10ffff ? String.fromCodePoint(parseInt(code, 16)) : undefined;
  }
  return /^(\S)(?:\s|$)/u.exec(field)?.[1];
}

export function parseList(list: string, name: string): ListEntry[] {
  return splitLines(list).flatMap((line, index) => {
    if (/^\s*(#|$)/.test(line)) return [];
    const [, file, field = ""] = /^\s*(\S+)\s*(.*)$/s.exec(line)!, text = textOf(field);
    if (text !== undefined) return [{ file, text }];
    throw new InputError(
      `${name}, line ${
        index + 1
      }: ${file} needs a character, a hexadecimal code or "text" after it`,
    );
  });
}

function codeOf(text: string): string {
  return text.codePointAt(0)!.toString(16).padStart(4, "0");
}

export function formatEntry({ file, text }: ListEntry): string {
  if (/^[\da-z]$/i.test(text)) return `${file} ${text}\n`;
  return `${file} ${[...text].length === 1 ? codeOf(text) : `"${text}"`}\n`;
}

export class GlyphDatabase {
  /** The glyphs that `load` found. */
  readonly book: GlyphBook = new GlyphBook();

  constructor(private readonly folder: string) {}

  /** Returns false if the folder has no list. */
  async load(): Promise<boolean> {
    const list = await this.readList();
    for (const { file, text } of parseList(list ?? "", this.path(LIST))) {
      const name = this.path(file);
      this.book.add(
        await decodeImage(await readInput(name), { name, maxPixels: MAX_GLYPH_PIXELS }),
        text,
      );
    }
    return list !== undefined;
  }

  /** Adds a bilevel glyph to the folder, which is made if need be. Other writers are waited for. */
  async store(glyph: Raster, text: string): Promise<void> {
    using _lock = await this.lock();
    const file = `db_${codeOf(text)}_${crypto.randomUUID().slice(0, 8)}.pbm`;
    writeOutput(this.path(file), await encodeImage(glyph, "pnm"));
    const list = (await this.readList() ?? "").replace(/[^\n]$/, "$&\n");
    writeOutput(this.path(LIST), list + formatEntry({ file, text }), { sync: true });
  }

  private async lock(): Promise<Disposable | undefined> {
    try {
      await Deno.mkdir(this.folder, { recursive: true });
      if (Deno.build.os === "windows") return undefined;
      const folder = await Deno.open(this.folder);
      await folder.lock(true);
      return folder;
    } catch (cause) {
      throw new OutputError(`${this.folder}: ${causeOf(cause)}`, { cause });
    }
  }

  private async readList(): Promise<string | undefined> {
    try {
      return decodeText(await readInput(this.path(LIST)));
    } catch (error) {
      if (error instanceof InputError && error.cause instanceof Deno.errors.NotFound) {
        return undefined;
      }
      throw error;
    }
  }

  private path(file: string): string {
    return `${this.folder.replace(/(?<=[^/])$/, "/")}${file}`;
  }
}
