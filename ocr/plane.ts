/** The page as the engine sees it: 8-bit grey, square pixels, and a margin of paper all round. */

import { bytesPerRow, type Raster } from "../image/raster.ts";
import { Affine } from "./geometry.ts";
import type { Address, Workspace } from "./kernels/workspace.ts";
import { histogramQuantile } from "./statistics.ts";

/** With it, glyphs at the very edge of an image are still enclosed by their paper. */
const MARGIN = 16;
/** No scanner or fax is more uneven than this; a file that says so is wrong. */
const MAX_PIXEL_ASPECT = 4.5;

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

function allocatePixels(workspace: Workspace, innerWidth: number, innerHeight: number): Pixels {
  const padded = (size: number): number => Math.ceil(size / 16) * 16 + 2 * MARGIN;
  const width = padded(innerWidth), height = padded(innerHeight);
  return { address: workspace.allocate(width * height), width, height };
}

/** Some thousand pixel positions, spread evenly and without a pattern. */
function forSample(width: number, height: number, visit: (x: number, y: number) => void): void {
  for (let i = 0; i < 2048; i++) {
    visit(Math.floor(i * 0.618034 % 1 * width), Math.floor(i / 2048 * height));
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
  return opacity < count / 2 && brightness > 170 * opacity ? 0 : 255;
}

/** Returns a function that writes one row of the raster as grey. */
function rowConverter(workspace: Workspace, raster: Raster): (y: number, to: Address) => void {
  const { kernels } = workspace, { width, channels, depth, data } = raster;
  const length = bytesPerRow(raster);
  const scratch = workspace.allocate(width * 4), memory = workspace.bytes(0, workspace.top);
  const ground = channels % 2 === 0 ? groundFor(raster) : 255;
  return (y, to) => {
    const row = data.subarray(y * length, (y + 1) * length);
    if (depth === 1) {
      memory.set(row, scratch);
      kernels.expandBits(scratch, to, width);
      return;
    }
    const samples = channels === 1 ? to : scratch;
    if (channels === 2) {
      for (let i = 0; i < width * 4; i++) {
        memory[samples + i] = row[((i >> 2) * 2 + ((i & 3) === 3 ? 1 : 0)) * depth / 8];
      }
    } else if (depth === 8) memory.set(row, samples);
    else for (let i = 0; i < width * channels; i++) memory[samples + i] = row[2 * i];
    if (channels > 1) kernels.luminance(scratch, to, width, channels === 3 ? 3 : 4, ground);
  };
}

export function planeFromRaster(workspace: Workspace, raster: Raster): Plane {
  const pixels = allocatePixels(workspace, raster.width, raster.height), { width } = pixels;
  const convert = rowConverter(workspace, raster), corner = MARGIN * width + MARGIN;
  for (let y = 0; y < raster.height; y++) convert(y, pixels.address + corner + y * width);

  const grey = workspace.bytes(pixels.address, width * pixels.height);
  const counts = new Float64Array(256);
  forSample(raster.width, raster.height, (x, y) => counts[grey[corner + y * width + x]]++);
  const paper = histogramQuantile(counts, 0.5);
  grey.fill(paper, 0, corner).fill(paper, corner + raster.height * width);
  for (let row = corner; row < corner + raster.height * width; row += width) {
    grey.fill(paper, row + raster.width, row + width);
  }

  const toInput = Affine.translation(-MARGIN, -MARGIN);
  const plane = { ...pixels, paper, bilevel: raster.depth === 1, toInput };
  const aspect = raster.resolution ? raster.resolution.x / raster.resolution.y : 1;
  const unevenness = Math.max(aspect, 1 / aspect);
  if (!(unevenness > 1.15 && unevenness < MAX_PIXEL_ASPECT)) return plane;
  return transformed(
    workspace,
    plane,
    Affine.scaling(Math.max(1, 1 / aspect), Math.max(1, aspect)),
  );
}

/** A new plane that holds all of this one, turned or scaled. Shrinking by over half aliases. */
export function transformed(workspace: Workspace, plane: Plane, map: Affine): Plane {
  const { left, top, right, bottom } = map.bounds({
    left: MARGIN,
    top: MARGIN,
    right: plane.width - MARGIN,
    bottom: plane.height - MARGIN,
  });
  const pixels = allocatePixels(workspace, right - left, bottom - top);
  const back = map.followedBy(Affine.translation(MARGIN - left, MARGIN - top)).inverse();
  for (let row = 0; row < pixels.height; row++) {
    const { x, y } = back.point(0.5, row + 0.5), to = pixels.address + row * pixels.width;
    const { address, width, height } = plane;
    workspace.kernels
      .warp(address, width, height, to, pixels.width, x - 0.5, y - 0.5, back.xx, back.yx);
  }
  return { ...plane, ...pixels, toInput: back.followedBy(plane.toInput) };
}
