/** Baseline JPEG with libjpeg's defaults: the tables of T.81 Annex K, and chroma halved both ways. */

import { OutputError } from "../../base/errors.ts";
import { convertRaster } from "../pixels.ts";
import { bytesPerRow, type RasterFormat } from "../raster.ts";
import { ByteBuffer, type ByteSink, type EncodeOptions, type Encoder } from "./encoder.ts";
import { dctScale, forEachCode, MARKER, standardHuffmanTables, ZIGZAG } from "./jpeg_tables.ts";

const MAX_SIDE = 65535;
const MAX_PROFILE_PART = 65519;

// deno-fmt-ignore
const LUMA_STEPS = [
  16, 11, 10, 16, 24, 40, 51, 61,      12, 12, 14, 19, 26, 58, 60, 55,
  14, 13, 16, 24, 40, 57, 69, 56,      14, 17, 22, 29, 51, 87, 80, 62,
  18, 22, 37, 56, 68, 109, 103, 77,    24, 35, 55, 64, 81, 104, 113, 92,
  49, 64, 78, 87, 103, 121, 120, 101,  72, 92, 95, 98, 112, 100, 103, 99,
];
// deno-fmt-ignore
const CHROMA_STEPS = [
  17, 18, 24, 47, 99, 99, 99, 99,      18, 21, 26, 66, 99, 99, 99, 99,
  24, 26, 56, 99, 99, 99, 99, 99,      47, 66, ...Array<number>(38).fill(99),
];

const HUFFMAN_TABLES = standardHuffmanTables();

/** One of Y, Cb and Cr, with a strip of its samples as high as a row of coding units. */
class Component {
  /** The quantisation table in zigzag order. */
  readonly steps: Uint8Array;
  readonly factors: Float32Array;
  /** By symbol: the code, shifted left by 8, and its length. */
  readonly dcCodes = new Int32Array(256);
  readonly acCodes = new Int32Array(256);
  readonly samples: Float32Array;
  lastDc = 0;

  constructor(
    readonly table: 0 | 1,
    readonly sampling: number,
    readonly width: number,
    quality: number,
  ) {
    const percent = quality < 50 ? Math.floor(5000 / quality) : 200 - 2 * quality;
    const base = table === 0 ? LUMA_STEPS : CHROMA_STEPS;
    this.steps = ZIGZAG.map((at) => Math.max(1, Math.min(255, (base[at] * percent + 50) / 100)));
    this.factors = Float32Array.from(ZIGZAG, (at, k) => 1 / (8 * this.steps[k] * dctScale(at)));
    for (const [id, codes] of [[table, this.dcCodes], [0x10 | table, this.acCodes]] as const) {
      forEachCode(HUFFMAN_TABLES.get(id)!, (symbol, code, length) => {
        codes[symbol] = code << 8 | length;
      });
    }
    this.samples = new Float32Array(width * 8 * sampling);
  }
}

function header(format: RasterFormat, components: Component[], profile?: Uint8Array): Uint8Array {
  const file = new ByteBuffer().u8(0xff).u8(MARKER.startOfImage), body = new ByteBuffer();
  const endSegment = (marker: number): unknown =>
    file.u8(0xff).u8(marker).u16(body.length + 2).append(body.take());

  const { x, y } = format.resolution ?? { x: 1, y: 1 };
  body.text("JFIF\0").u16(0x0101).u8(format.resolution ? 1 : 0);
  for (const dpi of [x, y]) body.u16(Math.max(1, Math.min(0xffff, Math.round(dpi))));
  body.u16(0);
  endSegment(MARKER.jfif);
  const partCount = Math.ceil((profile?.length ?? 0) / MAX_PROFILE_PART);
  if (partCount > 255) throw new OutputError("JPEG cannot hold an ICC profile of over 16 MB");
  for (let part = 0; profile && part < partCount; part++) {
    body.text("ICC_PROFILE\0").u8(part + 1).u8(partCount);
    body.append(profile.subarray(part * MAX_PROFILE_PART, (part + 1) * MAX_PROFILE_PART));
    endSegment(MARKER.iccProfile);
  }
  for (const { table, steps } of components.slice(0, 2)) body.u8(table).append(steps);
  endSegment(MARKER.quantisationTables);
  body.u8(8).u16(format.height).u16(format.width).u8(components.length);
  components.forEach(({ table, sampling }, i) => body.append([i + 1, sampling * 0x11, table]));
  endSegment(MARKER.baseline);
  for (const [id, table] of HUFFMAN_TABLES) {
    if ((id & 15) < components.length) body.u8(id).append(table);
  }
  endSegment(MARKER.huffmanTables);
  body.u8(components.length);
  components.forEach(({ table }, i) => body.append([i + 1, table * 0x11]));
  body.append([0, 63, 0]);
  endSegment(MARKER.startOfScan);
  return file.take();
}

/** The DCT of eight neighbouring samples, written down a column of a block. Leaves `dctScale`. */
function transform(from: Float32Array, at: number, to: Float32Array, column: number): void {
  const s0 = from[at] + from[at + 7], d0 = from[at] - from[at + 7];
  const s1 = from[at + 1] + from[at + 6], d1 = from[at + 1] - from[at + 6];
  const s2 = from[at + 2] + from[at + 5], d2 = from[at + 2] - from[at + 5];
  const s3 = from[at + 3] + from[at + 4], d3 = from[at + 3] - from[at + 4];
  const even = (s1 - s2 + s0 - s3) * Math.SQRT1_2;
  to[column] = s0 + s3 + s1 + s2;
  to[column + 32] = s0 + s3 - s1 - s2;
  to[column + 16] = s0 - s3 + even;
  to[column + 48] = s0 - s3 - even;
  const shared = (d3 + d2 - d1 - d0) * 0.382683433, middle = (d2 + d1) * Math.SQRT1_2;
  const low = (d3 + d2) * 0.5411961 + shared, high = (d1 + d0) * 1.306562965 + shared;
  to[column + 40] = d0 - middle + low;
  to[column + 24] = d0 - middle - low;
  to[column + 8] = d0 + middle + high;
  to[column + 56] = d0 + middle - high;
}

class BlockWriter {
  readonly output = new ByteBuffer();
  readonly #halfway = new Float32Array(64);
  readonly #block = new Float32Array(64);
  #bits = 0;
  #bitCount = 0;

  #put(bits: number, length: number): void {
    this.#bits = this.#bits << length | bits & (1 << length) - 1;
    for (this.#bitCount += length; this.#bitCount >= 8;) {
      const byte = this.#bits >> (this.#bitCount -= 8) & 0xff;
      this.output.u8(byte);
      if (byte === 0xff) this.output.u8(0);
    }
  }

  #putValue(codes: Int32Array, zeros: number, value: number): void {
    const size = 32 - Math.clz32(Math.abs(value)), code = codes[zeros << 4 | size];
    this.#put(code >> 8, code & 0xff);
    this.#put(value < 0 ? value - 1 : value, size);
  }

  /** Codes the block whose first sample is at `corner`. */
  write(component: Component, corner: number): void {
    const { samples, width, factors, dcCodes, acCodes } = component, block = this.#block;
    for (let i = 0; i < 8; i++) transform(samples, corner + i * width, this.#halfway, i);
    for (let i = 0; i < 8; i++) transform(this.#halfway, i * 8, block, i);
    const dc = Math.round(block[0] * factors[0]);
    this.#putValue(dcCodes, 0, dc - component.lastDc);
    component.lastDc = dc;
    let zeros = 0;
    for (let k = 1; k < 64; k++) {
      const value = (block[ZIGZAG[k]] * factors[k] + 4096.5 | 0) - 4096;
      if (value === 0) zeros++;
      else {
        for (; zeros > 15; zeros -= 16) this.#putValue(acCodes, 15, 0);
        this.#putValue(acCodes, zeros, value);
        zeros = 0;
      }
    }
    if (zeros > 0) this.#putValue(acCodes, 0, 0);
  }

  end(): void {
    this.#put(0xff, -this.#bitCount & 7);
    this.output.u8(0xff).u8(MARKER.endOfImage);
  }
}

/** Enters an 8-bit row as row `y` of the strips, repeating its last pixel to fill them. */
function enterRow(row: Uint8Array, y: number, [luma, blue, red]: Component[]): void {
  const { width, samples } = luma;
  if (!blue) {
    for (let x = 0; x < width; x++) samples[y * width + x] = row[Math.min(x, row.length - 1)] - 128;
    return;
  }
  for (let x = 0; x < width; x++) {
    const at = Math.min(3 * x, row.length - 3), half = (y >> 1) * blue.width + (x >> 1);
    const grey = 0.299 * row[at] + 0.587 * row[at + 1] + 0.114 * row[at + 2];
    samples[y * width + x] = grey - 128;
    blue.samples[half] += (row[at + 2] - grey) * (0.25 / 1.772);
    red.samples[half] += (row[at] - grey) * (0.25 / 1.402);
  }
}

function writeStrips(writer: BlockWriter, components: Component[], unitCount: number): void {
  for (let unit = 0; unit < unitCount; unit++) {
    for (const component of components) {
      const { sampling, width } = component;
      for (let y = 0; y < sampling; y++) {
        for (let x = 0; x < sampling; x++) {
          writer.write(component, 8 * (y * width + unit * sampling + x));
        }
      }
    }
  }
  for (const { samples } of components) samples.fill(0);
}

export async function start(
  format: RasterFormat,
  sink: ByteSink,
  { quality = 75, iccProfile }: EncodeOptions,
): Promise<Encoder> {
  if (Math.max(format.width, format.height) > MAX_SIDE) {
    throw new OutputError(`JPEG cannot hold over ${MAX_SIDE} pixels on a side; use PNG or TIFF`);
  }
  const channels = format.channels < 3 ? 1 : 3, sampling = channels === 1 ? 1 : 2;
  const unitSize = 8 * sampling, unitCount = Math.ceil(format.width / unitSize);
  const components = [new Component(0, sampling, unitCount * unitSize, quality)];
  while (components.length < channels) components.push(new Component(1, 1, unitCount * 8, quality));
  await sink(header(format, components, iccProfile));

  const writer = new BlockWriter(), length = format.width * channels;
  let y = 0;
  return {
    async write(rows: Uint8Array): Promise<void> {
      const batch = { ...format, height: rows.length / bytesPerRow(format), data: rows };
      const { data } = convertRaster(batch, { channels, depth: 8 });
      for (let at = 0; at < data.length; at += length) {
        // The last row is repeated to the end of its strip.
        do enterRow(data.subarray(at, at + length), y++ % unitSize, components); while (
          y >= format.height && y % unitSize !== 0
        );
        if (y % unitSize === 0) writeStrips(writer, components, unitCount);
      }
      if (writer.output.length >= 1 << 16) await sink(writer.output.take());
    },
    async finish(): Promise<void> {
      writer.end();
      await sink(writer.output.take());
    },
  };
}
