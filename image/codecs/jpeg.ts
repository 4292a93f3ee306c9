/** JPEG's segments: 8-bit Huffman coding, sequential or progressive, in grey, colour or CMYK. */

import type { Raster, RasterFormat } from "../raster.ts";
import { cmykToRgb } from "./cmyk.ts";
import {
  CENTIMETRES_PER_INCH,
  checkSize,
  damaged,
  type DecodeContext,
  Fields,
  type LazyPage,
  statedResolution,
  truncated,
  unsupported,
} from "./codec.ts";
import { applyExif } from "./exif.ts";
import { Frame, type FrameHeader, type Scan } from "./jpeg_frame.ts";
import { emptyMachine } from "./jpeg_machine.ts";
import { MARKER, standardHuffmanTables } from "./jpeg_tables.ts";

/** Real files have a dozen or so. Each costs a pass over the picture, however short it is. */
const MAX_SCANS = 256;
/** The most that the kernels read for one block. */
const MAX_BLOCK_BYTES = 512;
const MAX_UNIT_LINES = 32;

const UNSUPPORTED_FRAMES: readonly (readonly [name: string, markers: readonly number[]])[] = [
  ["lossless JPEG", [0xc3, 0xcb, 0xf7]],
  ["hierarchical JPEG", [0xc5, 0xc6, 0xc7, 0xcd, 0xce, 0xcf]],
  ["arithmetic-coded JPEG", [0xc9, 0xca]],
];

/** What a TIFF states on behalf of the JPEG streams in it. */
export interface Container {
  /** A stream with tables but no picture. May be empty. */
  readonly tables: Uint8Array;
  readonly isYCbCr: boolean;
}

/** The place of the code of the next marker, other than restarts. */
function markerAfter(bytes: Uint8Array, from: number): number | undefined {
  for (let at = from; (at = bytes.indexOf(0xff, at) + 1) > 0 && at < bytes.length;) {
    const code = bytes[at];
    if (code >= 0xc0 && code !== 0xff && (code & 0xf8) !== MARKER.firstRestart) return at;
  }
}

function readFrameHeader(segment: Fields, isProgressive: boolean): FrameHeader {
  const precision = segment.u8(0), count = segment.u8(5);
  if (precision !== 8) throw unsupported(`${precision}-bit JPEG`);
  if (count < 1 || count > 4) throw unsupported(`JPEG with ${count} components`);
  const components = Array.from({ length: count }, (_, i) => {
    const [id, stated, stepTable] = segment.slice(6 + 3 * i, 3),
      factors = count > 1 ? stated : 0x11;
    const across = factors >> 4, down = factors & 15;
    if (across * down === 0 || across > 4 || down > 4) throw damaged("its sampling is invalid");
    return { id, across, down, stepTable };
  });
  return { height: segment.u16(1), width: segment.u16(3), isProgressive, components };
}

/**
 * A scanner does not know a sheet's length when it writes the header. It puts 0 there, or the most
 * that it might send. After the first scan it states the height in a DNL segment, or it just ends
 * the picture. `endOfImage` is where the data stops if nothing else follows that scan.
 */
function findLateHeight(file: Fields, scanStart: number): { height?: number; endOfImage?: number } {
  const { bytes } = file, at = markerAfter(bytes, scanStart);
  if (at === undefined) return {};
  if (bytes[at] === MARKER.numberOfLines) return { height: file.u16(at + 3) };
  if (bytes[at] !== MARKER.endOfImage) return {};
  const isAfterRestart = bytes[at - 3] === 0xff && (bytes[at - 2] & 0xf8) === MARKER.firstRestart;
  return { endOfImage: at - (isAfterRestart ? 3 : 1) };
}

class JpegReader {
  /** Cameras that write Motion JPEG leave out the standard tables. */
  readonly #huffmanTables = standardHuffmanTables();
  readonly #stepTables = new Map<number, number[]>();
  #restartInterval = 0;
  #header?: FrameHeader;
  jfif?: Fields;
  exif?: Uint8Array;
  adobeTransform?: number;

  constructor(private readonly container?: Container) {
    if (container?.tables.length) this.#readUpToScan(new Fields(container.tables), 0);
  }

  get isYCbCr(): boolean {
    if (this.container) return this.container.isYCbCr;
    const ids = String.fromCharCode(...this.#header?.components.map(({ id }) => id) ?? []);
    if (this.jfif && ids.length === 3) return true;
    if (this.adobeTransform !== undefined) return this.adobeTransform !== 0;
    return ids.length === 3 && ids !== "RGB";
  }

  #readSegment(marker: number, segment: Fields): void {
    const { length } = segment.bytes;
    const startsWith = (name: string): boolean => length >= 12 && segment.text(0, 5) === name;
    if (marker >= MARKER.baseline && marker <= MARKER.progressive) {
      if (this.#header) throw damaged("it has two JPEG frames");
      this.#header = readFrameHeader(segment, marker === MARKER.progressive);
    } else if (marker === MARKER.huffmanTables) {
      for (let at = 0; at < length;) {
        const count = segment.slice(at + 1, 16).reduce((sum, codes) => sum + codes, 0);
        if (count > 256) throw damaged("a Huffman table is invalid");
        this.#huffmanTables.set(segment.u8(at), segment.slice(at + 1, 16 + count));
        at += 17 + count;
      }
    } else if (marker === MARKER.quantisationTables) {
      for (let at = 0; at < length;) {
        const id = segment.u8(at++), size = id >> 4 ? 2 : 1, read = id >> 4 ? "u16" : "u8";
        const steps = Array.from({ length: 64 }, (_, k) => segment[read](at + size * k));
        this.#stepTables.set(id & 15, steps);
        at += 64 * size;
      }
    } else if (marker === MARKER.restartInterval) this.#restartInterval = segment.u16(0);
    else if (marker === MARKER.jfif && startsWith("JFIF\0")) this.jfif = segment;
    else if (marker === MARKER.exif && startsWith("Exif\0")) {
      this.exif ??= segment.bytes.subarray(6);
    } else if (marker === MARKER.adobe && startsWith("Adobe")) this.adobeTransform = segment.u8(11);
    else {
      const kind = UNSUPPORTED_FRAMES.find(([, markers]) => markers.includes(marker));
      if (kind) throw unsupported(kind[0]);
    }
  }

  #readScanHeader(segment: Fields): Scan {
    if (!this.#header) throw damaged("it has no JPEG frame header");
    const { components, isProgressive } = this.#header, count = segment.u8(0);
    const [first, last, bits] = isProgressive ? segment.slice(1 + 2 * count, 3) : [0, 63, 0];
    const isBandValid = first <= last && last < 64 && (bits & 15) < 14 &&
      (!isProgressive || (first === 0 ? last === 0 : count === 1));
    if (count === 0 || !isBandValid) throw damaged("a scan's header is invalid");
    // Some encoders give all components one id, so each is only matched once.
    const taken = new Set<number>(), unused = new Uint8Array(16);
    const parts = Array.from({ length: count }, (_, i) => {
      const [id, tables] = segment.slice(1 + 2 * i, 2);
      const index = components.findIndex((other, at) => other.id === id && !taken.has(at));
      const steps = this.#stepTables.get(components[index]?.stepTable);
      if (!steps) throw damaged("a scan names a component or table that is missing");
      taken.add(index);
      const dcTable = this.#huffmanTables.get(tables >> 4) ?? unused;
      const acTable = this.#huffmanTables.get(0x10 | tables & 15) ?? unused;
      return { index, steps, dcTable, acTable };
    });
    const band = [first, last, bits >> 4, bits & 15] as const;
    return { parts, band, restartInterval: this.#restartInterval };
  }

  /** Reads segments up to the data of the next scan, or to the end of the picture. */
  #readUpToScan(file: Fields, from: number): { scan: Scan; start: number } | undefined {
    for (let at = from;;) {
      at = markerAfter(file.bytes, at) ?? file.bytes.length;
      const marker = file.u8(at++);
      if (marker === MARKER.endOfImage) return undefined;
      if (marker === MARKER.startOfImage) continue;
      const segment = new Fields(file.slice(at + 2, file.u16(at) - 2));
      at += 2 + segment.bytes.length;
      if (marker === MARKER.startOfScan) return { scan: this.#readScanHeader(segment), start: at };
      this.#readSegment(marker, segment);
    }
  }

  decode(bytes: Uint8Array, context: DecodeContext): Raster {
    const file = new Fields(bytes);
    let next = this.#readUpToScan(file, 0);
    if (!next || !this.#header) throw damaged("it has no picture");
    const { width, components: { length: count }, isProgressive } = this.#header;
    const hasOneScan = !isProgressive && next.scan.parts.length === count;
    const late = findLateHeight(file, next.start), stated = late.height || this.#header.height;
    // A TIFF says how long its strips are.
    const endOfImage = hasOneScan && !this.container ? late.endOfImage : undefined;
    checkSize(width, stated, context);
    // No block takes less than a bit.
    const room = 64 * 8 * bytes.length / width;
    if (stated > room && endOfImage === undefined) throw truncated();
    const height = Math.min(stated, Math.ceil(room) + MAX_UNIT_LINES);

    const machine = emptyMachine(), input = machine.copyIn([bytes], MAX_BLOCK_BYTES);
    // Hues cannot be watched across several scans.
    const needsColour = context.keepHues && !hasOneScan;
    const channels = context.grey && count === 3 && this.isYCbCr && !needsColour ? 1 : count;
    const frame = new Frame(
      machine,
      { ...this.#header, height },
      channels as RasterFormat["channels"],
      hasOneScan,
      context.keepHues && hasOneScan && channels < count,
    );
    for (let scanCount = 1; next; scanCount++) {
      if (scanCount > MAX_SCANS) throw unsupported(`JPEG with over ${MAX_SCANS} scans`);
      const end = frame.decodeScan(
        next.scan,
        input + next.start,
        input + bytes.length,
        endOfImage && input + endOfImage,
      );
      next = frame.hasOneScan ? undefined : this.#readUpToScan(file, end - input);
    }
    if (!frame.hasHues) return frame.finish(this.isYCbCr);
    this.#header = undefined;
    return this.decode(bytes, { ...context, grey: false });
  }
}

/** A stream inside a TIFF. Its channels are its components, whatever those stand for. */
export function decodeComponents(
  bytes: Uint8Array,
  container: Container,
  context: DecodeContext,
): Raster {
  return new JpegReader(container).decode(bytes, context);
}

export function decodeJpeg(bytes: Uint8Array, context: DecodeContext): Raster {
  const reader = new JpegReader();
  let raster = reader.decode(bytes, context);
  if (raster.channels === 2) throw unsupported("JPEG with 2 components");
  // Adobe stores inks inverted, and its YCC transform inverts the three colours once more.
  if (raster.channels === 4) raster = cmykToRgb(raster, reader.isYCbCr ? 0xff : 0, 0);
  const { jfif, exif } = reader, unit = jfif?.u8(7);
  if (jfif && (unit === 1 || unit === 2)) {
    const unitsPerInch = unit === 2 ? CENTIMETRES_PER_INCH : 1;
    raster = { ...raster, ...statedResolution(jfif.u16(8), jfif.u16(10), unitsPerInch) };
  }
  return exif ? applyExif(raster, exif) : raster;
}

export function* pages(bytes: Uint8Array, context: DecodeContext): Generator<LazyPage> {
  yield () => decodeJpeg(bytes, context);
}
