/** Rasters to image files, row by row, so that a large scan is never in memory whole. */

import { OutputError } from "../base/errors.ts";
import type { ByteSink, EncodeOptions, Encoder, EncoderModule } from "./codecs/encoder.ts";
import { ByteBuffer } from "./codecs/encoder.ts";
import { bytesPerRow, type Raster, type RasterFormat } from "./raster.ts";

export type { ByteSink, EncodeOptions, Encoder };

export type FileFormat = "pnm" | "png" | "tiff" | "jpeg";

const ENCODERS: Record<FileFormat, { extension: RegExp; load(): Promise<EncoderModule> }> = {
  pnm: { extension: /\.p[nbgpa]m$/i, load: () => import("./codecs/pnm_encoder.ts") },
  png: { extension: /\.png$/i, load: () => import("./codecs/png_encoder.ts") },
  tiff: { extension: /\.tiff?$/i, load: () => import("./codecs/tiff_encoder.ts") },
  jpeg: { extension: /\.jpe?g$/i, load: () => import("./codecs/jpeg_encoder.ts") },
};

export const FILE_FORMATS = Object.keys(ENCODERS) as readonly FileFormat[];

/** The format that a file name's extension stands for. */
export function formatOfPath(path: string): FileFormat | undefined {
  return FILE_FORMATS.find((format) => ENCODERS[format].extension.test(path));
}

/** Rows reach a format's encoder in batches of about this many bytes. */
const BATCH_BYTES = 1 << 18;

/**
 * Starts a file for an image of known size. `write` takes the raster's bytes in pieces of any
 * length, and they must come to exactly `height` rows. Await each call before the next; the piece
 * may then be reused. An encoder that is abandoned needs no clean-up.
 *
 * PNM holds no resolution or profile. JPEG is reduced to 8 bits and laid over white.
 */
export async function createEncoder(
  fileFormat: FileFormat,
  format: RasterFormat,
  sink: ByteSink,
  options: EncodeOptions = {},
): Promise<Encoder> {
  if (!(format.width > 0 && format.height > 0)) {
    throw new OutputError(`an image of ${format.width} x ${format.height} pixels cannot be stored`);
  }
  const encoder = await (await ENCODERS[fileFormat].load()).start(format, sink, options);
  const rowLength = bytesPerRow(format);
  const batch = new Uint8Array(Math.ceil(BATCH_BYTES / rowLength) * rowLength);
  let filled = 0, missing = rowLength * format.height;
  return {
    async write(bytes: Uint8Array): Promise<void> {
      if ((missing -= bytes.length) < 0) throw new RangeError("more rows than the image has");
      for (let at = 0; at < bytes.length;) {
        const piece = bytes.subarray(at, at + batch.length - filled);
        at += piece.length;
        if (piece.length === batch.length) await encoder.write(piece);
        else {
          batch.set(piece, filled);
          filled = (filled + piece.length) % batch.length;
          if (filled === 0) await encoder.write(batch);
        }
      }
    },
    async finish(): Promise<void> {
      if (missing > 0) throw new RangeError("fewer rows than the image has");
      if (filled > 0) await encoder.write(batch.subarray(0, filled));
      await encoder.finish();
    },
  };
}

/** Writes a whole raster as one file. */
export async function writeImage(
  raster: Raster,
  fileFormat: FileFormat,
  sink: ByteSink,
  options?: EncodeOptions,
): Promise<void> {
  const encoder = await createEncoder(fileFormat, raster, sink, options);
  await encoder.write(raster.data);
  await encoder.finish();
}

/** The bytes of a file that holds the raster. */
export async function encodeImage(
  raster: Raster,
  fileFormat: FileFormat,
  options?: EncodeOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const file = new ByteBuffer();
  await writeImage(raster, fileFormat, (bytes) => file.append(bytes), options);
  return file.take();
}

export function holdsManyPages(fileFormat: FileFormat): boolean {
  return fileFormat === "tiff" || fileFormat === "pnm";
}

/** Writes pages as one file. There must be exactly one, unless the format `holdsManyPages`. */
export async function writePages(
  pages: AsyncIterable<Raster> | Iterable<Raster>,
  fileFormat: FileFormat,
  sink: ByteSink,
  options?: EncodeOptions,
): Promise<void> {
  if (fileFormat === "tiff") {
    return (await import("./codecs/tiff_encoder.ts")).writeTiffPages(pages, sink, options);
  }
  let count = 0;
  for await (const page of pages) {
    if (count++ > 0 && !holdsManyPages(fileFormat)) throw new RangeError("more than one page");
    await writeImage(page, fileFormat, sink, options);
  }
}
