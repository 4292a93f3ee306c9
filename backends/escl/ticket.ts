/** The ScanSettings document that asks for a job. */

import { ScanError } from "../../scan/status.ts";
import { ADJUSTMENTS, isColorMode, type Ticket, type Wishes } from "../driverless/capabilities.ts";
import { all, integer, readDocument, type Tag, text } from "../driverless/xml.ts";
import { writeDocument } from "./xml.ts";

/** Some firmware depends on the order of the elements; this one is known to work. */
export function writeTicket(ticket: Ticket, usesFormatExt: boolean): Uint8Array<ArrayBuffer> {
  const { source, region, colorMode, format, dpi, intent, adjustments } = ticket;
  const [compression, ...others] = ADJUSTMENTS.map((n): Tag => [`scan:${n}`, adjustments?.[n]]);
  return writeDocument("ScanSettings", [
    ["pwg:Version", "2.0"],
    ["scan:Intent", intent],
    ["pwg:ScanRegions", [["pwg:ScanRegion", [
      ["pwg:ContentRegionUnits", "escl:ThreeHundredthsOfInches"],
      ["pwg:XOffset", region.x],
      ["pwg:YOffset", region.y],
      ["pwg:Width", region.width],
      ["pwg:Height", region.height],
    ]]]],
    ["pwg:InputSource", source === "platen" ? "Platen" : "Feeder"],
    compression,
    ["scan:ColorMode", colorMode],
    ["pwg:DocumentFormat", format],
    ["scan:DocumentFormatExt", usesFormatExt ? format : undefined],
    ["scan:XResolution", dpi],
    ["scan:YResolution", dpi],
    ["scan:Duplex", source === "platen" ? undefined : source === "duplex"],
    ...others,
  ]);
}

export function parseTicket(bytes: Uint8Array): Wishes {
  const root = readDocument(bytes, "ScanSettings");
  const refuse = (problem: string) => new ScanError("invalid", problem);
  const number = (path: string) => {
    const value = integer(root, path);
    if (all(root, path).length === 0 || (value ?? -1) >= 0) return value;
    throw refuse(`${path} must be a whole number, 0 or more`);
  };
  const input = text(root, "InputSource"), colorMode = text(root, "ColorMode");
  if (input && input !== "Platen" && input !== "Feeder") throw refuse(`no such source: ${input}`);
  if (colorMode !== undefined && !isColorMode(colorMode)) {
    throw refuse(`no such colour mode: ${colorMode}`);
  }
  const dpi = number("XResolution") ?? number("YResolution");
  if ((number("YResolution") ?? dpi) !== dpi) throw refuse("the two resolutions must be equal");
  const feeder = /^(true|1)$/.test(text(root, "Duplex") ?? "") ? "duplex" : "simplex";
  const [x, y, width, height] = ["XOffset", "YOffset", "Width", "Height"]
    .map((name) => number(`ScanRegions/ScanRegion/${name}`));
  return {
    source: input === undefined ? undefined : input === "Platen" ? "platen" : feeder,
    region: { x, y, width, height },
    colorMode,
    format: text(root, "DocumentFormatExt") ?? text(root, "DocumentFormat"),
    dpi,
  };
}
