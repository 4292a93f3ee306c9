/** What a scanner can do, as its ScannerConfiguration says. */

import type { Range } from "../../scan/option.ts";
import { ScanError } from "../../scan/status.ts";
import { type Capabilities, isColorMode, MAX_UNITS } from "../driverless/capabilities.ts";
import { type Source, type SourceKind, UNITS_PER_INCH } from "../driverless/capabilities.ts";
import { all, integer, text, texts, type XmlElement } from "../driverless/xml.ts";

/** WSD states every length in thousandths of an inch. */
export const fromMils = (mils: number): number => Math.round(mils * UNITS_PER_INCH / 1000);
export const toMils = (units: number): number => Math.round(units * 1000 / UNITS_PER_INCH);

/** MIME types by WSD's names. Of those for one type, the best comes first. */
export const FORMATS: ReadonlyMap<string, string> = new Map([
  ["jfif", "image/jpeg"],
  ["exif", "image/jpeg"],
  ["png", "image/png"],
  ["tiff-single-uncompressed", "image/tiff"],
  ["tiff-single-jpeg-tn2", "image/tiff"],
  ["tiff-single-g4", "image/tiff"],
  ["tiff-single-g3mh", "image/tiff"],
  ["pdf-a", "application/pdf"],
  ["dib", "image/bmp"],
]);

export interface WsdSource extends Source {
  /** The whole bed in the scanner's own numbers, which rounding must not exceed. */
  readonly mils: { readonly width: number; readonly height: number };
}

export interface WsdCapabilities extends Capabilities {
  readonly sources: readonly WsdSource[];
  /** The formats that it lists and we know, the best first. */
  readonly formatNames: readonly string[];
}

function limitsOf(side: XmlElement, prefix: string) {
  const most = ["Width", "Height"].map((name) =>
    integer(side, `${prefix}MaximumSize/${name}`) ?? 0
  );
  // The Kyocera ECOSYS M2040dn has them the wrong way round.
  if (most[0] > most[1]) most.reverse();
  const [across, down] = ["Widths/Width", "Heights/Height"]
    .map((path) => texts(side, `${prefix}Resolutions/${path}`).map(Number));
  return {
    most,
    resolutions: across.filter((dpi) => Number.isInteger(dpi) && dpi > 0 && down.includes(dpi)),
    modes: texts(side, `${prefix}Color/ColorEntry`).filter(isColorMode),
  };
}

/** What all the sides can do. Undefined if that is too little to scan with. */
function sourceOf(
  kind: SourceKind,
  sides: readonly XmlElement[],
  common: Pick<Source, "formats" | "intents">,
): WsdSource | undefined {
  const limits = sides.map((side) => limitsOf(side, kind === "platen" ? "Platen" : "ADF"));
  // A back that is described only by its presence is like the front.
  const described = limits.filter(({ resolutions, modes }) =>
    resolutions.length * modes.length > 0
  );
  if (described.length === 0) return undefined;
  const shared = <T>(
    lists: T[][],
  ) => [...new Set(lists.reduce((a, b) => a.filter((one) => b.includes(one))))];
  const resolutions = shared(described.map((one) => one.resolutions)).sort((a, b) => a - b);
  const modes = shared(described.map((one) => one.modes));
  const [width, height] = [0, 1].map((axis) =>
    Math.min(...described.map(({ most }) => most[axis]))
  );
  const extent = (mils: number): Range => ({ min: 1, max: Math.min(MAX_UNITS, fromMils(mils)) });
  if (Math.min(fromMils(width), fromMils(height), resolutions.length, modes.length) < 1) {
    return undefined;
  }
  const colorModes = new Map(modes.map((mode) => [mode, resolutions]));
  return {
    kind,
    width: extent(width),
    height: extent(height),
    colorModes,
    mils: { width, height },
    ...common,
  };
}

/** Takes a GetScannerElementsResponse. */
export function parseCapabilities(response: XmlElement | undefined): WsdCapabilities {
  const [root] = all(response, "ScannerElements/ElementData/ScannerConfiguration");
  const listed = texts(root, "DeviceSettings/FormatsSupported/FormatValue");
  const known = [...FORMATS.keys()].filter((name) => listed.includes(name));
  // The fax codings hold one bit only, so they must not be chosen over a format that holds more.
  const general = known.filter((name) => !/-g[34]/.test(name));
  const formatNames = general.length > 0 ? general : known;
  const common = {
    formats: [...new Set(formatNames.map((name) => FORMATS.get(name)!))],
    intents: [...new Set(texts(root, "DeviceSettings/ContentTypesSupported/ContentTypeValue"))]
      .filter((intent) => /^\w+$/.test(intent)),
  };
  const front = all(root, "ADF/ADFFront"), back = all(root, "ADF/ADFBack");
  // The Brother MFC-9340CDW denies duplex, and describes its back.
  const hasDuplex = back.length > 0 || /^(1|true)$/.test(text(root, "ADF/ADFSupportsDuplex") ?? "");
  const sources = [
    sourceOf("platen", all(root, "Platen"), common),
    sourceOf("simplex", front, common),
    hasDuplex ? sourceOf("duplex", [...front, ...back], common) : undefined,
  ].filter((source) => source !== undefined);
  if (sources.length === 0) {
    const problem = "no source with a size, a colour mode and a resolution";
    throw new ScanError("unsupported", `the scanner's configuration describes ${problem}`);
  }
  // The Kyocera ECOSYS M2040dn echoes an area, and then scans the whole bed.
  return { sources, formatNames, adjustments: {}, ignoresArea: true };
}
