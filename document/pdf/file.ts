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

/** The comment of high bytes tells transfer programs that the file is binary. */
const HEADER = "%PDF-1.7\n%\xe2\xe3\xcf\xd3\n";

export class PdfFile {
  /** By object number. 0 stands for an object that was reserved and not written. */
  private readonly offsets: number[] = [0];
  private length = 0;
  /** Of samples of all that was written, so that the same input gives the same identifier. */
  private readonly digest = new Uint32Array(4);

  constructor(private readonly sink: ByteSink) {}

  reserve(): number {
    return this.offsets.push(0) - 1;
  }

  /** Writes an object, under a reserved number or a new one, and returns the number. */
  async object(body: string, object = this.reserve()): Promise<number> {
    await this.begin(object, `${body}\nendobj\n`);
    return object;
  }

  /** `entries` are those of its dictionary, apart from the length. */
  async stream(entries: string, data: Uint8Array, object = this.reserve()): Promise<number> {
    await this.begin(object, `<<${entries}/Length ${data.length}>>\nstream\n`);
    await this.write(data);
    await this.write(bytesOf("\nendstream\nendobj\n"));
    return object;
  }

  async compressedStream(entries: string, data: Uint8Array<ArrayBuffer>): Promise<number> {
    return this.stream(`${entries}/Filter/FlateDecode`, await deflate(data));
  }

  async finish(catalog: number, info?: number): Promise<void> {
    const table = this.offsets.map((offset) =>
      offset ? `${String(offset).padStart(10, "0")} 00000 n \n` : "0000000000 65535 f \n"
    );
    const id = `<${new Uint8Array(this.digest.buffer).toHex()}>`;
    const roots = `/Root ${ref(catalog)}${info ? `/Info ${ref(info)}` : ""}`;
    await this.write(bytesOf(
      `xref\n0 ${table.length}\n${table.join("")}trailer\n` +
        `<</Size ${table.length}${roots}/ID[${id}${id}]>>\nstartxref\n${this.length}\n%%EOF\n`,
    ));
  }

  private async begin(object: number, text: string): Promise<void> {
    if (this.length === 0) await this.write(bytesOf(HEADER));
    this.offsets[object] = this.length;
    await this.write(bytesOf(`${object} 0 obj\n${text}`));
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
