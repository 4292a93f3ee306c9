/** Declarations of the options that front ends know by name. */

import type { Constraint, Range } from "./option.ts";
import type { Declaration } from "./option_set.ts";

export const MM_PER_INCH = 25.4;
export const FLATBED = "Flatbed";
export const FEEDER = "Automatic Document Feeder";

export function modeOption(modes: readonly string[], initial = modes[0]): Declaration {
  const description = "The kind of picture to make.";
  return { name: "mode", type: "string", description, constraint: modes, initial };
}

export function depthOption(depths: readonly number[], initial = 8): Declaration {
  const description = "Bits in each grey or colour sample.";
  return { name: "depth", type: "int", description, constraint: depths, initial };
}

export function resolutionOption(constraint: Constraint, initial: number): Declaration {
  const description = "Dots per inch, across and down.";
  return { name: "resolution", type: "int", unit: "dpi", description, constraint, initial };
}

export function sourceOption(sources: readonly string[], initial = sources[0]): Declaration {
  const description = "Where the paper is.";
  return { name: "source", type: "string", description, constraint: sources, initial };
}

/** The corners of the scan area in millimetres; the whole bed at first. */
export function areaOptions(across: Range, down: Range): Declaration[] {
  const edges = [
    ["tl-x", "Left", across, across.min],
    ["tl-y", "Top", down, down.min],
    ["br-x", "Right", across, across.max],
    ["br-y", "Bottom", down, down.max],
  ] as const;
  return edges.map(([name, edge, constraint, initial]) => ({
    name,
    title: `${edge} edge`,
    description: `${edge} edge of the scan area.`,
    group: "Geometry",
    type: "fixed",
    unit: "mm",
    constraint,
    initial,
  }));
}
