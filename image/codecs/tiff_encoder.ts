/**
 * Big-endian TIFF, like a raster's samples. A page is its directory and then one strip, so the file
 * is written front to back and can go to a pipe.
 */

import { OutputError } from "../../base/errors.ts";
import { hasAlpha } from "../pixels.ts";
import { bytesPerRow, type Raster, type RasterFormat } from "../raster.ts";
import { ByteBuffer, type ByteSink, type EncodeOptions, type Encoder } from "./encoder.ts";
import { encodeGroup4, Group4Encoder } from "./fax_encoder.ts";
import { ALPHA, COMPRESSION, PHOTOMETRIC, TAG, TYPE, UNIT } from "./tiff_tags.ts";

const FILE_HEADER = Uint8Array.fromHex("4d4d002a00000008");
const MAX_FILE_SIZE = 2 ** 32 - 1;

type Field = readonly [tag: number, type: number, values: ArrayLike<number>];

function usesGroup4(format: RasterFormat, { group4 }: EncodeOptions): boolean {
  return format.depth === 1 && group4 === true;
}

function fraction(value: number): number[] {
  return Number.isInteger(value) ? [value, 1] : [Math.round(value * 1000), 1000];
}

function describe(format: RasterFormat, options: EncodeOptions): Field[] {
  const { width, height, channels, depth, resolution } = format;
  const { whiteIsZero, blackIsZero, rgb } = PHOTOMETRIC;
  const fields: Field[] = [
    [TAG.width, TYPE.long, [width]],
    [TAG.height, TYPE.long, [height]],
    [TAG.bitsPerSample, TYPE.short, Array(channels).fill(depth)],
    [TAG.compression, TYPE.short, [COMPRESSION[usesGroup4(format, options) ? "group4" : "none"]]],
    [TAG.photometric, TYPE.short, [depth === 1 ? whiteIsZero : channels < 3 ? blackIsZero : rgb]],
    [TAG.orientation, TYPE.short, [1]],
    [TAG.samplesPerPixel, TYPE.short, [channels]],
    [TAG.rowsPerStrip, TYPE.long, [height]],
  ];
  if (resolution) {
    fields.push(
      [TAG.xResolution, TYPE.rational, fraction(resolution.x)],
      [TAG.yResolution, TYPE.rational, fraction(resolution.y)],
      [TAG.resolutionUnit, TYPE.short, [UNIT.inch]],
    );
  }
  if (hasAlpha(format)) fields.push([TAG.extraSamples, TYPE.short, [ALPHA.straight]]);
  if (options.iccProfile) fields.push([TAG.iccProfile, TYPE.undefined, options.iccProfile]);
  return fields;
}

/** A directory that starts at `offset`, followed by the values that do not fit in its entries. */
function serialise(fields: readonly Field[], offset: number, nextOffset: number): Uint8Array {
  const entries = new ByteBuffer().u16(fields.length), overflow = new ByteBuffer();
  const overflowOffset = offset + 2 + 12 * fields.length + 4, content = new ByteBuffer();
  for (const [tag, type, values] of fields.toSorted(([a], [b]) => a - b)) {
    const size = type === TYPE.undefined ? "u8" : type === TYPE.short ? "u16" : "u32";
    for (let i = 0; i < values.length; i++) content[size](values[i]);
    while (content.length < 4 || content.length % 2) content.u8(0);
    entries.u16(tag).u16(type).u32(type === TYPE.rational ? values.length / 2 : values.length);
    if (content.length === 4) entries.append(content.take());
    else {
      entries.u32(overflowOffset + overflow.length);
      overflow.append(content.take());
    }
  }
  return entries.u32(nextOffset).append(overflow.take()).take();
}

/** All of a page that precedes its strip. A following page starts on the next even offset. */
function pageHeader(
  description: readonly Field[],
  stripLength: number,
  { offset = FILE_HEADER.length, isLast = true } = {},
): Uint8Array {
  const withStripAt = (stripOffset: number): Field[] => [
    ...description,
    [TAG.stripOffsets, TYPE.long, [stripOffset]],
    [TAG.stripByteCounts, TYPE.long, [stripLength]],
  ];
  const stripOffset = offset + serialise(withStripAt(0), offset, 0).length;
  const end = stripOffset + stripLength + stripLength % 2;
  if (end > MAX_FILE_SIZE) throw new OutputError("TIFF cannot hold over 4 GiB; use PNG or PNM");
  return serialise(withStripAt(stripOffset), offset, isLast ? 0 : end);
}

export async function start(
  format: RasterFormat,
  sink: ByteSink,
  options: EncodeOptions,
): Promise<Encoder> {
  const writeHeader = async (stripLength: number): Promise<void> => {
    const header = pageHeader(describe(format, options), stripLength);
    await sink(new ByteBuffer().append(FILE_HEADER).append(header).take());
  };
  // The header states the strip's length, so a compressed strip is held back until it is complete.
  const group4 = usesGroup4(format, options) ? new Group4Encoder(format.width) : undefined;
  if (!group4) await writeHeader(bytesPerRow(format) * format.height);
  return {
    async write(rows: Uint8Array): Promise<void> {
      if (group4) group4.addRows(rows);
      else await sink(rows);
    },
    async finish(): Promise<void> {
      if (!group4) return;
      const strip = group4.finish();
      await writeHeader(strip.length);
      await sink(strip);
    },
  };
}

/** Writes one or more pages as a single file, holding two of them in memory at a time. */
export async function writeTiffPages(
  pages: AsyncIterable<Raster> | Iterable<Raster>,
  sink: ByteSink,
  options: EncodeOptions = {},
): Promise<void> {
  let offset = FILE_HEADER.length, held: Raster | undefined;
  async function writePage(page: Raster, isLast: boolean): Promise<void> {
    const strip = usesGroup4(page, options) ? encodeGroup4(page) : page.data;
    const header = pageHeader(describe(page, options), strip.length, { offset, isLast });
    for (const part of [header, strip, new Uint8Array(strip.length % 2)]) {
      await sink(part);
      offset += part.length;
    }
  }
  for await (const page of pages) {
    await (held ? writePage(held, false) : sink(FILE_HEADER));
    held = page;
  }
  if (!held) throw new RangeError("a TIFF file needs at least one page");
  await writePage(held, true);
}
