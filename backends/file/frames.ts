/** A picture as a scanner would send it: cut to the area, resampled, and in the chosen frame type. */

import { DEFAULT_MAX_PIXELS } from "../../image/decode.ts";
import { encodeImage } from "../../image/encode.ts";
import { convertRaster, type PixelFormat } from "../../image/pixels.ts";
import { bytesPerRow, type Raster, type RasterFormat } from "../../image/raster.ts";
import { resize } from "../../image/resize.ts";
import { crop, type Region } from "../../image/transform.ts";
import type { FrameFormat, FrameParameters } from "../../scan/device.ts";
import { MM_PER_INCH } from "../../scan/standard_options.ts";
import { ScanError } from "../../scan/status.ts";
import type { Picture } from "./stack.ts";

export const FRAME_TYPES = [
  ...["raw", "three-pass", "jpeg", "g31d", "g32d", "g42d", "text", "unknown"] as const,
];
export type FrameType = typeof FRAME_TYPES[number];

/** A code that SANE has given to no format. */
const UNKNOWN_FORMAT = 99;
const JPEG_QUALITY = 90;

/** From one edge to the other in millimetres. Infinity is the far edge of the sheet. */
export type Span = readonly [number, number];

export interface Settings {
  readonly pixels: PixelFormat;
  readonly dpi: number;
  readonly across: Span;
  readonly down: Span;
  readonly frameType: FrameType;
}

export interface Frame {
  readonly parameters: FrameParameters;
  readonly bytes: Uint8Array;
}

function regionOf({ raster, resolution }: Picture, { across, down }: Settings): Region {
  const clip = (span: Span, dpi: number, size: number) => {
    const [from, to] = span.map((mm) => Math.round(mm * dpi / MM_PER_INCH));
    const start = Math.min(from, to, size - 1);
    return [start, Math.max(1, Math.min(Math.max(from, to), size) - start)];
  };
  const [x, width] = clip(across, resolution.x, raster.width);
  const [y, height] = clip(down, resolution.y, raster.height);
  return { x, y, width, height };
}

function formatOf(picture: Picture, settings: Settings): RasterFormat {
  const { dpi, frameType } = settings, region = regionOf(picture, settings);
  return {
    ...settings.pixels,
    ...frameType === "three-pass" && { channels: 3, depth: 8 },
    ...frameType === "jpeg" && { depth: 8 },
    ...frameType.startsWith("g") && { channels: 1, depth: 1 },
    width: Math.max(1, Math.round(region.width * dpi / picture.resolution.x)),
    height: Math.max(1, Math.round(region.height * dpi / picture.resolution.y)),
    resolution: { x: dpi, y: dpi },
  };
}

/** The parameters of each frame that the picture will give. */
export function announce(picture: Picture, settings: Settings): FrameParameters[] {
  const raster = formatOf(picture, settings), { frameType } = settings;
  const formats: FrameFormat[] = frameType === "three-pass" ? ["red", "green", "blue"] : [
    frameType === "raw" ? (raster.channels === 3 ? "rgb" : "gray") : frameType,
  ].map((format) => format === "unknown" ? UNKNOWN_FORMAT : format as FrameFormat);
  return formats.map((format, i) => ({
    format,
    lastFrame: i === formats.length - 1,
    bytesPerLine: bytesPerRow(raster) / formats.length,
    pixelsPerLine: raster.width,
    lines: raster.height,
    depth: raster.depth,
  }));
}

function expose(picture: Picture, settings: Settings): Raster {
  const { width, height, channels, depth, resolution } = formatOf(picture, settings);
  if (width * height > DEFAULT_MAX_PIXELS) {
    const problem = `${width} x ${height} pixels is over the limit of ${DEFAULT_MAX_PIXELS}`;
    throw new ScanError("no-memory", `${problem}; lower the resolution`);
  }
  const region = regionOf(picture, settings);
  let { raster } = picture;
  if (region.width < raster.width || region.height < raster.height) raster = crop(raster, region);
  if (raster.width !== width || raster.height !== height) raster = resize(raster, width, height);
  return { ...convertRaster(raster, { channels, depth }), resolution };
}

/** The text file beside the picture, as a scanner's own reading of it; or else the file's name. */
async function transcript(path: string): Promise<Uint8Array> {
  try {
    return await Deno.readFile(`${path.replace(/\.[^./]*$/, "")}.txt`);
  } catch {
    return new TextEncoder().encode(`${path.replace(/^.*\//s, "")}\n`);
  }
}

async function encode(raster: Raster, format: FrameFormat, path: string): Promise<Uint8Array> {
  const colour = ["red", "green", "blue"].indexOf(String(format));
  if (colour >= 0) {
    return new Uint8Array(raster.data.length / 3).map((_, i) => raster.data[3 * i + colour]);
  }
  switch (format) {
    case "jpeg":
      return await encodeImage(raster, "jpeg", { quality: JPEG_QUALITY });
    case "g42d":
      return (await import("../../image/codecs/fax_encoder.ts")).encodeGroup4(raster);
    case "g31d":
    case "g32d":
      return (await import("./group3.ts")).encodeGroup3(raster, format === "g32d");
    case "text":
      return await transcript(path);
    default:
      return raster.data;
  }
}

export function framesOf(picture: Picture, settings: Settings): Promise<Frame[]> {
  const raster = expose(picture, settings);
  return Promise.all(
    announce(picture, settings).map(async (parameters) => ({
      parameters,
      bytes: await encode(raster, parameters.format, picture.path),
    })),
  );
}
