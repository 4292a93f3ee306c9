/** The options, with the names and values of SANE's microtek2 backend. */

import { representable } from "../../scan/option.ts";
import { type Declaration, inGroup, type Values } from "../../scan/option_set.ts";
import { areaOptions, depthOption, MM_PER_INCH, modeOption } from "../../scan/standard_options.ts";
import { resolutionOption, sourceOption } from "../../scan/standard_options.ts";
import { type Attributes, MIN_DPI } from "./attributes.ts";
import type { Tuning } from "./config.ts";
import type { Model } from "./models.ts";

/** What the options depend on, besides each other. */
export interface Capabilities {
  readonly model: Model;
  /** The flatbed comes first. */
  readonly sources: readonly Attributes[];
  readonly tuning: Tuning;
}

/** In the order of their numbers. */
export const HALFTONES = [
  "53-dot screen (53 gray levels)",
  "Horiz. screen (65 gray levels)",
  "Vert. screen (65 gray levels)",
  "Mixed page (33 gray levels)",
  "71-dot screen (29 gray levels)",
  "60-dot #1 (26 gray levels)",
  "60-dot #2 (26 gray levels)",
  "Fine detail #1 (17 gray levels)",
  "Fine detail #2 (17 gray levels)",
  "Slant line (17 gray levels)",
  "Posterizing (10 gray levels)",
  "High Contrast (5 gray levels)",
];

/** What each channel adds to the names of its options. */
export const CHANNELS = [
  { name: "Master", suffix: "", prefix: "", of: "all colours" },
  { name: "Red", suffix: "-r", prefix: "red-", of: "red" },
  { name: "Green", suffix: "-g", prefix: "green-", of: "green" },
  { name: "Blue", suffix: "-b", prefix: "blue-", of: "blue" },
] as const;

/** From dark to light. Their values are kept in this order. */
export const LEVELS = ["shadow", "midtone", "highlight"] as const;

export const DEFAULT_GAMMA = 2.2;

const TENTH = representable("fixed", 0.1);

const PERCENTAGE = {
  type: "fixed",
  unit: "percent",
  constraint: { min: 0, max: 200, step: 1 },
  initial: 100,
} as const;

export function attributesFor(values: Values, { sources }: Capabilities): Attributes {
  return sources.find(({ source }) => source.name === values.source) ?? sources[0];
}

/** Whether the mode has shades, which tone and gamma can change. */
export const hasShades = ({ mode }: Values): boolean => mode === "Color" || mode === "Gray";

function toggle(name: string, description: string, active: boolean, initial = false): Declaration {
  return { name, type: "bool", description, active, initial };
}

function modeOptions(values: Values, capabilities: Capabilities): Declaration[] {
  const { modes, depths, maxDpi } = attributesFor(values, capabilities);
  const sources = capabilities.sources.map(({ source }) => source.name);
  const isBound = values["resolution-bind"] !== false;
  const dpi = (max: number) =>
    ({ ...resolutionOption({ min: MIN_DPI, max, step: 1 }, 72), type: "fixed" }) as const;
  return [
    { ...sourceOption(sources), active: sources.length > 1 },
    modeOption([...new Set([...modes, "Lineart"])]),
    { ...depthOption(depths), unit: "bit", active: hasShades(values) && depths.length > 1 },
    {
      ...dpi(isBound ? Math.min(maxDpi.x, maxDpi.y) : maxDpi.x),
      description: "Dots per inch across, and down as well unless resolution-bind is off.",
    },
    {
      ...dpi(maxDpi.y),
      name: "y-resolution",
      description: "Dots per inch down.",
      active: !isBound,
    },
    toggle("preview", "Scan for speed rather than quality.", true),
  ];
}

function enhancementOptions(values: Values, { tuning }: Capabilities): Declaration[] {
  const active = hasShades(values), isLineart = values.mode === "Lineart";
  return [
    { ...PERCENTAGE, name: "brightness", description: "Above 100 is lighter.", active },
    { ...PERCENTAGE, name: "contrast", description: "Above 100 is harder.", active },
    {
      name: "threshold",
      type: "int",
      description: "Anything darker than this becomes black.",
      constraint: { min: 1, max: 255, step: 1 },
      initial: 128,
      active: isLineart && !values["lineart-auto-adjust"],
    },
    {
      name: "halftoning",
      type: "string",
      description: "The pattern of dots that stands for shades of grey.",
      constraint: HALFTONES,
      initial: HALFTONES[0],
      active: values.mode === "Halftone",
    },
    toggle(
      "lineart-auto-adjust",
      "Take the page's mean brightness as the threshold.",
      isLineart && tuning.switches.has("lineart-autoadjust"),
    ),
  ];
}

function gammaOptions(values: Values, { gammaTable, takesGamma }: Attributes): Declaration[] {
  const kind = hasShades(values) ? values["gamma-correction"] : "None";
  const isColour = values.mode === "Color", isBound = !isColour || values["bind-gamma"] !== false;
  const entries = takesGamma ? gammaTable!.entries : 2 ** Number(values.depth ?? 8);
  const identity = Array.from({ length: entries }, (_, i) => i);
  return [
    {
      name: "gamma-correction",
      type: "string",
      description: "Whether samples go through a power curve, a table of your own, or neither.",
      constraint: ["None", "Scalar", "Custom"],
      initial: "None",
      active: hasShades(values),
    },
    ...CHANNELS.map(({ suffix, of }): Declaration => ({
      name: `scalar-gamma${suffix}`,
      type: "fixed",
      description: `The gamma of ${of}. Above 1 lightens the middle tones.`,
      constraint: { min: TENTH, max: 4, step: TENTH },
      initial: DEFAULT_GAMMA,
      active: kind === "Scalar" && isBound === !suffix,
    })),
    ...CHANNELS.map(({ prefix, of }): Declaration => ({
      name: `${prefix}gamma-table`,
      type: "int",
      description: `What each value of ${of} becomes.`,
      constraint: { min: 0, max: entries - 1, step: 1 },
      initial: identity,
      active: kind === "Custom" && isBound === !prefix,
    })),
    toggle("bind-gamma", "Use one curve for all colours.", isColour && kind !== "None", true),
  ];
}

function toneOptions(values: Values): Declaration[] {
  const chosen = values.mode === "Color" ? values.channel : hasShades(values) && "Master";
  const becomes = { shadow: "black", midtone: "middle grey", highlight: "white" };
  return [
    {
      name: "channel",
      type: "string",
      description: "The colour whose levels and exposure can be set. The others keep theirs.",
      constraint: CHANNELS.map(({ name }) => name),
      initial: "Master",
      active: values.mode === "Color",
    },
    ...CHANNELS.flatMap(({ name, suffix, of }) =>
      LEVELS.map((level, rank): Declaration => ({
        name: level + suffix,
        type: "int",
        description: `The value of ${of} that becomes ${becomes[level]}.`,
        constraint: { min: rank, max: 253 + rank, step: 1 },
        initial: [0, 128, 255][rank],
        active: name === chosen,
      }))
    ),
    ...CHANNELS.map(({ name, suffix, of }): Declaration => ({
      name: `scan-exposure-time${suffix}`,
      type: "int",
      unit: "percent",
      description: `How much longer than usual to expose ${of}.`,
      constraint: { min: 0, max: 510, step: 2 },
      initial: 0,
      active: name === chosen,
    })),
  ];
}

function specialOptions(values: Values, { model, tuning: { switches } }: Capabilities) {
  const canBalance = values.mode === "Color" && switches.has("colorbalance-adjust");
  const button = (name: string, description: string, active: boolean): Declaration => ({
    name,
    type: "button",
    description,
    active,
  });
  return [
    toggle("resolution-bind", "Use the same resolution across and down.", true, true),
    toggle(
      "no-backtracking",
      "Keep the carriage from backing up between reads. Faster, but may leave seams.",
      switches.has("no-backtrack-option"),
      model.avoidsBacktracking,
    ),
    toggle(
      "backend-calibration",
      "Measure the sensor here instead of in the scanner. Try it against vertical stripes.",
      switches.has("backend-calibration"),
      model.calibratesOnHost,
    ),
    toggle(
      "lightlid35",
      "Switch the flatbed's lamp off during the scan, for the LightLid 35 adapter.",
      switches.has("lightlid-35"),
    ),
    button("toggle-lamp", "Switch the flatbed's lamp on or off.", switches.has("toggle-lamp")),
    ...CHANNELS.slice(1).map(({ suffix, of }): Declaration => ({
      ...PERCENTAGE,
      name: `balance${suffix}`,
      description: `The strength of ${of}, on models whose shading is corrected here.`,
      active: canBalance,
    })),
    button("balance-fw", "Set the colour balance to the factory's values.", canBalance),
  ].map((declaration) => ({ ...declaration, advanced: true }));
}

export function declareOptions(values: Values, capabilities: Capabilities): Declaration[] {
  const attributes = attributesFor(values, capabilities), { bed, opticalDpi } = attributes;
  const side = (dots: number) => ({ min: 0, max: dots / opticalDpi * MM_PER_INCH });
  return [
    ...inGroup("Scan Mode", modeOptions(values, capabilities)),
    ...areaOptions(side(bed.width), side(bed.height)),
    ...inGroup("Enhancement", enhancementOptions(values, capabilities)),
    ...inGroup("Gamma", gammaOptions(values, attributes)),
    ...inGroup("Levels and Exposure", toneOptions(values)),
    ...inGroup("Special", specialOptions(values, capabilities)),
  ];
}
