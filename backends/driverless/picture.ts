/**
 * The picture that arrives is the page. Scanners send another resolution than was ordered, ignore
 * the area, and stop where the sheet does; and what their files state is often a constant. So the
 * resolution is worked out from the width, which is the one thing that the paper does not change.
 */

import { InputError } from "../../base/errors.ts";
import { decodePages, DEFAULT_MAX_PIXELS } from "../../image/decode.ts";
import { convertRaster } from "../../image/pixels.ts";
import type { Raster, RasterFormat } from "../../image/raster.ts";
import { resize } from "../../image/resize.ts";
import { crop, type Region, rotate } from "../../image/transform.ts";
import { isRange } from "../../scan/option.ts";
import { ScanError } from "../../scan/status.ts";
import { toPixels } from "./capabilities.ts";
import type { Plan } from "./plan.ts";

const USUAL_RESOLUTIONS = [75, 100, 150, 200, 300, 400, 600, 1200];
/** A feeder that is open to Letter may send the width of A4, which is 2.7 % less. */
const NARROWEST_SHARE = 0.96;
/** JPEG encoders round a side up to whole blocks. */
const PADDING_PIXELS = 16;

export interface Coverage {
  readonly dpi: number;
  /** The part of the bed that the picture begins at and lies within, in units. */
  readonly region: Region;
}

function spans(pixels: number, units: number, dpi: number): boolean {
  const whole = toPixels(units, dpi);
  return pixels >= NARROWEST_SHARE * whole && pixels < whole + PADDING_PIXELS;
}

/** What a picture shows. Where several readings fit, the one nearest to the order wins. */
export function coverageOf(picture: RasterFormat, { ticket, source }: Plan): Coverage {
  const { width, height } = picture, stated = picture.resolution?.x ?? 0;
  const bed = { x: 0, y: 0, width: source.width.max, height: source.height.max };
  const offered = source.colorModes.get(ticket.colorMode)!,
    listed = isRange(offered) ? [] : offered;
  const resolutions = [ticket.dpi, ...listed.filter((dpi) => dpi === stated), ...listed];
  const readings = [...resolutions, ...USUAL_RESOLUTIONS]
    .flatMap((dpi) => [ticket.region, bed].map((region) => ({ dpi, region })));
  const wide = readings.filter(({ dpi, region }) =>
    spans(width, region.width, dpi) &&
    (dpi === ticket.dpi || height < toPixels(bed.height, dpi) + PADDING_PIXELS)
  );
  const best = wide.find(({ dpi, region }) => spans(height, region.height, dpi)) ?? wide[0];
  if (best) return best;
  // The scanner has cut the picture to the sheet, and may have turned it.
  const fits = ({ dpi }: Coverage) =>
    Math.min(width, height) < toPixels(bed.width, dpi) + PADDING_PIXELS &&
    width < toPixels(Math.max(bed.width, bed.height), dpi) + PADDING_PIXELS;
  const dpi = readings.find(fits)?.dpi ??
    Math.round(width * ticket.dpi / toPixels(bed.width, ticket.dpi));
  return { dpi, region: ticket.region };
}

/** The pixels to keep on one axis: all, unless the picture covers more than the user wants. */
function kept(axis: "x" | "y", pixels: number, { dpi, region }: Coverage, wanted: Region) {
  const side = axis === "x" ? "width" : "height";
  if (wanted[side] >= region[side]) return [0, pixels];
  const start = toPixels(wanted[axis] - region[axis], dpi);
  if (start >= pixels) {
    throw new ScanError("io-error", "the sheet ends before the scan area begins");
  }
  return [start, Math.min(pixels - start, Math.max(1, toPixels(wanted[side], dpi)))];
}

/** The page, with its true resolution, from the job's picture of this index. */
export function finishPage(picture: Raster, index: number, plan: Plan): Raster {
  const coverage = coverageOf(picture, plan), { dpi } = coverage, stated = picture.resolution;
  const upright = plan.turnBacks && index % 2 === 1 ? rotate(picture, 2) : picture;
  const [x, width] = kept("x", picture.width, coverage, plan.wanted);
  const [y, height] = kept("y", picture.height, coverage, plan.wanted);
  const isWhole = width === picture.width && height === picture.height;
  const { page: { channels, depth }, threshold } = plan;
  const part = isWhole ? upright : crop(upright, { x, y, width, height });
  const resolution = stated?.x === dpi ? stated : { x: dpi, y: dpi };
  return { ...convertRaster(part, { channels, depth, threshold }), resolution };
}

/** The pictures in a file, whatever its format: some scanners do not send the one they were asked for. */
export async function* picturesIn(
  bytes: Uint8Array,
  { page, ticket }: Plan,
): AsyncGenerator<Raster> {
  const isPdf = new TextDecoder().decode(bytes.subarray(0, 4)) === "%PDF";
  try {
    const options = { name: "the scanner's picture", grey: page.channels === 1 };
    for await (const picture of decodePages(bytes, options)) {
      // A PDF is drawn at a resolution of the decoder's choosing.
      const { width, height, resolution } = picture;
      const scale = isPdf && resolution ? ticket.dpi / resolution.x : 1;
      const isOff = Math.abs(scale - 1) > 0.01 && width * height * scale ** 2 <= DEFAULT_MAX_PIXELS;
      yield isOff ? resize(picture, Math.ceil(width * scale), Math.ceil(height * scale)) : picture;
    }
  } catch (cause) {
    throw cause instanceof InputError ? new ScanError("io-error", cause.message, { cause }) : cause;
  }
}
