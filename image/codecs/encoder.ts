/** What the encoders have in common. */

import type { RasterFormat } from "../raster.ts";

/** Takes the next bytes of a file. They are only valid until it returns or its promise settles. */
export type ByteSink = (bytes: Uint8Array) => unknown;

export interface EncodeOptions {
  /** An ICC profile to embed in PNG, TIFF or JPEG. */
  readonly iccProfile?: Uint8Array;
  /** One line for a PNM header, without its `#`. */
  readonly comment?: string;
  /** JPEG quality on libjpeg's scale of 1 to 100. The default is 75. */
  readonly quality?: number;
  /** Compresses a bilevel TIFF with CCITT Group 4. Other depths are always uncompressed. */
  readonly group4?: boolean;
}

export interface Encoder {
  write(bytes: Uint8Array): Promise<void>;
  /** Writes the end of the file. The sink is the caller's to close. */
  finish(): Promise<void>;
}

export interface EncoderModule {
  /** The encoder that it returns is only given whole rows. */
  start(format: RasterFormat, sink: ByteSink, options: EncodeOptions): Promise<Encoder>;
}

/** Bytes that grow at their end. Numbers are written big-endian. */
export class ByteBuffer {
  #bytes = new Uint8Array(4096);
  length = 0;

  #reserve(count: number): void {
    if (this.length + count <= this.#bytes.length) return;
    const larger = new Uint8Array(Math.max(this.length + count, 2 * this.#bytes.length));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }

  u8(value: number): this {
    this.#reserve(1);
    this.#bytes[this.length++] = value;
    return this;
  }

  u16(value: number): this {
    return this.u8(value >>> 8).u8(value);
  }

  u32(value: number): this {
    return this.u16(value >>> 16).u16(value);
  }

  append(bytes: ArrayLike<number>): this {
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  text(text: string): this {
    return this.append(new TextEncoder().encode(text));
  }

  /** Returns what has been written, and starts again empty. */
  take(): Uint8Array<ArrayBuffer> {
    const bytes = this.#bytes.slice(0, this.length);
    this.length = 0;
    return bytes;
  }
}
