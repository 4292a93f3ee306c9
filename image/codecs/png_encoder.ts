/** PNG. Rows are stored as differences from the row above, which is cheap and suits scans. */

import { crc32, createDeflate, deflateSync } from "node:zlib";
import { invertBytes } from "../pixels.ts";
import { bytesPerRow, type RasterFormat } from "../raster.ts";
import { METRES_PER_INCH } from "./codec.ts";
import { ByteBuffer, type ByteSink, type EncodeOptions, type Encoder } from "./encoder.ts";

const SIGNATURE = Uint8Array.fromHex("89504e470d0a1a0a");
const COLOUR_TYPE_BY_CHANNELS = { 1: 0, 2: 4, 3: 2, 4: 6 };
const FILTER_UP = 2, UNIT_METRE = 1;

function chunk(type: string, content: ByteBuffer): Uint8Array {
  const length = content.length, body = new ByteBuffer().text(type).append(content.take()).take();
  return new ByteBuffer().u32(length).append(body).u32(crc32(body)).take();
}

function header(format: RasterFormat, iccProfile?: Uint8Array): Uint8Array {
  const { width, height, channels, depth, resolution } = format;
  const file = new ByteBuffer().append(SIGNATURE), content = new ByteBuffer();
  content.u32(width).u32(height).append([depth, COLOUR_TYPE_BY_CHANNELS[channels], 0, 0, 0]);
  file.append(chunk("IHDR", content));
  if (resolution) {
    for (const dpi of [resolution.x, resolution.y]) content.u32(Math.round(dpi / METRES_PER_INCH));
    file.append(chunk("pHYs", content.u8(UNIT_METRE)));
  }
  if (iccProfile) {
    file.append(chunk("iCCP", content.text("ICC profile\0\0").append(deflateSync(iccProfile))));
  }
  return file.take();
}

function subtract(row: Uint8Array, above: Uint8Array, difference: Uint8Array): void {
  for (let i = 0; i < row.length; i++) difference[i] = row[i] - above[i];
}

export async function start(
  format: RasterFormat,
  sink: ByteSink,
  { iccProfile }: EncodeOptions,
): Promise<Encoder> {
  await sink(header(format, iccProfile));
  const length = bytesPerRow(format), above = new Uint8Array(length);
  const compressed = new ByteBuffer(), deflate = createDeflate({ chunkSize: 1 << 16 });
  deflate.on("data", (bytes: Uint8Array) => compressed.append(bytes));
  let filtered = new Uint8Array();

  return {
    async write(rows: Uint8Array): Promise<void> {
      const count = rows.length / length;
      if (filtered.length !== count * (length + 1)) filtered = new Uint8Array(count * (length + 1));
      for (let y = 0; y < count; y++) {
        const row = rows.subarray(y * length, (y + 1) * length), at = y * (length + 1) + 1;
        const stored = filtered.subarray(at, at + length);
        if (format.depth === 1) {
          stored.set(row);
          invertBytes(stored);
        } else {
          filtered[at - 1] = FILTER_UP;
          subtract(row, above, stored);
          above.set(row);
        }
      }
      await new Promise((resolve) => deflate.write(filtered, resolve));
      if (compressed.length >= 1 << 16) await sink(chunk("IDAT", compressed));
    },
    async finish(): Promise<void> {
      await new Promise((resolve, reject) => deflate.on("end", resolve).on("error", reject).end());
      await sink(chunk("IDAT", compressed));
      await sink(chunk("IEND", new ByteBuffer()));
    },
  };
}
