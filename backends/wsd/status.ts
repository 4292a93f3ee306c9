/** Why a request failed. A fault's code says little; the state of the scanner and the job may. */

import { ScanError, type Status, statusText } from "../../scan/status.ts";
import type { Verdict } from "../driverless/job.ts";
import { all, integer, text, texts, type XmlElement } from "../driverless/xml.ts";

export interface ScannerStatus {
  readonly state?: string;
  readonly reasons: readonly string[];
}

/** Takes a GetScannerElementsResponse. */
export function parseStatus(response: XmlElement | undefined): ScannerStatus {
  const [root] = all(response, "ScannerElements/ElementData/ScannerStatus");
  const reasons = [
    "ScannerStateReasons/ScannerStateReason",
    "ActiveConditions/DeviceCondition/Name",
  ]
    .flatMap((path) => texts(root, path));
  return { state: text(root, "ScannerState"), reasons };
}

export interface JobStatus {
  readonly state?: string;
  readonly scansCompleted?: number;
}

/** Takes a GetJobElementsResponse. */
export function parseJobStatus(response: XmlElement | undefined): JobStatus {
  const [root] = all(response, "JobElements/ElementData/JobStatus");
  return { state: text(root, "JobState"), scansCompleted: integer(root, "ScansCompleted") };
}

export interface Fault {
  readonly operation: string;
  readonly httpStatus: number;
  /** Absent if the reply was no SOAP fault. */
  readonly code?: string;
  readonly reason?: string;
}

export interface Refusal {
  readonly fault: Fault;
  readonly fromFeeder: boolean;
  readonly pagesDone: number;
  /** As fetched after the fault. */
  readonly scanner: ScannerStatus;
  readonly job?: JobStatus;
}

/** The gravest first. */
const STOPPAGES = new Map<string, Status>([
  ["MediaJam", "jammed"],
  ["MultipleFeedError", "jammed"],
  ["CoverOpen", "cover-open"],
  ["InterlockOpen", "cover-open"],
  ["InternalStorageFull", "no-memory"],
  ["LampError", "io-error"],
]);

const WARMING_UP = ["Calibrating", "LampWarming"];

/** The second is how the Ricoh Aficio MP 201 says it. */
const NO_MORE = ["ClientErrorNoImagesAvailable", "ClientErrorJobIdNotFound"];

export const isEndOfStack = ({ code = "" }: Fault): boolean => NO_MORE.includes(code);

/** The failure that a fault stands for when nothing else is known. */
export function faultError({ operation, httpStatus, code, reason }: Fault): ScanError {
  const answer = `the scanner answered ${operation} with ${code ?? `HTTP ${httpStatus}`}`;
  if (httpStatus === 503) return new ScanError("busy", `Device busy: ${answer}`);
  if (code) return new ScanError("io-error", reason ? `${answer} (${reason})` : answer);
  // Canon, Ricoh and Xerox ship with it off.
  const advice = `${answer}; check that WSD scanning is switched on in its settings`;
  return new ScanError(
    httpStatus === 401 || httpStatus === 403 ? "access-denied" : "io-error",
    advice,
  );
}

const stop = (error: ScanError): Verdict => ({ retry: false, error });
const askAgain = (error: ScanError): Verdict => ({ retry: true, error });

/** At the end of a stack the error is "no-docs". */
export function judge({ fault, fromFeeder, pagesDone, scanner, job }: Refusal): Verdict {
  const { state, reasons } = scanner, plain = faultError(fault);
  // A jam also leaves no images to fetch, so this comes before the end of the stack.
  for (const [reason, status] of STOPPAGES) {
    if (reasons.includes(reason)) {
      return stop(new ScanError(status, `${statusText(status)} (${reason})`));
    }
  }
  if (fault.code === "ClientErrorJobCancelled" || job?.state === "Canceled") {
    return stop(new ScanError("io-error", "the job was cancelled on the scanner"));
  }
  if (job?.state === "Aborted" && pagesDone > 0) {
    return stop(new ScanError("io-error", "the scanner aborted the job"));
  }
  if (fromFeeder && isEndOfStack(fault)) return stop(new ScanError("no-docs"));
  const warming = reasons.find((reason) => WARMING_UP.includes(reason));
  if (warming) return askAgain(new ScanError("busy", `Device busy (${warming})`));
  if (reasons.includes("AttentionRequired")) {
    return stop(new ScanError("busy", "Device busy: it needs attention; see its panel"));
  }
  if (fault.code === "ServerErrorNotAcceptingJobs") {
    if (state === "Processing") {
      return askAgain(new ScanError("busy", "Device busy with another job"));
    }
    // How the Canon MF410 says that its feeder is empty.
    if (fromFeeder && state === "Idle" && pagesDone === 0) return stop(new ScanError("no-docs"));
    return stop(
      new ScanError(
        "busy",
        "Device busy: it takes no jobs; on a Kyocera, start WSD scan on the panel",
      ),
    );
  }
  return {
    retry: plain.status === "busy" || fault.code === "ServerErrorTemporaryError",
    error: plain,
  };
}
