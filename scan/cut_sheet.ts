/** Notices a sheet that goes on beyond the length that platen chose. SANE has no status for that. */

import { InputError } from "../base/errors.ts";
import { ByteBuffer } from "../image/codecs/encoder.ts";
import { decodeImage } from "../image/decode.ts";
import { FOOT_MM, PageFoot } from "../image/page_foot.ts";
import type { RasterFormat } from "../image/raster.ts";
import type { ScannedPage } from "./page.ts";
import type { ChosenLength } from "./paper_size.ts";
import { MM_PER_INCH } from "./standard_options.ts";

/** Drivers round the length to their units, so a page that is this much short is still full. */
const ROUNDING_MM = 2;
/** Printers leave this much blank, so print here is not the footer of a sheet that just fits. */
const MARGIN_MM = 4;
/** A4 is wider than this, and a till receipt narrower. */
const NARROW_MM = 200;

/** Undefined for a page that ended before the chosen length, and so is whole. */
function footOf(format: RasterFormat, { mm }: ChosenLength): PageFoot | undefined {
  const { resolution, height } = format;
  const y = resolution ? resolution.y / MM_PER_INCH : height / mm;
  const x = resolution ? resolution.x / MM_PER_INCH : y;
  return height / y < mm - ROUNDING_MM ? undefined : new PageFoot(format, { x, y });
}

function goesOn(foot: PageFoot, { frame }: ScannedPage, length: ChosenLength): boolean {
  // The feeder was to end the page with the sheet, and did not. Without room, Legal fills it too.
  if (length.findsEnd && length.hasRoom && frame.lines === null) return true;
  const width = foot.paperOnDark() ?? Infinity;
  return length.hasRoom
    ? width < Infinity || foot.hasPrint(FOOT_MM)
    : width < NARROW_MM || foot.hasPrint(MARGIN_MM);
}

/** A JPEG frame has no rows to look at until it is decoded. */
async function footOfJpeg(
  file: Uint8Array,
  { resolution }: ScannedPage,
  length: ChosenLength,
): Promise<PageFoot | undefined> {
  const raster = await decodeImage(file, { grey: true });
  const foot = footOf({ ...raster, resolution: resolution ?? raster.resolution }, length);
  foot?.add(raster.data);
  return foot;
}

/** The same page, which calls `onCut` at the end of its data if the sheet may go on. */
export function watchedForCut(
  page: ScannedPage,
  length: ChosenLength,
  onCut: () => void,
): ScannedPage {
  async function* rows(foot: PageFoot): AsyncGenerator<Uint8Array> {
    for await (const piece of page.data) {
      foot.add(piece);
      yield piece;
    }
    if (goesOn(foot, page, length)) onCut();
  }
  async function* jpeg(): AsyncGenerator<Uint8Array> {
    const file = new ByteBuffer();
    for await (const piece of page.data) {
      file.append(piece);
      yield piece;
    }
    try {
      const foot = await footOfJpeg(file.take(), page, length);
      if (foot && goesOn(foot, page, length)) onCut();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The frame can still be stored as it came, but nothing shows that it is whole.
      onCut();
    }
  }
  if (page.frame.format === "jpeg") return { ...page, data: jpeg() };
  const foot = page.format && footOf(page.format, length);
  return foot ? { ...page, data: rows(foot) } : page;
}

/** `sheet` is what the message calls it. */
export function cutWarning(sheet: string, { mm, maxMm, widthMm }: ChosenLength): string {
  const problem = `${sheet} may be longer than the ${Math.round(mm)} mm that were scanned`;
  if (maxMm < mm + ROUNDING_MM) {
    return `${problem}; --paper WxH gets no more from this feeder, so scan the rest on its own`;
  }
  const most = `${Math.floor(widthMm)}x${Math.floor(maxMm)}`;
  return `${problem}; scan it again with --paper WxH, up to ${most} (mm), ` +
    "or with the options page-height and br-y raised";
}
