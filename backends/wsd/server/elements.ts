/** The elements that the WSD server answers with, by their local names. */

import type { Status } from "../../../scan/status.ts";
import type { SourceKind } from "../../driverless/capabilities.ts";
import type { Job } from "../../driverless/server/job.ts";
import type { Offer } from "../../driverless/server/offer.ts";
import type { ServedScanner } from "../../driverless/server/scanner.ts";
import { each, type Tag } from "../../driverless/xml.ts";
import { toMils } from "../capabilities.ts";

const FORMAT_NAMES = { jfif: "image/jpeg", png: "image/png" } as const;

const REASONS: Partial<Record<Status, string>> = {
  "jammed": "MediaJam",
  "cover-open": "CoverOpen",
};

function side(prefix: string, { colorModes, resolutions, width, height }: Offer): Tag[] {
  // Clients take a bed that is wider than long for a mistake, and swap its sides.
  const length = Math.max(width.max, height.max);
  return [
    [`${prefix}Color`, each("ColorEntry", colorModes)],
    [`${prefix}MinimumSize`, [["Width", toMils(width.min)], ["Height", toMils(height.min)]]],
    [`${prefix}MaximumSize`, [["Width", toMils(width.max)], ["Height", toMils(length)]]],
    [`${prefix}Resolutions`, [["Widths", each("Width", resolutions)], [
      "Heights",
      each("Height", resolutions),
    ]]],
  ];
}

function configuration({ offers }: ServedScanner): Tag[] {
  const [platen, simplex, duplex] = (["platen", "simplex", "duplex"] satisfies SourceKind[])
    .map((kind) => offers.find((offer) => offer.kind === kind));
  const feeder = simplex ?? duplex;
  const formats = Object.entries(FORMAT_NAMES).filter(([, type]) =>
    offers[0].formats.includes(type)
  );
  return [
    ["DeviceSettings", [["FormatsSupported", each("FormatValue", formats.map(([name]) => name))]]],
    ["Platen", platen && side("Platen", platen)],
    [
      "ADF",
      feeder && [
        ["ADFSupportsDuplex", duplex !== undefined],
        ["ADFFront", side("ADF", feeder)],
        ["ADFBack", duplex && side("ADF", duplex)],
      ],
    ],
  ];
}

function status({ jobs, isWorking }: ServedScanner): Tag[] {
  const stop = jobs.at(0)?.recentStop, reason = stop && REASONS[stop];
  return [
    ["ScannerCurrentTime", new Date().toISOString()],
    ["ScannerState", reason ? "Stopped" : isWorking ? "Processing" : "Idle"],
    ["ScannerStateReasons", [["ScannerStateReason", reason ?? "None"]]],
  ];
}

function description({ options: { info } }: ServedScanner): Tag[] {
  return [["ScannerName", `${info.vendor} ${info.model}`]];
}

const ELEMENTS = new Map([
  ["ScannerConfiguration", configuration],
  ["ScannerDescription", description],
  ["ScannerStatus", status],
]);

function elementData(name: string, content: readonly Tag[] | undefined): Tag {
  return ["ElementData", [[name, content]], {
    Name: `wscn:${name}`,
    Valid: String(content !== undefined),
  }];
}

export function scannerElements(scanner: ServedScanner, names: readonly string[]): Tag {
  return ["ScannerElements", names.map((name) => elementData(name, ELEMENTS.get(name)?.(scanner)))];
}

export function jobElements({ number, state, pagesDone }: Job): Tag {
  const facts: Tag[] = [["JobId", number], ["JobState", state], ["ScansCompleted", pagesDone]];
  return ["JobElements", [elementData("JobStatus", facts)]];
}
