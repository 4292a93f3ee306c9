/** A scanner's capabilities as options. Sources and modes have the names that sane-airscan uses. */

import { isRange } from "../../scan/option.ts";
import { type Declaration, inGroup, type Values } from "../../scan/option_set.ts";
import { areaOptions, FLATBED, modeOption } from "../../scan/standard_options.ts";
import { resolutionOption, sourceOption } from "../../scan/standard_options.ts";
import { type Adjustment, ADJUSTMENTS, type Capabilities } from "./capabilities.ts";
import { type ColorMode, type Resolutions, type Source, toMillimetres } from "./capabilities.ts";

const SOURCE_NAMES = { platen: FLATBED, simplex: "ADF", duplex: "ADF Duplex" } as const;

/** What to ask for in each mode, best first. JPEG cannot carry one bit, so lineart is made here. */
const MODES: Readonly<Record<string, readonly ColorMode[]>> = {
  Color: ["RGB24", "RGB48"],
  Gray: ["Grayscale8", "Grayscale16", "RGB24", "RGB48"],
  Lineart: ["Grayscale8", "Grayscale16", "RGB24", "RGB48", "BlackAndWhite1"],
};

/** Best first. TIFF and PDF come last because scanners mostly wrap a JPEG in them. */
export const FORMATS: Readonly<Record<string, string>> = {
  png: "image/png",
  jpeg: "image/jpeg",
  tiff: "image/tiff",
  pdf: "application/pdf",
  bmp: "image/bmp",
};

export const ADJUSTMENT_OPTIONS: Readonly<Record<Adjustment, readonly [string, string]>> = {
  CompressionFactor: ["compression-factor", "How hard the scanner compresses; least is best."],
  Brightness: ["brightness", "Brightness, on the scanner's own scale."],
  Contrast: ["contrast", "Contrast, on the scanner's own scale."],
  Sharpen: ["sharpen", "Sharpening, on the scanner's own scale."],
};

export const NO_INTENT = "None";
const DEFAULT_DPI = 300;

export function chosenSource({ sources }: Capabilities, values: Values): Source {
  return sources.find(({ kind }) => SOURCE_NAMES[kind] === values.source) ?? sources[0];
}

export function colorModeFor({ colorModes }: Source, mode: string): ColorMode | undefined {
  return MODES[mode].find((colorMode) => colorModes.has(colorMode));
}

function resolutionsUpTo(resolutions: Resolutions, maxDpi: number): Resolutions {
  if (!isRange(resolutions)) return resolutions.filter((dpi, i) => dpi <= maxDpi || i === 0);
  return { ...resolutions, max: Math.max(resolutions.min, Math.min(resolutions.max, maxDpi)) };
}

function adjustmentOption({ adjustments }: Capabilities, adjustment: Adjustment): Declaration[] {
  if (!adjustments[adjustment]) return [];
  const { normal, ...constraint } = adjustments[adjustment], { min, max } = constraint;
  const [name, description] = ADJUSTMENT_OPTIONS[adjustment];
  const initial = adjustment === "CompressionFactor" ? min : normal ?? Math.round((min + max) / 2);
  return [{ name, type: "int", description, constraint, initial }];
}

/** By sane-airscan's name, so that one piece of code can place a sheet for both. */
function justificationOption({ justification }: Capabilities, { kind }: Source): Declaration[] {
  if (!justification) return [];
  return [{
    name: "adf-justification-x",
    group: "Geometry",
    type: "string",
    description: "Where a narrow sheet lies in the feeder.",
    initial: justification,
    settable: false,
    active: kind !== "platen",
  }];
}

export function declareOptions(values: Values, capabilities: Capabilities): Declaration[] {
  const { maxDpi = Infinity } = capabilities;
  const source = chosenSource(capabilities, values);
  const modes = Object.keys(MODES).filter((mode) => colorModeFor(source, mode));
  const colorMode = colorModeFor(source, modes.find((mode) => mode === values.mode) ?? modes[0])!;
  const bed = (units: number) => ({ min: 0, max: toMillimetres(units) });
  const formats = Object.keys(FORMATS).filter((name) => source.formats.includes(FORMATS[name]));
  return [
    ...inGroup("Scan Mode", [
      sourceOption(capabilities.sources.map(({ kind }) => SOURCE_NAMES[kind])),
      modeOption(modes),
      resolutionOption(resolutionsUpTo(source.colorModes.get(colorMode)!, maxDpi), DEFAULT_DPI),
    ]),
    ...areaOptions(bed(source.width.max), bed(source.height.max)),
    ...justificationOption(capabilities, source),
    ...inGroup("Enhancement", [
      {
        name: "threshold",
        type: "fixed",
        unit: "percent",
        description: "In lineart, what is darker than this becomes black.",
        constraint: { min: 0, max: 100 },
        initial: 50,
        emulated: true,
        active: values.mode === "Lineart",
      },
      {
        name: "turn-backs",
        type: "bool",
        description: "Turn the back of each sheet, for feeders that send it upside down.",
        initial: false,
        emulated: true,
        active: source.kind === "duplex",
      },
      ...ADJUSTMENTS.flatMap((adjustment) => adjustmentOption(capabilities, adjustment)),
      {
        name: "intent",
        type: "string",
        description: "The kind of original, for which the scanner tunes its processing.",
        constraint: [...new Set([NO_INTENT, ...source.intents])],
        initial: NO_INTENT,
        active: source.intents.length > 0,
        advanced: true,
      },
      {
        name: "transfer-format",
        type: "string",
        description: "The file format in which the scanner sends its pages.",
        constraint: formats.length > 0 ? formats : ["jpeg"],
        initial: formats[0] ?? "jpeg",
        advanced: true,
      },
    ]),
  ];
}
