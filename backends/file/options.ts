/** The file device's options. They start out so that a scan gives the first picture unchanged. */

import type { Range } from "../../scan/option.ts";
import { type Declaration, inGroup, type Values } from "../../scan/option_set.ts";
import {
  areaOptions,
  FEEDER,
  FLATBED,
  MM_PER_INCH,
  modeOption,
  resolutionOption,
  sourceOption,
} from "../../scan/standard_options.ts";
import { FRAME_TYPES } from "./frames.ts";
import type { Picture } from "./stack.ts";

export const DUPLEX = "ADF Duplex";

const MAX_SHEET = 1_000_000;
const AN_HOUR_MS = 3_600_000;

function bed(pixels: number, dpi: number): Range {
  return { min: 0, max: Math.min(32767, pixels * MM_PER_INCH / dpi) };
}

export function declareOptions(values: Values, first: Picture, isStack: boolean): Declaration[] {
  const { raster, resolution } = first;
  const mode = raster.depth === 1 ? "Lineart" : raster.channels < 3 ? "Gray" : "Color";
  const inFeeder = values.source !== FLATBED;
  return [
    ...inGroup("Scan Mode", [
      modeOption(["Lineart", "Gray", "Color"], mode),
      resolutionOption({ min: 10, max: 9600, step: 1 }, Math.max(resolution.x, resolution.y)),
      sourceOption([FLATBED, FEEDER, DUPLEX], isStack ? FEEDER : FLATBED),
    ]),
    ...areaOptions(bed(raster.width, resolution.x), bed(raster.height, resolution.y)),
    ...inGroup(
      "Simulation",
      [
        {
          name: "first-sheet",
          type: "int",
          description: "The sheet on top of the feeder. Setting it loads the feeder again.",
          constraint: { min: 1, max: MAX_SHEET, step: 1 },
          initial: 1,
          active: inFeeder,
        },
        {
          name: "jam-at",
          type: "int",
          description: "The sheet that jams, once, half way through. 0 is none.",
          constraint: { min: 0, max: MAX_SHEET, step: 1 },
          initial: 0,
          active: inFeeder,
        },
        {
          name: "turn-backs",
          type: "bool",
          description: "Send the back of each sheet upside down, as many feeders do.",
          initial: false,
          active: values.source === DUPLEX,
        },
        {
          name: "page-delay",
          type: "int",
          description: "Milliseconds to wait before each page.",
          constraint: { min: 0, max: AN_HOUR_MS, step: 1 },
          initial: 0,
        },
        {
          name: "frame-type",
          type: "string",
          description: "How a page is sent: as samples, as a frame per colour, or encoded.",
          constraint: FRAME_TYPES,
          initial: "raw",
        },
      ] satisfies Declaration[],
    ).map((declaration) => ({ ...declaration, advanced: true })),
  ];
}
