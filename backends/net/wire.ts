/**
 * saned's encoding: big-endian words, and strings and arrays with a count in front. Messages have
 * no frame, so one can only be read by knowing its layout. A `Codec` is such a layout, for both ends.
 */

import { decodeText, encodeText, WORD_BYTES } from "../../ffi/libsane_types.ts";
import { ScanError } from "../../scan/status.ts";

/** The most that one message may take. It is what saned allows. */
export const MAX_MESSAGE_BYTES = 1 << 20;

const BUFFER_BYTES = 1 << 16;

/** The peer broke the protocol or went away. Nothing more can be read from it. */
export class WireError extends ScanError {
  constructor(message: string, options?: ErrorOptions) {
    super("io-error", message, options);
  }
}

export interface ByteSource {
  read(buffer: Uint8Array): Promise<number | null>;
}

export class WireReader {
  readonly #buffer = new Uint8Array(BUFFER_BYTES);
  #unread = this.#buffer.subarray(0, 0);
  #allowance = MAX_MESSAGE_BYTES;

  constructor(private readonly source: ByteSource) {}

  /** Waits for more bytes, and says whether any came before the end of the stream. */
  async hasMore(): Promise<boolean> {
    while (this.#unread.length === 0) {
      const count = await this.source.read(this.#buffer);
      if (count === null) return false;
      this.#unread = this.#buffer.subarray(0, count);
    }
    return true;
  }

  /** At least one byte and at most `limit`, valid until the next call. */
  async some(limit: number): Promise<Uint8Array> {
    if (!await this.hasMore()) throw new WireError("the connection was closed");
    const piece = this.#unread.subarray(0, limit);
    this.#unread = this.#unread.subarray(piece.length);
    return piece;
  }

  /** Refuses a size that the present message has no room for. */
  expect(count: number): void {
    if (count < 0 || count > this.#allowance) {
      throw new WireError(`a message is over the limit of ${MAX_MESSAGE_BYTES} bytes`);
    }
  }

  async bytes(count: number): Promise<Uint8Array> {
    this.expect(count);
    this.#allowance -= count;
    const bytes = new Uint8Array(count);
    for (let at = 0; at < count;) {
      const piece = await this.some(count - at);
      bytes.set(piece, at);
      at += piece.length;
    }
    return bytes;
  }

  message<T>(codec: Codec<T>): Promise<T> {
    this.#allowance = MAX_MESSAGE_BYTES;
    return codec.read(this);
  }
}

export interface Codec<T> {
  write(value: T): Uint8Array[];
  read(reader: WireReader): Promise<T>;
}

export function joined(pieces: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
  return bytes;
}

function packWords(values: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.length * WORD_BYTES));
  values.forEach((value, i) => view.setInt32(i * WORD_BYTES, value));
  return new Uint8Array(view.buffer);
}

async function readWords(reader: WireReader, count: number): Promise<number[]> {
  const view = new DataView((await reader.bytes(count * WORD_BYTES)).buffer);
  return Array.from({ length: count }, (_, i) => view.getInt32(i * WORD_BYTES));
}

export const word: Codec<number> = {
  write: (value) => [packWords([value])],
  read: async (reader) => (await readWords(reader, 1))[0],
};

/** A fixed number of words, with no count. */
export function wordTuple<T extends readonly number[]>(count: T["length"]): Codec<T> {
  return {
    write: (values) => [packWords(values)],
    read: async (reader) => await readWords(reader, count) as readonly number[] as T,
  };
}

export const words: Codec<readonly number[]> = {
  write: (values) => [packWords([values.length]), packWords(values)],
  read: async (reader) => readWords(reader, await word.read(reader)),
};

export const bytes: Codec<Uint8Array> = {
  write: (value) => [packWords([value.length]), value],
  read: async (reader) => reader.bytes(await word.read(reader)),
};

/** A codec for what another one carries, seen differently. */
export function mapped<T, Wire>(
  codec: Codec<Wire>,
  toWire: (value: T) => Wire,
  fromWire: (wire: Wire) => T,
): Codec<T> {
  return {
    write: (value) => codec.write(toWire(value)),
    read: async (reader) => fromWire(await codec.read(reader)),
  };
}

/** A null string has no bytes, whereas an empty one has its NUL. */
export const textOrNull: Codec<string | null> = mapped(
  bytes,
  (value) => value === null ? new Uint8Array(0) : encodeText(value),
  (wire) => wire.length === 0 ? null : decodeText(wire),
);

/** Reads a null string as an empty one. */
export const text: Codec<string> = mapped(textOrNull, (value: string) => value, (s) => s ?? "");

export function array<T>(element: Codec<T>): Codec<readonly T[]> {
  return {
    write: (values) => [...word.write(values.length), ...values.flatMap(element.write)],
    async read(reader) {
      const count = await word.read(reader), values: T[] = [];
      reader.expect(count * WORD_BYTES);
      while (values.length < count) values.push(await element.read(reader));
      return values;
    },
  };
}

/** The word in front says whether the pointer is null. */
export function pointer<T>(target: Codec<T>): Codec<T | null> {
  return {
    write: (value) => value === null ? word.write(1) : [...word.write(0), ...target.write(value)],
    read: async (reader) => await word.read(reader) ? null : target.read(reader),
  };
}

/** An array whose last element is a null that is not part of the list. */
export function nullEnded<T>(element: Codec<T | null>): Codec<readonly T[]> {
  return mapped(
    array(element),
    (values: readonly T[]) => [...values, null],
    (wire) => wire.filter((value) => value !== null),
  );
}

/** The fields go over the wire in the order in which they are named. */
export function struct<T>(fields: { readonly [K in keyof T]: Codec<T[K]> }): Codec<T> {
  const names = Object.keys(fields) as (keyof T)[];
  return {
    write: (value) => names.flatMap((name) => fields[name].write(value[name])),
    async read(reader) {
      const value = {} as T;
      for (const name of names) value[name] = await fields[name].read(reader);
      return value;
    },
  };
}
