/**
 * Frames to a page. A page of known height streams straight from the device; one of unknown height
 * or of three passes is spooled first. Either way it is never in memory whole.
 */

import { bytesPerRow, type RasterFormat, type Resolution } from "../image/raster.ts";
import { currentValue, type Device, type FrameParameters, holdsSamples } from "./device.ts";
import { FrameReader, PIECE_BYTES, type ScanOptions, usedBytesPerLine } from "./frame_reader.ts";
import { Spool } from "./spool.ts";
import { ScanError } from "./status.ts";

export interface ScannedPage {
  /** The first frame, as the device announced it. */
  readonly frame: FrameParameters;
  /** The layout of `data`. Absent for JPEG, fax, text and unknown frames, which come as they are. */
  readonly format?: RasterFormat;
  readonly resolution?: Resolution;
  /** Can be read once, before the next page. Each piece is valid until the next is asked for. */
  readonly data: AsyncIterable<Uint8Array>;
}

const PLANES: readonly unknown[] = ["red", "green", "blue"];

function badPage(message: string): ScanError {
  return Object.assign(new ScanError("io-error", message), { step: "read" });
}

async function resolutionOf(device: Device): Promise<Resolution | undefined> {
  const x = await currentValue(device, "x-resolution") ?? await currentValue(device, "resolution");
  const y = await currentValue(device, "y-resolution") ?? x;
  return typeof x === "number" && typeof y === "number" && x > 0 && y > 0 ? { x, y } : undefined;
}

/** Reads the first piece now, since some feeders only say then that they are empty. */
async function primed(pieces: AsyncGenerator<Uint8Array>): Promise<AsyncGenerator<Uint8Array>> {
  const first = await pieces.next();
  if (first.done) throw badPage("the device sent no picture");
  return (async function* () {
    yield first.value;
    yield* pieces;
  })();
}

/** Exactly the rows announced: more are dropped, and missing ones are white. */
async function* exactRows(
  pieces: AsyncIterable<Uint8Array>,
  format: RasterFormat,
  { onWarning }: ScanOptions,
): AsyncGenerator<Uint8Array> {
  const rowLength = bytesPerRow(format), expected = rowLength * format.height;
  let received = 0;
  for await (const piece of pieces) {
    if (received < expected) yield piece.subarray(0, expected - received);
    received += piece.length;
  }
  if (received === expected) return;
  onWarning?.(`the device announced ${format.height} lines and sent ${received / rowLength}`);
  const white = new Uint8Array(rowLength).fill(format.depth === 1 ? 0 : 255);
  for (; received < expected; received += rowLength) yield white;
}

/** Lines of 1-bit RGB as 8-bit RGB, since no file format holds the former. */
async function* widened(
  lines: AsyncIterable<Uint8Array>,
  width: number,
): AsyncGenerator<Uint8Array> {
  const row = new Uint8Array(3 * width), lineLength = 3 * Math.ceil(width / 8);
  for await (const piece of lines) {
    for (let start = 0; start < piece.length; start += lineLength) {
      for (let x = 0; x < width; x++) {
        for (let c = 0; c < 3; c++) {
          row[3 * x + c] = piece[start + 3 * (x >> 3) + c] & (0x80 >> (x & 7)) ? 255 : 0;
        }
      }
      yield row;
    }
  }
}

/** The lines of one spool, or of three with their samples interleaved. Closes the spools. */
async function* unspool(
  spools: readonly Spool[],
  frame: FrameParameters,
  height: number,
): AsyncGenerator<Uint8Array> {
  const lineLength = usedBytesPerLine(frame), sample = frame.depth === 16 ? 2 : 1;
  const linesAtOnce = Math.ceil(PIECE_BYTES / lineLength);
  const plane = new Uint8Array(linesAtOnce * lineLength), mixed = new Uint8Array(3 * plane.length);
  try {
    for (let y = 0; y < height; y += linesAtOnce) {
      const length = Math.min(linesAtOnce, height - y) * lineLength;
      for (const [colour, spool] of spools.entries()) {
        spool.take(plane.subarray(0, length));
        if (spools.length > 1) scatter(plane.subarray(0, length), mixed, colour, sample);
      }
      yield (spools.length > 1 ? mixed : plane).subarray(0, spools.length * length);
    }
  } finally {
    for (const spool of spools) spool.close();
  }
}

function scatter(plane: Uint8Array, mixed: Uint8Array, colour: number, sample: number): void {
  for (let byte = 0; byte < sample; byte++) {
    let to = colour * sample + byte;
    for (let from = byte; from < plane.length; from += sample, to += 3 * sample) {
      mixed[to] = plane[from];
    }
  }
}

/** Reads every frame of the page. Three passes are returned as red, green, blue. */
async function spoolFrames(
  device: Device,
  first: FrameReader,
  options: ScanOptions,
): Promise<Spool[]> {
  const spools = Array.from(
    { length: PLANES.includes(first.frame.format) ? 3 : 1 },
    () => new Spool(),
  );
  try {
    for (let pass = 0; pass < spools.length; pass++) {
      const reader = pass === 0 ? first : await FrameReader.start(device, pass, options);
      const { format, pixelsPerLine, depth, lastFrame } = reader.frame;
      const spool: Spool | undefined = spools[spools.length > 1 ? PLANES.indexOf(format) : 0];
      const fits = pixelsPerLine === first.frame.pixelsPerLine && depth === first.frame.depth;
      if (spool?.length !== 0 || !fits || (lastFrame && pass < spools.length - 1)) {
        throw badPage("the device's colour passes do not make one picture");
      }
      for await (const piece of reader.lines()) spool.append(piece);
      if (!spool.length) throw badPage("the device sent no picture");
    }
    return spools;
  } catch (error) {
    for (const spool of spools) spool.close();
    throw error;
  }
}

/**
 * Begins the next page of a job, and returns once its first bytes are in. Fails as "no-docs" if the
 * feeder is empty. The caller ends the job with `device.cancel()`; `scanPages` does that itself.
 */
export async function scanPage(device: Device, options: ScanOptions = {}): Promise<ScannedPage> {
  // Many drivers refuse to be asked during a scan.
  const ordered = await resolutionOf(device);
  const reader = await FrameReader.start(device, 0, options);
  const { frame } = reader, resolution = frame.resolution ?? ordered;
  if (ordered && resolution && ordered.x !== resolution.x) {
    options.onWarning?.(`the device sent ${resolution.x} dpi where ${ordered.x} was asked for`);
  }
  if (!holdsSamples(frame.format)) return { frame, resolution, data: await primed(reader.bytes()) };

  let height = frame.lines, lines: AsyncIterable<Uint8Array>;
  if (height === null || PLANES.includes(frame.format)) {
    const spools = await spoolFrames(device, reader, options);
    height = Math.min(...spools.map(({ length }) => length)) / usedBytesPerLine(frame);
    lines = unspool(spools, frame, height);
  } else lines = await primed(reader.lines());

  const width = frame.pixelsPerLine, channels = frame.format === "gray" ? 1 : 3;
  const widen = channels === 3 && frame.depth === 1;
  const depth = widen ? 8 : frame.depth as RasterFormat["depth"];
  const format: RasterFormat = { width, height, channels, depth, resolution };
  const data = exactRows(widen ? widened(lines, width) : lines, format, options);
  return { frame, format, resolution, data };
}
