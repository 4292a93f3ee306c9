/** What the source uses of node:zlib. The browser's own streams cannot be called synchronously. */

import { Gunzip, Inflate, Unzlib, Zlib, zlibSync } from "fflate";
import { ByteBuffer } from "../../image/codecs/encoder.ts";

interface Limit {
  readonly maxOutputLength?: number;
}

/** Deflate packs at most 1032 to 1, so a limit is noticed before it is passed by more than 17 MB. */
const STEP_BYTES = 1 << 14;

export const constants = { Z_SYNC_FLUSH: 2 };

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export function crc32(data: Uint8Array, before = 0): number {
  let crc = ~before;
  for (let i = 0; i < data.length; i++) crc = crc >>> 8 ^ CRC_TABLE[(crc ^ data[i]) & 255];
  return ~crc >>> 0;
}

function unpack(
  stream: Gunzip | Inflate | Unzlib,
  data: Uint8Array,
  { maxOutputLength = Infinity }: Limit = {},
): Uint8Array {
  const output = new ByteBuffer();
  stream.ondata = (bytes: Uint8Array) => output.append(bytes);
  for (let at = 0; at < data.length; at += STEP_BYTES) {
    stream.push(data.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= data.length);
    if (output.length > maxOutputLength) throw new RangeError("the output is over its limit");
  }
  return output.take();
}

export function gunzipSync(data: Uint8Array, limit?: Limit): Uint8Array {
  const output = unpack(new Gunzip(), data, limit);
  // fflate checks nothing. The trailer has the checksum and the length of the last member.
  const trailer = new DataView(data.buffer, data.byteOffset + data.length - 8);
  const last = output.subarray(output.length - trailer.getUint32(4, true));
  if (crc32(last) !== trailer.getUint32(0, true)) throw new Error("incorrect data check");
  return output;
}

export function inflateSync(data: Uint8Array, limit?: Limit): Uint8Array {
  return unpack(new Unzlib(), data, limit);
}

export function inflateRawSync(data: Uint8Array, limit?: Limit): Uint8Array {
  return unpack(new Inflate(), data, limit);
}

export function deflateSync(data: Uint8Array): Uint8Array {
  return zlibSync(data);
}

class DeflateStream {
  readonly #listeners = new Map<string, (bytes?: Uint8Array) => void>();
  readonly #stream = new Zlib((bytes) => this.#listeners.get("data")?.(bytes));

  on(event: string, listener: (bytes?: Uint8Array) => void): this {
    this.#listeners.set(event, listener);
    return this;
  }

  write(data: Uint8Array, done: () => void): void {
    this.#stream.push(data);
    done();
  }

  end(): void {
    this.#stream.push(new Uint8Array(), true);
    this.#listeners.get("end")?.();
  }
}

export function createDeflate(): DeflateStream {
  return new DeflateStream();
}
