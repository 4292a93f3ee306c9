/** What a scanner can do, as its ScannerCapabilities document says. */

import type { PixelFormat } from "../../image/pixels.ts";
import type { Range } from "../../scan/option.ts";
import { MM_PER_INCH } from "../../scan/standard_options.ts";
import { ScanError } from "../../scan/status.ts";
import { all, integer, readDocument, text, texts, type XmlElement } from "../driverless/xml.ts";

/** eSCL states every length in these units. */
export const UNITS_PER_INCH = 300;

export const toMillimetres = (units: number): number => units * MM_PER_INCH / UNITS_PER_INCH;
export const toUnits = (mm: number): number => Math.round(mm * UNITS_PER_INCH / MM_PER_INCH);
export const toPixels = (units: number, dpi: number): number =>
  Math.round(units * dpi / UNITS_PER_INCH);

export const COLOR_MODES = {
  BlackAndWhite1: { channels: 1, depth: 1 },
  Grayscale8: { channels: 1, depth: 8 },
  Grayscale16: { channels: 1, depth: 16 },
  RGB24: { channels: 3, depth: 8 },
  RGB48: { channels: 3, depth: 16 },
} as const satisfies Record<string, PixelFormat>;

export type ColorMode = keyof typeof COLOR_MODES;

export function isColorMode(name: string): name is ColorMode {
  return Object.hasOwn(COLOR_MODES, name);
}

/** Where each source is described. */
export const SOURCE_PATHS = {
  platen: "Platen/PlatenInputCaps",
  simplex: "Adf/AdfSimplexInputCaps",
  duplex: "Adf/AdfDuplexInputCaps",
} as const;

export type SourceKind = keyof typeof SOURCE_PATHS;

/** The picture settings that a scanner may offer, each as `<Name>Support`, in a ticket's order. */
export const ADJUSTMENTS = ["CompressionFactor", "Brightness", "Contrast", "Sharpen"] as const;

export type Adjustment = typeof ADJUSTMENTS[number];

/** Those that can be had on both axes at once. A list is in ascending order. */
export type Resolutions = readonly number[] | Range;

export interface Source {
  readonly kind: SourceKind;
  /** The sizes of area that it scans, in units. */
  readonly width: Range;
  readonly height: Range;
  /** At least one, each with its own resolutions. */
  readonly colorModes: ReadonlyMap<ColorMode, Resolutions>;
  /** MIME types. */
  readonly formats: readonly string[];
  /** It wants the format named a second time, as DocumentFormatExt. */
  readonly usesFormatExt: boolean;
  readonly intents: readonly string[];
}

export interface Capabilities {
  readonly model: string;
  readonly manufacturer: string;
  /** At least one. */
  readonly sources: readonly Source[];
  readonly adjustments: Partial<Record<Adjustment, Range & { readonly normal?: number }>>;
}

/** SANE's fixed-point millimetres end here. */
const MAX_UNITS = toUnits(32767);

const distinct = <T>(values: readonly T[]): T[] => [...new Set(values)];

function rangeOf(element: XmlElement | undefined): Range | undefined {
  const min = integer(element, "Min"), max = integer(element, "Max");
  if (min === undefined || max === undefined || min > max) return undefined;
  return { min, max, step: Math.max(1, integer(element, "Step") ?? 1) };
}

/** A profile's resolutions hold for its own colour modes, or for the one that they name. */
function resolutionsOf(profiles: readonly XmlElement[], mode: ColorMode): Resolutions | undefined {
  const supported = profiles.filter((one) => texts(one, "ColorModes/ColorMode").includes(mode))
    .flatMap((profile) => all(profile, "SupportedResolutions"))
    .filter((one) => (text(one, "ColorMode") ?? mode) === mode);
  const listed = supported.flatMap((one) => all(one, "DiscreteResolutions/DiscreteResolution"))
    .map((pair) => [integer(pair, "XResolution") ?? 0, integer(pair, "YResolution")] as const)
    .filter(([x, y]) => x > 0 && x === y).map(([x]) => x);
  if (listed.length > 0) return distinct(listed).sort((a, b) => a - b);
  const [both] = supported.flatMap((one) => all(one, "ResolutionRange"));
  const [x, y = x] = ["X", "Y"].map((axis) => rangeOf(all(both, `${axis}ResolutionRange`)[0]));
  if (!x || !y) return undefined;
  const min = Math.max(1, x.min, y.min), max = Math.min(x.max, y.max);
  return min <= max ? { min, max, step: Math.max(x.step!, y.step!) } : undefined;
}

function extentOf(input: XmlElement, name: "Width" | "Height"): Range | undefined {
  const max = Math.min(MAX_UNITS, integer(input, `Max${name}`) ?? 0);
  const min = Math.max(1, Math.min(max, integer(input, `Min${name}`) ?? 1));
  return max > 0 ? { min, max } : undefined;
}

/** A profile is either written out or refers to a named one at the top of the document. */
function profilesOf(input: XmlElement, root: XmlElement): XmlElement[] {
  const path = "SettingProfiles/SettingProfile";
  const attribute = ({ attributes }: XmlElement, name: string): string | undefined =>
    attributes[name] ?? attributes[`scan:${name}`];
  return all(input, path).map((profile) => {
    const wanted = attribute(profile, "ref");
    return (wanted && all(root, path).find((one) => attribute(one, "name") === wanted)) || profile;
  });
}

/** Undefined for a source that is described too poorly to scan from. */
function sourceOf(kind: SourceKind, root: XmlElement): Source | undefined {
  const [input] = all(root, SOURCE_PATHS[kind]);
  if (!input) return undefined;
  const profiles = profilesOf(input, root);
  const listed = (path: string) => distinct(profiles.flatMap((profile) => texts(profile, path)));
  const width = extentOf(input, "Width"), height = extentOf(input, "Height");
  const colorModes = new Map(
    listed("ColorModes/ColorMode").filter(isColorMode).flatMap((mode) => {
      const resolutions = resolutionsOf(profiles, mode);
      return resolutions ? [[mode, resolutions] as const] : [];
    }),
  );
  if (!width || !height || colorModes.size === 0) return undefined;
  const extended = listed("DocumentFormats/DocumentFormatExt");
  const formats = [...listed("DocumentFormats/DocumentFormat"), ...extended];
  const intents = ["Intent", "SupportedIntent"]
    .flatMap((name) => texts(input, `SupportedIntents/${name}`));
  return {
    kind,
    width,
    height,
    colorModes,
    formats: distinct(formats.map((format) => format.toLowerCase())),
    usesFormatExt: extended.length > 0,
    intents: distinct(intents.filter((intent) => /^\w+$/.test(intent))),
  };
}

export function parseCapabilities(bytes: Uint8Array): Capabilities {
  const root = readDocument(bytes, "ScannerCapabilities");
  const sources = (Object.keys(SOURCE_PATHS) as SourceKind[])
    .flatMap((kind) => sourceOf(kind, root) ?? []);
  if (sources.length === 0) {
    const problem = "no source with a size, a colour mode and a resolution";
    throw new ScanError("unsupported", `the scanner's capabilities describe ${problem}`);
  }
  const adjustments = ADJUSTMENTS.flatMap((name) => {
    const [support] = all(root, `${name}Support`), range = rangeOf(support);
    return range ? [[name, { ...range, normal: integer(support, "Normal") }]] : [];
  });
  return {
    model: text(root, "MakeAndModel") ?? "",
    manufacturer: text(root, "Manufacturer") ?? "",
    sources,
    adjustments: Object.fromEntries(adjustments),
  };
}
