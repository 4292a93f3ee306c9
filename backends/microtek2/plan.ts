/** From the options' values to all that one scan needs. What a mode does not use stays neutral. */

import type { FrameParameters } from "../../scan/device.ts";
import type { Values } from "../../scan/option_set.ts";
import type { Attributes, Mode } from "./attributes.ts";
import type { Curve } from "./gamma.ts";
import type { Model } from "./models.ts";
import { attributesFor, type Capabilities, CHANNELS, HALFTONES, hasShades } from "./options.ts";
import { areaOf, NEUTRAL, NEUTRAL_TONE, type ScanWindow, WINDOW_FLAGS } from "./window.ts";
import type { Tone } from "./window.ts";

export interface Plan {
  readonly model: Model;
  readonly attributes: Attributes;
  readonly window: ScanWindow;
  /** For red, green and blue. */
  readonly curves: readonly Curve[];
  /** Set where the scanner sends grey and the host makes lineart of it. */
  readonly threshold?: number | "mean";
  /** Factors for red, green and blue. */
  readonly balance: readonly number[];
  readonly calibratesOnHost: boolean;
  readonly noBacktracking: boolean;
  readonly lightLid: boolean;
  readonly linesPerStrip: number;
}

function tonesOf(values: Values): Tone[] {
  return CHANNELS.map(({ suffix }) => {
    if (suffix ? values.mode !== "Color" : !hasShades(values)) return NEUTRAL_TONE;
    const [exposure, shadow, midtone, highlight] = [
      "scan-exposure-time",
      "shadow",
      "midtone",
      "highlight",
    ].map((name) => values[name + suffix] as number);
    return { exposure: exposure / 2, shadow, midtone, highlight };
  });
}

function curvesOf(values: Values): Curve[] {
  const kind = hasShades(values) ? values["gamma-correction"] : "None";
  const isBound = values.mode !== "Color" || values["bind-gamma"];
  return CHANNELS.slice(1).map((own) => {
    const { prefix, suffix } = isBound ? CHANNELS[0] : own;
    if (kind === "None") return undefined;
    return values[kind === "Scalar" ? `scalar-gamma${suffix}` : `${prefix}gamma-table`] as Curve;
  });
}

export function planScan(values: Values, capabilities: Capabilities): Plan {
  const { model, tuning } = capabilities, attributes = attributesFor(values, capabilities);
  const number = (name: string) => values[name] as number;
  const span = (axis: string) => [number(`tl-${axis}`), number(`br-${axis}`)] as const;
  const level = (name: string) =>
    hasShades(values) ? Math.floor(number(name) / 200 * 254) + 1 : NEUTRAL;

  const mode = values.mode as Mode, isAutomatic = values["lineart-auto-adjust"] === true;
  const lacksLineart = !attributes.modes.includes("Lineart") || model.faultyLineart ||
    model.controlBits !== undefined;
  const isEmulated = mode === "Lineart" && (lacksLineart || isAutomatic);
  const y = number(values["resolution-bind"] ? "resolution" : "y-resolution");
  return {
    model,
    attributes,
    window: {
      ...areaOf(span("x"), span("y"), attributes, model),
      source: attributes.source,
      dpi: { x: number("resolution"), y },
      mode: isEmulated ? "Gray" : mode,
      depth: hasShades(values) ? number("depth") : isEmulated ? 8 : 1,
      brightness: level("brightness"),
      contrast: level("contrast"),
      threshold: mode === "Lineart" ? number("threshold") : NEUTRAL,
      halftone: mode === "Halftone" ? HALFTONES.indexOf(values.halftoning as string) : 0,
      tones: tonesOf(values),
      flags: values.preview ? WINDOW_FLAGS.fast : WINDOW_FLAGS.quality,
    },
    curves: curvesOf(values),
    threshold: !isEmulated ? undefined : isAutomatic ? "mean" : number("threshold"),
    balance: CHANNELS.slice(1).map(({ suffix }) => number(`balance${suffix}`) / 100),
    calibratesOnHost: values["backend-calibration"] === true,
    noBacktracking: values["no-backtracking"] === true,
    lightLid: values.lightlid35 === true,
    linesPerStrip: Math.max(1, Math.floor(y * tuning.stripHeight)),
  };
}

/** The frame that a front end gets for an image of this size. */
export function frameOf(
  { window, threshold }: Plan,
  width: number,
  lines: number,
): FrameParameters {
  const depth = threshold ? 1 : window.depth > 8 ? 16 : window.depth;
  const isColour = window.mode === "Color";
  return {
    format: isColour ? "rgb" : "gray",
    lastFrame: true,
    bytesPerLine: (isColour ? 3 : 1) * Math.ceil(width * depth / 8),
    pixelsPerLine: width,
    lines,
    depth,
  };
}

/** The frame that is to be expected, before the scanner has had its say. */
export function estimateFrame(plan: Plan): FrameParameters {
  const { window: { width, height, dpi }, attributes: { opticalDpi } } = plan;
  const pixels = (dots: number, dpi: number) => Math.max(1, Math.floor(dots * dpi / opticalDpi));
  return frameOf(plan, pixels(width, dpi.x), pixels(height, dpi.y));
}
