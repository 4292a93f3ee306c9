/** The low level of a PDF file: numbered objects written as they come, then the table of them. */

import type { ByteSink } from "../../image/codecs/encoder.ts";

/** PDF has no exponents. */
export function number(value: number): string {
  return String(Number(value.toFixed(5)));
}

export function numbers(values: readonly number[]): string {
  return values.map(number).join(" ");
}

export function ref(object: number): string {
  return `${object} 0 R`;
}

/** Each character of `text` is one byte. */
export function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function deflate(data: Uint8Array<ArrayBuffer>): Promise<Uint8Array> {
  return new Response(new Blob([data]).stream().pipeThrough(new CompressionStream("deflate")))
    .bytes();
}

/** The number and the generation of an object. */
export interface ObjectId {
  readonly number: number;
  readonly generation: number;
}

/** Encrypts objects as they are written. */
export interface Cipher {
  readonly dictionary: string;
  /** The first part of the file's identifier, on which its key may depend. */
  readonly fileId: { readonly bytes: string };
  encryptSyntax(syntax: string, id: ObjectId): string;
  encryptStream(entries: string, data: Uint8Array, id: ObjectId): Uint8Array;
}

/** A file that is added to. */
export interface Revision {
  readonly bytes: Uint8Array;
  /** How many bytes come before its header. Offsets leave them out. */
  readonly preamble: number;
  /** The first object number that it does not use. */
  readonly size: number;
  readonly table: { readonly offset: number; readonly isStream: boolean };
  readonly fileId: { readonly bytes: string };
}

/** The comment of high bytes tells transfer programs that the file is binary. */
const BINARY_MARK = "%\xe2\xe3\xcf\xd3\n";
/** The bytes of a row in a table that is a stream: its type, offset and generation. */
const ROW_WIDTHS = [1, 5, 2];

interface Row extends ObjectId {
  /** 0 for a number that is not in use. */
  readonly offset: number;
}

function textRow({ offset, generation }: Row): string {
  const digits = (value: number, count: number): string => String(value).padStart(count, "0");
  return offset ? `${digits(offset, 10)} ${digits(generation, 5)} n \n` : "0000000000 65535 f \n";
}

function binaryRow({ offset, generation }: Row): string {
  return [offset ? 1 : 0, offset, generation]
    .map((value, i) => value.toString(16).padStart(2 * ROW_WIDTHS[i], "0")).join("");
}

/** Rows in order, parted wherever a number is left out. */
function sectionsOf(rows: Iterable<Row>): Row[][] {
  const sections: Row[][] = [];
  for (const row of [...rows].sort((a, b) => a.number - b.number)) {
    const last = sections.at(-1);
    if (last && last[last.length - 1].number === row.number - 1) last.push(row);
    else sections.push([row]);
  }
  return sections;
}

export class PdfFile {
  /** These two may be set until the first object is written. */
  version = "1.7";
  cipher?: Cipher;
  private earlier?: Revision;
  private readonly rows = new Map<number, Row>([[0, { number: 0, generation: 65535, offset: 0 }]]);
  private size = 1;
  private length = 0;
  /** Of samples of all that was written, so that the same input gives the same identifier. */
  private readonly digest = new Uint32Array(4);

  constructor(private readonly sink: ByteSink) {}

  /** Starts with a whole file, of which the objects that follow are an incremental update. */
  async continue(earlier: Revision): Promise<void> {
    this.earlier = earlier;
    this.size = earlier.size;
    await this.write(earlier.bytes);
    // It may end without a line break.
    await this.write(bytesOf("\n"));
    this.length -= earlier.preamble;
  }

  reserve(): number {
    this.rows.set(this.size, { number: this.size, generation: 0, offset: 0 });
    return this.size++;
  }

  /** Writes an object, under a reserved number or a new one, and returns the number. */
  async object(body: string, number = this.reserve(), generation = 0): Promise<number> {
    const id = { number, generation };
    await this.begin(id, `${this.cipher?.encryptSyntax(body, id) ?? body}\nendobj\n`);
    return number;
  }

  /** `entries` are those of its dictionary, apart from the length. */
  async stream(entries: string, data: Uint8Array, number = this.reserve()): Promise<number> {
    const { cipher } = this, id = { number, generation: 0 };
    const stored = cipher?.encryptStream(entries, data, id) ?? data;
    const head = `<<${entries}/Length ${stored.length}>>`;
    await this.plainStream(id, cipher?.encryptSyntax(head, id) ?? head, stored);
    return number;
  }

  async compressedStream(entries: string, data: Uint8Array<ArrayBuffer>): Promise<number> {
    return this.stream(`${entries}/Filter/FlateDecode`, await deflate(data));
  }

  /** `roots` are the trailer's entries that lead to objects, such as Root and Info. */
  async finish(roots: string): Promise<void> {
    const { cipher, earlier } = this;
    if (cipher && !earlier) {
      const number = this.reserve();
      await this.begin({ number, generation: 0 }, `${cipher.dictionary}\nendobj\n`);
      roots += `/Encrypt ${ref(number)}`;
    }
    const own = new Uint8Array(this.digest.buffer).toHex(), start = this.length;
    const kept = cipher?.fileId.bytes ?? (earlier?.fileId.bytes || undefined);
    const trailer = `${roots}${earlier ? `/Prev ${earlier.table.offset}` : ""}` +
      `/ID[<${kept === undefined ? own : bytesOf(kept).toHex()}><${own}>]`;
    // Some readers refuse a file whose tables are not all of one kind.
    await (earlier?.table.isStream ? this.tableAsStream(trailer) : this.tableAsText(trailer));
    await this.write(bytesOf(`startxref\n${start}\n%%EOF\n`));
  }

  private async tableAsText(trailer: string): Promise<void> {
    const table = sectionsOf(this.rows.values())
      .map((rows) => `${rows[0].number} ${rows.length}\n${rows.map(textRow).join("")}`).join("");
    await this.write(bytesOf(`xref\n${table}trailer\n<</Size ${this.size}${trailer}>>\n`));
  }

  private async tableAsStream(trailer: string): Promise<void> {
    const own = { number: this.reserve(), generation: 0, offset: this.length };
    const sections = sectionsOf(this.rows.set(own.number, own).values());
    const index = sections.map((rows) => `${rows[0].number} ${rows.length}`).join(" ");
    const data = Uint8Array.fromHex(sections.flat().map(binaryRow).join(""));
    const head = `<</Type/XRef/Size ${this.size}/W[${ROW_WIDTHS.join(" ")}]/Index[${index}]` +
      `${trailer}/Length ${data.length}>>`;
    await this.plainStream(own, head, data);
  }

  private async plainStream(id: ObjectId, head: string, data: Uint8Array): Promise<void> {
    await this.begin(id, `${head}\nstream\n`);
    await this.write(data);
    await this.write(bytesOf("\nendstream\nendobj\n"));
  }

  private async begin({ number, generation }: ObjectId, text: string): Promise<void> {
    if (this.length === 0) await this.write(bytesOf(`%PDF-${this.version}\n${BINARY_MARK}`));
    this.rows.set(number, { number, generation, offset: this.length });
    await this.write(bytesOf(`${number} ${generation} obj\n${text}`));
  }

  private async write(bytes: Uint8Array): Promise<void> {
    const { digest } = this;
    for (let at = 0, i = 0; at < bytes.length; at += 1 + (bytes.length >> 8), i = i + 1 & 3) {
      digest[i] = Math.imul(digest[i] ^ bytes[at], 0x01000193) + (digest[i + 1 & 3] >>> 7);
    }
    this.length += bytes.length;
    await this.sink(bytes);
  }
}
