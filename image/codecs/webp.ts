/** WebP, lossy or lossless, through libwebp. Of an animation, the first frame. */

import binary from "@cwasm/webp/webp.wasm" with { type: "bytes" };
import { checkSize, damaged, type DecodeContext, Fields, type LazyPage } from "./codec.ts";
import { applyExif } from "./exif.ts";
import type { Address } from "./machine.ts";
import { fromRgba } from "./rgba.ts";

interface LibWebp {
  readonly memory: WebAssembly.Memory;
  malloc(length: number): Address;
  WebPDecodeRGBA(data: Address, length: number, width: Address, height: Address): Address;
}

const FILE_HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8, FRAME_HEADER_SIZE = 16;

let module: WebAssembly.Module | undefined;

/** The first chunk of each type, with its header. */
function readChunks(list: Fields, from: number): Map<string, Fields> {
  const chunks = new Map<string, Fields>();
  for (let at = from; at + CHUNK_HEADER_SIZE <= list.bytes.length;) {
    const type = list.text(at, 4), length = CHUNK_HEADER_SIZE + list.u32(at + 4);
    if (!chunks.has(type)) chunks.set(type, new Fields(list.slice(at, length), true));
    at += length + length % 2;
  }
  return chunks;
}

/** The size that the picture's own data states, which is the one that libwebp allocates. */
function readSize(chunks: Map<string, Fields>): [width: number, height: number] {
  const lossy = chunks.get("VP8 "), lossless = chunks.get("VP8L");
  if (lossy && !lossless) return [lossy.u16(14) & 0x3fff, lossy.u16(16) & 0x3fff];
  if (lossy || !lossless) throw damaged("it has no picture");
  return [(lossless.u32(9) & 0x3fff) + 1, (lossless.u32(9) >> 14 & 0x3fff) + 1];
}

/** Each picture has an instance of its own, so that nothing needs to be freed. */
function decodeRgba(bytes: Uint8Array, pixelCount: number): Uint8Array {
  const refuse = (): never => {
    throw damaged("bad WebP data");
  };
  const { exports } = new WebAssembly.Instance(module ??= new WebAssembly.Module(binary), {
    wasi_snapshot_preview1: { fd_close: refuse, fd_seek: refuse, fd_write: refuse },
  });
  const { memory, malloc, WebPDecodeRGBA } = exports as unknown as LibWebp;
  const input = malloc(bytes.length) || refuse();
  new Uint8Array(memory.buffer).set(bytes, input);
  const output = WebPDecodeRGBA(input, bytes.length, 0, 0) || refuse();
  return new Uint8Array(memory.buffer, output >>> 0, 4 * pixelCount);
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const whole = new Fields(bytes, true);
  const file = new Fields(whole.slice(0, CHUNK_HEADER_SIZE + whole.u32(4)), true);
  const chunks = readChunks(file, FILE_HEADER_SIZE), frame = chunks.get("ANMF");
  const framePictureAt = CHUNK_HEADER_SIZE + FRAME_HEADER_SIZE;
  const [width, height] = readSize(frame ? readChunks(frame, framePictureAt) : chunks);
  checkSize(width, height, context);
  yield () => {
    const picture = frame?.bytes.subarray(framePictureAt) ?? file.bytes;
    const raster = fromRgba(decodeRgba(picture, width * height), width, height);
    const exif = chunks.get("EXIF")?.bytes.subarray(CHUNK_HEADER_SIZE);
    // Some programs keep the "Exif" prefix that it has in JPEG.
    return exif ? applyExif(raster, exif.subarray(exif[0] === 0x45 ? 6 : 0)) : raster;
  };
}
