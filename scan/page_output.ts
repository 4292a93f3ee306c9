/** A scanned page to a raster or to an image file. */

import { ByteBuffer, type ByteSink, type EncodeOptions } from "../image/codecs/encoder.ts";
import { decodeImage, DEFAULT_MAX_PIXELS } from "../image/decode.ts";
import { createEncoder, type FileFormat, writeImage } from "../image/encode.ts";
import { createRaster, type Raster } from "../image/raster.ts";
import type { ScannedPage } from "./page.ts";
import { ScanError } from "./status.ts";

/** The page's bytes as they come, with no header. */
export async function writeRawPage({ data }: ScannedPage, sink: ByteSink): Promise<void> {
  for await (const piece of data) await sink(piece);
}

/** The whole page in memory. A JPEG frame is decoded; fax, text and unknown frames are refused. */
export async function pageToRaster(page: ScannedPage): Promise<Raster> {
  const { format, frame, resolution } = page;
  if (format) {
    if (format.width * format.height > DEFAULT_MAX_PIXELS) {
      const size = `${format.width} x ${format.height} pixels`;
      throw new ScanError("no-memory", `${size} is over the limit of ${DEFAULT_MAX_PIXELS}`);
    }
    const raster = createRaster(format);
    let filled = 0;
    for await (const piece of page.data) {
      raster.data.set(piece, filled);
      filled += piece.length;
    }
    return raster;
  }
  if (frame.format !== "jpeg") {
    const problem = `a frame of type ${frame.format} cannot be converted`;
    throw new ScanError("unsupported", `${problem}; platen adf stores it as it comes`);
  }
  const file = new ByteBuffer();
  await writeRawPage(page, (piece) => file.append(piece));
  const raster = await decodeImage(file.take(), { name: "the device's JPEG frame" });
  return { ...raster, resolution: resolution ?? raster.resolution };
}

/** Writes the page as an image file while it arrives. A JPEG frame goes to JPEG untouched. */
export async function writePage(
  page: ScannedPage,
  fileFormat: FileFormat,
  sink: ByteSink,
  options: EncodeOptions = {},
): Promise<void> {
  if (page.format) {
    const encoder = await createEncoder(fileFormat, page.format, sink, options);
    await writeRawPage(page, (piece) => encoder.write(piece));
    await encoder.finish();
  } else if (page.frame.format === "jpeg" && fileFormat === "jpeg" && !options.iccProfile) {
    await writeRawPage(page, sink);
  } else await writeImage(await pageToRaster(page), fileFormat, sink, options);
}
