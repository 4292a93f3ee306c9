/** The page as the engine sees it: 8-bit grey, square pixels, and a margin of paper all round. */

import { bytesPerRow, type Raster } from "../image/raster.ts";
import { Affine, heightOf, type Rect, widthOf } from "./geometry.ts";
import type { Address, Workspace } from "./kernels/workspace.ts";
import { histogramQuantile } from "./statistics.ts";

/** With it, glyphs at the very edge of an image are still enclosed by their paper. */
const MARGIN = 16;
/** The recogniser takes pixels that are less uneven than this as they are. */
const MIN_PIXEL_ASPECT = 1.15;
/** No scanner or fax is more uneven than this; a file that says so is wrong. */
const MAX_PIXEL_ASPECT = 4.5;

/** A picture with a mean grey over this is drawn for a dark ground. */
const LIGHT_PICTURE = 170;

/** Rows of grey in a workspace. Both sizes include the margin, and are multiples of 16. */
export interface Pixels {
  readonly address: Address;
  readonly width: number;
  readonly height: number;
}

export interface Plane extends Pixels {
  /** The grey of the margin. */
  readonly paper: number;
  readonly bilevel: boolean;
  /** Whether its halftones have been melted already. */
  readonly descreened?: boolean;
  readonly toInput: Affine;
}

/** The weights of red, green and blue, in 256ths. A negative one inverts its channel. */
export type Mix = readonly [red: number, green: number, blue: number];

const LUMINANCE: Mix = [77, 150, 29];

/** The plane without its margin. */
export function contentOf({ width, height }: Pixels): Rect {
  return { left: MARGIN, top: MARGIN, right: width - MARGIN, bottom: height - MARGIN };
}

function allocatePixels(workspace: Workspace, innerWidth: number, innerHeight: number): Pixels {
  const padded = (size: number): number => Math.ceil(size / 16) * 16 + 2 * MARGIN;
  const width = padded(innerWidth), height = padded(innerHeight);
  return { address: workspace.allocate(width * height), width, height };
}

/** Enough for a median. Steps of the golden ratio fall in no pattern. */
const SAMPLES = 1024, GOLDEN_RATIO = 0.618034;

/** Some pixel positions, spread evenly and without a pattern. */
function forSample(width: number, height: number, visit: (x: number, y: number) => void): void {
  for (let i = 0; i < SAMPLES; i++) {
    visit(Math.floor(i * GOLDEN_RATIO % 1 * width), Math.floor(i / SAMPLES * height));
  }
}

/** What transparent pixels are laid over: black behind a light picture, otherwise white. */
function groundFor({ width, height, channels, depth, data }: Raster): number {
  const size = depth / 8, green = channels === 4 ? size : 0;
  const step = Math.ceil(width * height / 50_000) | 1;
  let opacity = 0, brightness = 0, count = 0;
  for (let at = 0; at < data.length; at += step * channels * size, count++) {
    const alpha = data[at + (channels - 1) * size] / 255;
    opacity += alpha;
    brightness += alpha * data[at + green];
  }
  return opacity < count / 2 && brightness > LIGHT_PICTURE * opacity ? 0 : 255;
}

/** Writes the pixels of a row from `left` to `right` into memory, with 8 bits to a sample. */
export function copySamples(
  raster: Raster,
  y: number,
  { left, right }: Pick<Rect, "left" | "right">,
  memory: Uint8Array,
  to: Address,
): void {
  const { channels, depth, data } = raster, size = depth / 8, count = (right - left) * channels;
  const start = y * bytesPerRow(raster) + left * channels * size;
  if (size === 1) memory.set(data.subarray(start, start + count), to);
  else for (let i = 0; i < count; i++) memory[to + i] = data[start + 2 * i];
}

/** Returns a function that writes one row of a part of the raster as grey. */
function rowConverter(
  workspace: Workspace,
  raster: Raster,
  part: Rect,
  [red, green, blue]: Mix,
): (y: number, to: Address) => void {
  const { kernels } = workspace, { channels, depth, data } = raster;
  const length = bytesPerRow(raster), width = widthOf(part);
  const scratch = workspace.allocate(width * 4), memory = workspace.bytes(0, workspace.top);
  const ground = channels % 2 === 0 ? groundFor(raster) : 255;
  return (y, to) => {
    if (depth === 1) {
      memory.set(data.subarray(y * length, (y + 1) * length), scratch);
      kernels.expandBits(scratch, to, width);
      return;
    }
    copySamples(raster, y, part, memory, channels === 1 ? to : scratch);
    if (channels === 1) return;
    // Grey and alpha are spread to RGBA in place, from the end.
    for (let i = width * 4 - 1; channels === 2 && i >= 0; i--) {
      memory[scratch + i] = memory[scratch + (i >> 2) * 2 + ((i & 3) === 3 ? 1 : 0)];
    }
    kernels.mixChannels(scratch, to, width, channels === 3 ? 3 : 4, ground, red, green, blue);
  };
}

/** Fills all but the content of the given size with the content's median grey, and returns that. */
function fillMargin(workspace: Workspace, pixels: Pixels, across: number, down: number): number {
  const { address, width, height } = pixels, corner = MARGIN * width + MARGIN;
  const grey = workspace.bytes(address, width * height), counts = new Float64Array(256);
  forSample(across, down, (x, y) => counts[grey[corner + y * width + x]]++);
  const paper = histogramQuantile(counts, 0.5);
  grey.fill(paper, 0, corner).fill(paper, corner + down * width);
  for (let row = corner; row < corner + down * width; row += width) {
    grey.fill(paper, row + across, row + width);
  }
  return paper;
}

export interface PlaneOptions {
  /** Whole pixels of the raster. A bilevel raster is always taken whole. */
  readonly part?: Rect;
  readonly mix?: Mix;
}

export function planeFromRaster(
  workspace: Workspace,
  raster: Raster,
  { part = { left: 0, top: 0, right: raster.width, bottom: raster.height }, mix = LUMINANCE }:
    PlaneOptions = {},
): Plane {
  const across = widthOf(part), down = heightOf(part);
  const pixels = allocatePixels(workspace, across, down), { address, width } = pixels;
  const convert = rowConverter(workspace, raster, part, mix);
  for (let y = 0; y < down; y++) convert(part.top + y, address + (MARGIN + y) * width + MARGIN);
  const paper = fillMargin(workspace, pixels, across, down);

  const toInput = Affine.translation(part.left - MARGIN, part.top - MARGIN);
  const plane = { ...pixels, paper, bilevel: raster.depth === 1, toInput };
  const aspect = raster.resolution ? raster.resolution.x / raster.resolution.y : 1;
  const unevenness = Math.max(aspect, 1 / aspect);
  if (!(unevenness > MIN_PIXEL_ASPECT && unevenness < MAX_PIXEL_ASPECT)) return plane;
  return transformed(
    workspace,
    plane,
    Affine.scaling(Math.max(1, 1 / aspect), Math.max(1, aspect)),
  );
}

/**
 * A new plane that holds this one turned or scaled: all of it, or what `map` takes into `window`.
 * Shrinking by over half aliases.
 */
export function transformed(workspace: Workspace, plane: Plane, map: Affine, window?: Rect): Plane {
  const { left, top, right, bottom } = window ?? map.bounds(contentOf(plane));
  const across = Math.ceil(right - left), down = Math.ceil(bottom - top);
  const pixels = allocatePixels(workspace, across, down);
  const back = map.followedBy(Affine.translation(MARGIN - left, MARGIN - top)).inverse();
  for (let row = 0; row < pixels.height; row++) {
    const { x, y } = back.point(0.5, row + 0.5), to = pixels.address + row * pixels.width;
    const { address, width, height } = plane;
    workspace.kernels
      .warp(address, width, height, to, pixels.width, x - 0.5, y - 0.5, back.xx, back.yx);
  }
  const paper = window ? fillMargin(workspace, pixels, across, down) : plane.paper;
  return { ...plane, ...pixels, paper, toInput: back.followedBy(plane.toInput) };
}
