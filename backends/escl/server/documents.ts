/** The XML that the eSCL server answers with. */

import type { DeviceInfo } from "../../../scan/device.ts";
import type { Status } from "../../../scan/status.ts";
import type { SourceKind } from "../../driverless/capabilities.ts";
import { each, type Tag } from "../../driverless/xml.ts";
import { writeDocument } from "../xml.ts";
import type { Job, JobState } from "../../driverless/server/job.ts";
import type { Offer } from "../../driverless/server/offer.ts";

export const JOBS_PATH = "/eSCL/ScanJobs";

const VERSION: Tag = ["pwg:Version", "2.6"];

const FEEDER_STATES: Partial<Record<Status, string>> = {
  "no-docs": "ScannerAdfEmpty",
  "jammed": "ScannerAdfJam",
  "cover-open": "ScannerAdfDoorOpen",
};

const REASONS: Readonly<Record<JobState, string>> = {
  Processing: "JobScanning",
  Completed: "JobCompletedSuccessfully",
  Canceled: "JobCanceledByUser",
  Aborted: "AbortedBySystem",
};

function inputCaps({ width, height, colorModes, formats, resolutions, intents }: Offer): Tag[] {
  const pairs = resolutions.map((dpi): Tag => [
    "scan:DiscreteResolution",
    [["scan:XResolution", dpi], ["scan:YResolution", dpi]],
  ]);
  return [
    ["scan:MinWidth", width.min],
    ["scan:MaxWidth", width.max],
    ["scan:MinHeight", height.min],
    ["scan:MaxHeight", height.max],
    ["scan:MaxScanRegions", 1],
    ["scan:SettingProfiles", [["scan:SettingProfile", [
      ["scan:ColorModes", each("scan:ColorMode", colorModes)],
      ["scan:DocumentFormats", [
        ...each("pwg:DocumentFormat", formats),
        ...each("scan:DocumentFormatExt", formats),
      ]],
      ["scan:SupportedResolutions", [["scan:DiscreteResolutions", pairs]]],
    ]]]],
    ["scan:SupportedIntents", each("scan:Intent", intents)],
  ];
}

export function capabilitiesDocument(
  { vendor, model }: Pick<DeviceInfo, "vendor" | "model">,
  offers: readonly Offer[],
): Uint8Array<ArrayBuffer> {
  const [platen, simplex, duplex] = (["platen", "simplex", "duplex"] satisfies SourceKind[])
    .map((kind) => offers.find((offer) => offer.kind === kind))
    .map((offer) => offer && inputCaps(offer));
  return writeDocument("ScannerCapabilities", [
    VERSION,
    ["pwg:MakeAndModel", `${vendor} ${model}`],
    ["scan:Manufacturer", vendor],
    ["scan:Platen", platen && [["scan:PlatenInputCaps", platen]]],
    [
      "scan:Adf",
      (simplex ?? duplex) && [
        ["scan:AdfSimplexInputCaps", simplex],
        ["scan:AdfDuplexInputCaps", duplex],
        ["scan:AdfOptions", duplex && [["scan:AdfOption", "Duplex"]]],
      ],
    ],
  ]);
}

/** `jobs` has the newest first. `isInUse` shows a job of somebody else. */
export function statusDocument(
  jobs: readonly Job[],
  hasFeeder: boolean,
  isInUse = false,
): Uint8Array<ArrayBuffer> {
  const now = Date.now(), stop = jobs.at(0)?.recentStop;
  const fault = isInUse ? "ScannerAdfProcessing" : stop && FEEDER_STATES[stop];
  const infos = jobs.map(({ id, createdAt, pagesDone, state }): Tag => ["scan:JobInfo", [
    ["pwg:JobUri", `${JOBS_PATH}/${id}`],
    ["pwg:JobUuid", id],
    ["scan:Age", Math.floor((now - createdAt) / 1000)],
    ["pwg:ImagesCompleted", pagesDone],
    ["pwg:ImagesToTransfer", state === "Processing" ? 1 : 0],
    ["pwg:JobState", state],
    ["pwg:JobStateReasons", [["pwg:JobStateReason", REASONS[state]]]],
  ]]);
  return writeDocument("ScannerStatus", [
    VERSION,
    ["pwg:State", isInUse || jobs.at(0)?.state === "Processing" ? "Processing" : "Idle"],
    ["scan:AdfState", hasFeeder ? fault ?? "ScannerAdfLoaded" : undefined],
    ["scan:Jobs", infos.length > 0 ? infos : undefined],
  ]);
}
