/** The ScanTicket that asks for a job. */

import { ScanError } from "../../scan/status.ts";
import {
  isColorMode,
  type SourceKind,
  type Ticket,
  type Wishes,
} from "../driverless/capabilities.ts";
import { all, integer, type Tag, text, type XmlElement } from "../driverless/xml.ts";
import { FORMATS, fromMils, type WsdCapabilities } from "./capabilities.ts";

const INPUT_SOURCES = { platen: "Platen", simplex: "ADF", duplex: "ADFDuplex" } as const;

/** It always orders the whole bed. `images` is how many; 0 means all in the feeder. */
export function ticketTag(ticket: Ticket, capabilities: WsdCapabilities, images: number): Tag {
  const { source, colorMode, format, dpi, intent } = ticket;
  const { width, height } = capabilities.sources.find(({ kind }) => kind === source)!.mils;
  const side: Tag[] = [
    ["ColorProcessing", colorMode],
    ["Resolution", [["Width", dpi], ["Height", dpi]]],
    ["ScanRegion", [
      ["ScanRegionXOffset", 0],
      ["ScanRegionYOffset", 0],
      ["ScanRegionWidth", width],
      ["ScanRegionHeight", height],
    ]],
  ];
  return ["ScanTicket", [
    // The Canon TR7500 refuses a job that lacks any of these.
    ["JobDescription", [["JobName", "Scan"], ["JobOriginatingUserName", "platen"], [
      "JobInformation",
      "Scan",
    ]]],
    ["DocumentParameters", [
      ["Format", capabilities.formatNames.find((name) => FORMATS.get(name) === format) ?? "jfif"],
      ["ImagesToTransfer", images],
      ["ContentType", intent],
      ["InputSize", [["InputMediaSize", [["Width", width], ["Height", height]]]]],
      ["InputSource", INPUT_SOURCES[source]],
      ["MediaSides", [["MediaFront", side], ["MediaBack", source === "duplex" ? side : undefined]]],
    ]],
  ]];
}

/** Takes a CreateScanJobRequest. */
export function parseTicket(request: XmlElement): Wishes {
  const [parameters] = all(request, "ScanTicket/DocumentParameters");
  const [side] = all(parameters, "MediaSides/MediaFront");
  const refuse = (what: string) => new ScanError("invalid", `${what} is not on offer`);
  const input = text(parameters, "InputSource"), format = text(parameters, "Format");
  const source = (Object.keys(INPUT_SOURCES) as SourceKind[]).find((kind) =>
    INPUT_SOURCES[kind] === input
  );
  const colorMode = text(side, "ColorProcessing");
  if (input && !source) throw refuse(input);
  if (format && !FORMATS.has(format)) throw refuse(format);
  if (colorMode !== undefined && !isColorMode(colorMode)) throw refuse(colorMode);
  const [x, y, width, height] = ["XOffset", "YOffset", "Width", "Height"].map((name) => {
    const mils = integer(side, `ScanRegion/ScanRegion${name}`);
    if (mils !== undefined && mils < 0) throw refuse(`a negative ${name}`);
    return mils && fromMils(mils);
  });
  const dpi = integer(side, "Resolution/Width"), region = { x, y, width, height };
  return { source, region, colorMode, format: format && FORMATS.get(format), dpi };
}
