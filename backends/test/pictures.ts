/**
 * The test pictures, pixel for pixel as SANE's test backend gives them. Each has few different
 * lines, so a line is painted once and then copied.
 */

import type { FrameParameters } from "../../scan/device.ts";
import { MM_PER_INCH } from "../../scan/standard_options.ts";

export const PICTURES = ["Solid black", "Solid white", "Color pattern", "Grid"] as const;
export type PictureName = typeof PICTURES[number];

/** Red, green and blue are 0, 1 and 2. */
type Colour = number | "grey";

interface Picture {
  /** The first line that looks like line `y`. */
  firstLike(y: number): number;
  /** From 0 for dark to the depth's greatest value. */
  brightness(x: number, y: number, colour: Colour): number;
}

/** Squares of 10 mm. The bands that begin with white are a line taller than the others. */
function grid(dpi: number, white: number): Picture {
  const square = 10 * dpi / MM_PER_INCH;
  const period = Math.max(1, Math.round(2 * square)), secondBand = Math.round(square) + 1;
  return {
    firstLike: (y) => y % period < secondBand ? 0 : secondBand,
    brightness: (x, y) => (Math.floor(x / square) + (y ? 1 : 0)) % 2 ? 0 : white,
  };
}

/** Squares of 16 pixels that count through the colours, inverted in every other band. */
const BILEVEL_PATTERN: Picture = {
  firstLike: (y) => y & 16,
  brightness(x, y, colour) {
    const bit = colour === "grey" ? ~(x >> 4) : x >> (6 - colour);
    return (bit ^ (y >> 4)) & 1;
  },
};

/** Squares of 4 pixels in a grey mesh. They ramp up, then down, in a pair of bands per colour. */
const RAMP_PATTERN: Picture = {
  firstLike: (y) => y % 5 === 0 ? 0 : y % 30 - y % 5 + 1,
  brightness(x, y, colour) {
    if (x % 5 === 0 || y % 5 === 0) return 0x55;
    const band = Math.floor(y / 5), level = Math.floor(x / 5) % 256;
    if (colour !== "grey" && colour !== band >> 1) return 0;
    return band % 2 ? 255 - level : level;
  },
};

const TILE_GAP = 4;
const TILE_PITCH = 256 + TILE_GAP;

/** Tiles of each colour in turn, in which the high byte grows across and the low byte down. */
const TILE_PATTERN: Picture = {
  firstLike: (y) => y % TILE_PITCH,
  brightness(x, y, colour) {
    const across = x % TILE_PITCH - TILE_GAP, down = y - TILE_GAP;
    if (across < 0 || down < 0) return 0x5555;
    return colour === "grey" || colour === Math.floor(x / TILE_PITCH) % 3 ? across << 8 | down : 0;
  },
};

function pictureOf(name: PictureName, depth: number, dpi: number): Picture {
  const white = 2 ** depth - 1;
  if (name === "Grid") return grid(dpi, white);
  if (name === "Color pattern") {
    return depth === 1 ? BILEVEL_PATTERN : depth === 8 ? RAMP_PATTERN : TILE_PATTERN;
  }
  return { firstLike: () => 0, brightness: () => name === "Solid white" ? white : 0 };
}

const COLOURS: Readonly<Record<string, readonly Colour[]>> = {
  gray: ["grey"],
  rgb: [0, 1, 2],
  red: [0],
  green: [1],
  blue: [2],
};

export interface Painting {
  readonly picture: PictureName;
  readonly dpi: number;
  /** 16-bit samples have their bytes the wrong way round. */
  readonly swapBytes: boolean;
}

/** Neither black nor white, so that a front end which shows the padding is caught. */
const PADDING = 0xa7;

function paintLine(picture: Picture, y: number, frame: FrameParameters, swap: boolean): Uint8Array {
  const { depth, pixelsPerLine: width } = frame, colours = COLOURS[frame.format];
  const line = new Uint8Array(frame.bytesPerLine).fill(PADDING), view = new DataView(line.buffer);
  for (const [c, colour] of colours.entries()) {
    for (let column = 0; column < (depth === 1 ? width / 8 : width); column++) {
      const at = column * colours.length + c;
      if (depth === 16) view.setUint16(2 * at, picture.brightness(column, y, colour), swap);
      else if (depth === 8) line[at] = picture.brightness(column, y, colour);
      else {
        let bits = 0;
        for (let x = 0; x < 8; x++) {
          bits = bits << 1 | picture.brightness(8 * column + x, y, colour);
        }
        line[at] = colour === "grey" ? ~bits : bits;
      }
    }
  }
  return line;
}

/** A function from a line's number to its bytes, which are not to be changed. */
export function linePainter(
  frame: FrameParameters,
  { picture: name, dpi, swapBytes }: Painting,
): (y: number) => Uint8Array {
  const picture = pictureOf(name, frame.depth, dpi);
  const painted: Uint8Array[] = [];
  return (y) => {
    const like = picture.firstLike(y);
    return painted[like] ??= paintLine(picture, like, frame, swapBytes);
  };
}
