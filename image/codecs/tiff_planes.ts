/** A TIFF page's strips or tiles, joined into whole planes of samples as they are stored. */

import { allocateBytes, checkSize, damaged, type DecodeContext, unsupported } from "./codec.ts";
import { type Decompressor, loadDecompressor } from "./tiff_compression.ts";
import type { Directory } from "./tiff_directory.ts";
import { COMPRESSION, PHOTOMETRIC, TAG } from "./tiff_tags.ts";

export interface Layout {
  readonly width: number;
  readonly height: number;
  /** Of one sample. */
  readonly bits: number;
  readonly planeCount: number;
  /** Of one pixel in one plane. */
  readonly samples: number;
}

const REVERSED_BITS = new Uint8Array(256);
for (let i = 1; i < 256; i++) REVERSED_BITS[i] = REVERSED_BITS[i >> 1] >> 1 | i << 7;

function reverseBits(data: Uint8Array): Uint8Array {
  const reversed = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) reversed[i] = REVERSED_BITS[data[i]];
  return reversed;
}

function swapBytes(data: Uint8Array, size: number): void {
  for (let at = 0; at < data.length; at += size) {
    for (let low = at, high = at + size - 1; low < high; low++, high--) {
      const byte = data[low];
      data[low] = data[high];
      data[high] = byte;
    }
  }
}

/** Undoes horizontal differencing in a row of big-endian samples. */
function accumulate(row: Uint8Array, { bits, samples }: Layout): void {
  const size = bits / 8, pixel = samples * size;
  if (size === 1) { for (let at = pixel; at < row.length; at++) row[at] += row[at - pixel]; }
  else {
    for (let at = pixel; at < row.length; at += size) {
      for (let i = at + size - 1, sum = 0; i >= at; i--) {
        row[i] = sum = (sum >> 8) + row[i] + row[i - pixel];
      }
    }
  }
}

/** Wraps a decompressor of YCbCr, stored as blocks of luma with one Cb and Cr, to give RGB. */
function expandingYCbCr(decompress: Decompressor, [across = 2, down = 2]: number[]): Decompressor {
  if (![across, down].every((factor) => [1, 2, 4].includes(factor))) {
    throw damaged("its chroma subsampling is invalid");
  }
  return (data, output, width) => {
    const height = output.length / (3 * width), blocksAcross = Math.ceil(width / across);
    const lumaCount = across * down, blockSize = lumaCount + 2;
    const blocks = allocateBytes(blocksAcross * Math.ceil(height / down) * blockSize);
    decompress(data, blocks, width);
    const rgb = new Uint8ClampedArray(output.buffer, output.byteOffset, output.length);
    for (let y = 0, to = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const block = (Math.floor(y / down) * blocksAcross + Math.floor(x / across)) * blockSize;
        const luma = blocks[block + y % down * across + x % across];
        const blue = blocks[block + lumaCount] - 128, red = blocks[block + lumaCount + 1] - 128;
        rgb[to++] = luma + 1.402 * red;
        rgb[to++] = luma - 0.344136 * blue - 0.714136 * red;
        rgb[to++] = luma + 1.772 * blue;
      }
    }
  };
}

/** Adds to a decompressor all that the tags say must be undone before and after it. */
async function loadSegmentReader(
  directory: Directory,
  layout: Layout,
  context: DecodeContext,
): Promise<Decompressor> {
  const { bits, samples } = layout;
  const compression = directory.number(TAG.compression, COMPRESSION.none);
  let decompress = await loadDecompressor(directory, bits * samples, context);
  if (compression === COMPRESSION.jpeg) return decompress;

  const { lzw, deflate, oldDeflate } = COMPRESSION;
  const mayPredict = compression === lzw || compression === deflate || compression === oldDeflate;
  const predictor = mayPredict ? directory.number(TAG.predictor, 1) : 1;
  if (predictor > 2 || (predictor === 2 && bits % 8)) {
    throw unsupported(`TIFF predictor ${predictor} at ${bits} bits`);
  }
  if (directory.number(TAG.photometric, 0) === PHOTOMETRIC.yCbCr && samples > 1) {
    if (bits !== 8 || samples !== 3 || predictor === 2) {
      throw unsupported("this kind of YCbCr TIFF");
    }
    decompress = expandingYCbCr(decompress, directory.numbers(TAG.yCbCrSubsampling, 2));
  }
  const isReversed = directory.number(TAG.fillOrder, 1) === 2;
  return (data, output, width) => {
    decompress(isReversed ? reverseBits(data) : data, output, width);
    if (directory.file.littleEndian && bits > 8 && bits % 8 === 0) swapBytes(output, bits / 8);
    const length = width * samples * bits / 8;
    for (let at = 0; predictor === 2 && at < output.length; at += length) {
      accumulate(output.subarray(at, at + length), layout);
    }
  };
}

function readSegments(directory: Directory, count: number): Uint8Array[] {
  // Some old programs list their tiles under the tags for strips.
  const [offsets, lengths] =
    (directory.has(TAG.tileOffsets)
      ? [TAG.tileOffsets, TAG.tileByteCounts]
      : [TAG.stripOffsets, TAG.stripByteCounts]).map((tag) => directory.numbers(tag, count));
  if (offsets.length < count) throw damaged("some of its strips or tiles are missing");
  const { file } = directory;
  // Without a stated length, a segment reaches to the next one or to the end of the file.
  const endOf = (i: number): number =>
    offsets[i + 1] > offsets[i] ? offsets[i + 1] : file.bytes.length;
  return offsets.map((at, i) => file.slice(at, lengths[i] || endOf(i) - at));
}

/** The file's own bytes, if they are plain grey or RGB in one piece. Nothing may change them. */
function storedWhole(
  directory: Directory,
  { width, height, bits, samples, planeCount }: Layout,
  strips: readonly Uint8Array[],
  rowsPerStrip: number,
): Uint8Array | undefined {
  const { blackIsZero, rgb } = PHOTOMETRIC, photometric = directory.number(TAG.photometric, 0);
  const isPlain = directory.number(TAG.compression, COMPRESSION.none) === COMPRESSION.none &&
    directory.number(TAG.fillOrder, 1) === 1 && !directory.has(TAG.tileWidth) && bits === 8 &&
    planeCount === 1 && samples === (photometric === rgb ? 3 : photometric === blackIsZero ? 1 : 0);
  const [{ buffer, byteOffset: start }] = strips, row = width * samples;
  const isInPlace = ({ byteOffset, length }: Uint8Array, i: number): boolean =>
    byteOffset === start + i * rowsPerStrip * row &&
    length >= Math.min(rowsPerStrip, height - i * rowsPerStrip) * row;
  return isPlain && strips.every(isInPlace)
    ? new Uint8Array(buffer, start, row * height)
    : undefined;
}

/** Each plane's rows start on a byte. Samples of several bytes come out big-endian. */
export async function readPlanes(
  directory: Directory,
  layout: Layout,
  context: DecodeContext,
): Promise<Uint8Array[]> {
  const { width, height, planeCount } = layout, pixelBits = layout.bits * layout.samples;
  const tileWidth = directory.number(TAG.tileWidth, width);
  const statedHeight = directory.number(TAG.tileHeight, directory.number(TAG.rowsPerStrip, 0));
  const tileHeight = Math.min(statedHeight || height, height);
  checkSize(tileWidth, tileHeight, context);
  const across = Math.ceil(width / tileWidth), down = Math.ceil(height / tileHeight);
  checkSize(tileWidth, height, context);
  if (across > 1 && tileWidth * pixelBits % 8) throw damaged(`its tiles are ${tileWidth} wide`);
  const stored = readSegments(directory, across * down * planeCount), segments = stored.values();
  const whole = storedWhole(directory, layout, stored, tileHeight);
  if (whole) return [whole];
  const read = await loadSegmentReader(directory, layout, context);

  const length = Math.ceil(width * pixelBits / 8),
    tileLength = Math.ceil(tileWidth * pixelBits / 8);
  const tile = tileWidth === width ? undefined : allocateBytes(tileLength * tileHeight);
  return Array.from({ length: planeCount }, () => {
    const plane = allocateBytes(length * height);
    for (let top = 0; top < height; top += tileHeight) {
      const rows = Math.min(tileHeight, height - top);
      const band = plane.subarray(top * length, (top + rows) * length);
      for (let left = 0; left < length; left += tileLength) {
        read(segments.next().value!, tile?.subarray(0, rows * tileLength) ?? band, tileWidth);
        const used = Math.min(tileLength, length - left);
        for (let y = 0; tile && y < rows; y++) {
          band.set(tile.subarray(y * tileLength, y * tileLength + used), y * length + left);
        }
      }
    }
    return plane;
  });
}
