/** What a scanner can do, as its ScannerCapabilities document says. */

import type { Range } from "../../scan/option.ts";
import { ScanError } from "../../scan/status.ts";
import {
  ADJUSTMENTS,
  type Capabilities,
  type ColorMode,
  isColorMode,
} from "../driverless/capabilities.ts";
import { JUSTIFICATIONS, MAX_UNITS, type Resolutions } from "../driverless/capabilities.ts";
import type { Source, SourceKind } from "../driverless/capabilities.ts";
import { all, integer, readDocument, text, texts, type XmlElement } from "../driverless/xml.ts";

/** Where each source is described. */
export const SOURCE_PATHS = {
  platen: "Platen/PlatenInputCaps",
  simplex: "Adf/AdfSimplexInputCaps",
  duplex: "Adf/AdfDuplexInputCaps",
} as const;

export interface EsclSource extends Source {
  /** It wants the format named a second time, as DocumentFormatExt. */
  readonly usesFormatExt: boolean;
}

export interface EsclCapabilities extends Capabilities {
  readonly model: string;
  readonly manufacturer: string;
  readonly sources: readonly EsclSource[];
}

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
function sourceOf(kind: SourceKind, root: XmlElement): EsclSource | undefined {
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

export function parseCapabilities(bytes: Uint8Array): EsclCapabilities {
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
  const position = text(root, "Adf/Justification/XImagePosition")?.toLowerCase();
  return {
    model: text(root, "MakeAndModel") ?? "",
    manufacturer: text(root, "Manufacturer") ?? "",
    sources,
    adjustments: Object.fromEntries(adjustments),
    justification: JUSTIFICATIONS.find((one) => one === position),
  };
}
