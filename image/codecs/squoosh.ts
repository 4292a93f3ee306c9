/** Runs a decoder from the jSquash packages, which are Emscripten builds with one interface. */

import type { Raster } from "../raster.ts";
import { BadImage, checkSize, type DecodeContext } from "./codec.ts";
import { fromRgba } from "./rgba.ts";

export interface Decoder {
  readonly binary: Uint8Array<ArrayBuffer>;
  /** The package's own function that wraps an instance. */
  readonly wrap: unknown;
  /** The memory that it may take for each pixel: two to four times what a photograph needs. */
  readonly bytesPerPixel: number;
}

interface Pixels {
  readonly data: Uint8ClampedArray;
  readonly width: number;
  readonly height: number;
}

type Wrap = (
  options: object,
) => Promise<{ decode(bytes: Uint8Array, ...more: number[]): Pixels | null }>;

/** For tables, and for the blocks around a tiny picture. */
const BASE_BYTES = 64 << 20;
const WASM_PAGE = 1 << 16;

const modules = new WeakMap<Decoder, WebAssembly.Module>();

/** The size in a file's header need not be that of the frames in it, so memory is held to the former. */
function limitGrowth(memory: WebAssembly.Memory, limit: number): void {
  const grow = memory.grow.bind(memory);
  memory.grow = (pages: number): number => {
    if (memory.buffer.byteLength + pages * WASM_PAGE <= limit) return grow(pages);
    throw new RangeError("over the limit");
  };
}

/** Each picture has an instance of its own, so that its memory goes when it does. */
export async function decodeWith(
  decoder: Decoder,
  bytes: Uint8Array,
  { width, height }: Pick<Raster, "width" | "height">,
  context: DecodeContext,
  ...more: number[]
): Promise<Raster> {
  const module = modules.get(decoder) ?? new WebAssembly.Module(decoder.binary);
  modules.set(decoder, module);
  const limit = BASE_BYTES + 4 * bytes.length + decoder.bytesPerPixel * width * height;
  const { decode } = await (decoder.wrap as Wrap)({
    print(): void {},
    printErr(): void {},
    locateFile: (name: string) => name,
    instantiateWasm(imports: WebAssembly.Imports, done: (made: WebAssembly.Instance) => void) {
      const instance = new WebAssembly.Instance(module, imports);
      for (const one of Object.values(instance.exports)) {
        if (one instanceof WebAssembly.Memory) limitGrowth(one, limit);
      }
      done(instance);
      return instance.exports;
    },
  });
  let pixels: Pixels | null = null, cause: unknown;
  try {
    pixels = decode(bytes, ...more);
  } catch (error) {
    // C++ exceptions arrive as anything at all.
    cause = error;
  }
  if (!pixels) throw new BadImage("the file is damaged, or too large to decode", { cause });
  checkSize(pixels.width, pixels.height, context);
  const { buffer, byteOffset, length } = pixels.data;
  return fromRgba(new Uint8Array(buffer, byteOffset, length), pixels.width, pixels.height);
}
