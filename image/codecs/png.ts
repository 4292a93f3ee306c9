/** PNG of every colour type and depth. Profiles are not applied. Of APNG, the first frame. */

import type { Raster, RasterFormat } from "../raster.ts";
import {
  allocateBytes,
  allocateRaster,
  checkSize,
  damaged,
  type DecodeContext,
  Fields,
  type LazyPage,
  METRES_PER_INCH,
  statedResolution,
} from "./codec.ts";
import { emptyMachine, Inflater, type PngKernels } from "./inflate.ts";
import type { Address, Machine } from "./machine.ts";
import { applyPalette, type Colour, greyRamp, readColours } from "./palette.ts";

const INDEXED = 3;
const COLOUR_TYPES: Record<number, { channels: RasterFormat["channels"]; depths: number[] }> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  [INDEXED]: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};

type Pass = readonly [left: number, top: number, stepX: number, stepY: number];
const WHOLE: Pass = [0, 0, 1, 1];
// deno-fmt-ignore
const ADAM7: readonly Pass[] = [
  [0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2],
];

/** The CRC of the four letters that start a data chunk. */
const CRC_OF_IDAT = 0x35af061e;

/** A lower gamma is close enough to sRGB's 0.45 for the samples to be kept exactly as they are. */
const MIN_CORRECTED_GAMMA = 0.75;

/** In levels between two channels: no print can be seen by so slight a hue. */
const MAX_TINT = 8;

interface Header {
  readonly width: number;
  readonly height: number;
  readonly bits: number;
  readonly channels: RasterFormat["channels"];
  readonly isIndexed: boolean;
  readonly isInterlaced: boolean;
}

interface Chunks {
  /** The content of the chunks other than data, by type. */
  readonly byType: Map<string, Fields>;
  readonly data: { readonly content: Uint8Array; readonly crc: number }[];
}

function readChunks(file: Fields): Chunks {
  const chunks: Chunks = { byType: new Map(), data: [] };
  for (let at = 8; !chunks.byType.has("IEND");) {
    const length = file.u32(at), type = file.text(at + 4, 4), content = file.slice(at + 8, length);
    if (type === "IDAT") chunks.data.push({ content, crc: file.i32(at + 8 + length) });
    else chunks.byType.set(type, new Fields(content));
    at += 12 + length;
  }
  return chunks;
}

function readHeader(fields: Fields | undefined): Header {
  if (fields?.bytes.length !== 13) throw damaged("it has no PNG header");
  const [bits, colourType, compression, filter, interlace] = fields.slice(8, 5);
  if (!COLOUR_TYPES[colourType]?.depths.includes(bits) || compression || filter || interlace > 1) {
    throw damaged("its PNG header is invalid");
  }
  return {
    width: fields.u32(0),
    height: fields.u32(4),
    bits,
    channels: COLOUR_TYPES[colourType].channels,
    isIndexed: colourType === INDEXED,
    isInterlaced: interlace === 1,
  };
}

/** The compressed pixels, checked and joined in a machine's memory. */
class PixelStream {
  readonly #machine: Machine<PngKernels> = emptyMachine();
  readonly #data: Address;
  #length = 0;

  constructor(private readonly header: Header, chunks: Chunks["data"]) {
    this.#data = this.#machine.copyIn(chunks.map(({ content }) => content));
    for (const { content: { length }, crc } of chunks) {
      if (this.#machine.kernels.crc32(CRC_OF_IDAT, this.#data + this.#length, length) !== crc) {
        throw damaged("a checksum does not match");
      }
      this.#length += length;
    }
  }

  #rowLength(width: number): number {
    return Math.ceil(width * this.header.channels * this.header.bits / 8);
  }

  /** Visits the unfiltered rows of each pass while the visitor returns true. */
  #forEachRow(visit: (row: Address, y: number, pass: Pass) => boolean): boolean {
    const machine = this.#machine, { width, height, isInterlaced } = this.header;
    const inflater = new Inflater(machine, this.#data, this.#length, this.#rowLength(width) + 1);
    const pixel = this.#rowLength(1);
    for (const pass of isInterlaced ? ADAM7 : [WHOLE]) {
      const [left, top, stepX, stepY] = pass;
      const length = this.#rowLength(Math.ceil((width - left) / stepX));
      const rows = [0, 1].map(() => machine.allocate(16 + length) + 16);
      for (let y = top, i = 0; y < height && length > 0; y += stepY, i ^= 1) {
        const filtered = inflater.read(length + 1);
        if (!machine.kernels.unfilter(filtered, rows[i ^ 1], rows[i], length, pixel)) {
          throw damaged("a row has an unknown filter");
        }
        if (!visit(rows[i], y, pass)) return false;
      }
    }
    return true;
  }

  /** The rows as they are stored. */
  samples(): Uint8Array {
    const { width, height, channels, bits } = this.header, length = this.#rowLength(width);
    const data = allocateBytes(length * height);
    this.#forEachRow((address, y, [left, , stepX]) => {
      const row = this.#machine.bytes(address, length);
      if (stepX === 1) data.set(row, y * length);
      else scatter(row, data.subarray(y * length), channels * bits, left, stepX, width);
      return true;
    });
    return data;
  }

  /**
   * The luminance of an 8-bit picture, without ever holding its colours. None if it has holes, or
   * has hues that are to be kept.
   */
  opaqueGrey(keepHues = false): Raster | undefined {
    const machine = this.#machine, { width, height, channels } = this.header;
    const raster = allocateRaster({ width, height, channels: 1, depth: 8 });
    const grey = machine.allocate(width);
    const isOpaque = this.#forEachRow((row, y) => {
      if (keepHues && machine.kernels.hasColour(row, width, channels, MAX_TINT)) return false;
      if (!machine.kernels.luminance(row, grey, width, channels)) return false;
      raster.data.set(machine.bytes(grey, width), y * width);
      return true;
    });
    return isOpaque ? raster : undefined;
  }
}

/** Puts the pixels of an interlaced row in their places. */
function scatter(
  from: Uint8Array,
  to: Uint8Array,
  pixelBits: number,
  left: number,
  step: number,
  width: number,
): void {
  const size = pixelBits >> 3, topBits = 0xff00 >> pixelBits & 0xff;
  for (let x = left, at = 0; x < width; x += step) {
    if (size > 0) { for (let i = 0; i < size; i++) to[x * size + i] = from[at++]; }
    else {
      to[x * pixelBits >> 3] |= (from[at >> 3] << (at & 7) & topBits) >> (x * pixelBits & 7);
      at += pixelBits;
    }
  }
}

function readPalette({ isIndexed, bits }: Header, chunks: Chunks["byType"]): Colour[] {
  const entries = chunks.get("PLTE")?.bytes, clear = chunks.get("tRNS")?.bytes;
  if (!isIndexed) {
    const key = clear?.length === 2 ? clear[1] : -1;
    return greyRamp(bits).map(([grey], i) => [grey, grey, grey, i === key ? 0 : 255]);
  }
  if (!entries) throw damaged("it has no palette");
  return readColours(entries.subarray(0, 3 * 256))
    .map(([red, green, blue], i) => [red, green, blue, clear?.[i] ?? 255]);
}

/** Adds an alpha channel that is clear where a pixel has the key's colour. */
function applyColourKey(raster: Raster, wideKey: Uint8Array): Raster {
  const key = raster.depth === 16 ? wideKey : wideKey.filter((_, i) => i % 2 === 1);
  const result = allocateRaster({ ...raster, channels: raster.channels === 1 ? 2 : 4 });
  const { data } = result;
  for (let from = 0, to = 0; to < data.length;) {
    let difference = 0;
    for (let i = 0; i < key.length; i++) difference |= (data[to++] = raster.data[from++]) ^ key[i];
    for (let i = 0; i < raster.depth; i += 8) data[to++] = difference === 0 ? 0 : 0xff;
  }
  return result;
}

function decodePixels({ byType, data }: Chunks, context: DecodeContext): Raster {
  const header = readHeader(byType.get("IHDR")), { width, height, bits, channels } = header;
  checkSize(width, height, context);
  const stream = new PixelStream(header, data);
  if (channels === 1 && bits <= 8) {
    const palette = readPalette(header, byType);
    return applyPalette({ width, height, bits, data: stream.samples() }, palette, context);
  }
  const key = byType.get("tRNS")?.bytes, depth = bits === 16 ? 16 : 8;
  const hasKey = channels % 2 === 1 && key?.length === 2 * channels;
  const wantsGrey = context.grey && depth === 8 && !hasKey &&
    !header.isInterlaced;
  const raster = (wantsGrey && stream.opaqueGrey(context.keepHues && channels > 2)) ||
    { width, height, channels, depth, data: stream.samples() };
  return hasKey ? applyColourKey(raster, key) : raster;
}

function statedGamma({ byType }: Chunks): number {
  const isOverruled = byType.has("sRGB") || byType.has("iCCP"), chunk = byType.get("gAMA");
  return chunk?.bytes.length === 4 && !isOverruled ? chunk.u32(0) / 100_000 : 0;
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  const chunks = readChunks(new Fields(bytes));
  const density = chunks.byType.get("pHYs"), exif = chunks.byType.get("eXIf")?.bytes;
  yield async () => {
    const raster = {
      ...decodePixels(chunks, context),
      ...(density?.bytes[8] === 1 &&
        statedResolution(density.u32(0), density.u32(4), METRES_PER_INCH)),
    };
    const gamma = statedGamma(chunks);
    if (gamma > MIN_CORRECTED_GAMMA) (await import("./png_gamma.ts")).correctGamma(raster, gamma);
    return exif ? (await import("./exif.ts")).applyExif(raster, exif) : raster;
  };
}
