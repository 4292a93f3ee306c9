/** Why a request failed. HTTP codes do not say; the ScannerStatus document may. */

import { ScanError, type Status, statusText } from "../../scan/status.ts";
import type { Quirks } from "./quirks.ts";
import type { Verdict } from "../driverless/job.ts";
import { all, integer, readDocument, text, texts } from "../driverless/xml.ts";

export interface JobInfo {
  readonly uri: string;
  readonly uuid?: string;
  readonly state?: string;
  readonly reasons: readonly string[];
  readonly imagesCompleted?: number;
  readonly imagesToTransfer?: number;
}

export interface ScannerStatus {
  readonly state?: string;
  readonly adfState?: string;
  readonly jobs: readonly JobInfo[];
  /** No answer could be had just now, which is not the same as one that tells nothing. */
  readonly isUnreachable?: boolean;
}

export function parseStatus(bytes: Uint8Array): ScannerStatus {
  const root = readDocument(bytes, "ScannerStatus");
  const jobs = all(root, "Jobs/JobInfo").map((job) => ({
    uri: text(job, "JobUri") ?? "",
    uuid: text(job, "JobUuid"),
    state: text(job, "JobState"),
    reasons: texts(job, "JobStateReasons/JobStateReason").filter((reason) => /^\w+$/.test(reason)),
    imagesCompleted: integer(job, "ImagesCompleted"),
    imagesToTransfer: integer(job, "ImagesToTransfer"),
  }));
  return { state: text(root, "State"), adfState: text(root, "AdfState"), jobs };
}

/** Only the last step is compared: a JobUri may be a whole URL, or lack the base path. */
export function findJob({ jobs }: ScannerStatus, path: string): JobInfo | undefined {
  const idOf = (uri = "") => uri.replace(/\/+$/, "").replace(/^.*(\/|:|%3a)/i, "").toLowerCase();
  return jobs.find(({ uri }) => idOf(uri) === idOf(path)) ??
    jobs.find(({ uuid }) => idOf(uuid) === idOf(path));
}

export function isWorking({ state }: ScannerStatus): boolean {
  return state === "Processing" || state === "Testing";
}

const FEEDER_FAULTS = new Map<string | undefined, Status>([
  ["ScannerAdfEmpty", "no-docs"],
  // How Kyocera says that it is empty, when it is not at work.
  ["ScannerAdfProcessing", "no-docs"],
  ["ScannerAdfJam", "jammed"],
  ["ScannerAdfMispick", "jammed"],
  ["ScannerAdfMultipickDetected", "jammed"],
  ["ScannerAdfDoorOpen", "cover-open"],
  ["ScannerAdfHatchOpen", "cover-open"],
  ["ScannerAdfDuplexPageTooShort", "io-error"],
  ["ScannerAdfDuplexPageTooLong", "io-error"],
  ["ScannerAdfInputTrayFailed", "io-error"],
  ["ScannerAdfInputTrayOverloaded", "io-error"],
]);

export function feederFault({ adfState }: ScannerStatus): ScanError | undefined {
  const status = FEEDER_FAULTS.get(adfState);
  if (status === "no-docs") return new ScanError(status);
  return status && new ScanError(status, `${statusText(status)} (${adfState})`);
}

export interface Refusal {
  /** The HTTP status. */
  readonly code: number;
  readonly fromFeeder: boolean;
  /** As fetched after the refusal. */
  readonly scanner: ScannerStatus;
}

export interface Progress {
  /** Our job, if the scanner lists it. */
  readonly job?: JobInfo;
  readonly pagesDone: number;
  /** It was listed as complete before this request too. */
  readonly wasComplete: boolean;
}

/** The failure that an HTTP status stands for when nothing else is known. */
export function httpError(request: string, code: number): ScanError {
  const answer = `the scanner answered ${request} with HTTP ${code}`;
  if (code === 503) return new ScanError("busy", `Device busy: ${answer}`);
  if (code !== 401 && code !== 403) return new ScanError("io-error", answer);
  return new ScanError("access-denied", `${answer}; allow eSCL or AirPrint in its settings`);
}

const stop = (error: ScanError): Verdict => ({ retry: false, error });
const askAgain = (error: ScanError): Verdict => ({ retry: true, error });

/** Why ScanJobs was refused. */
export function judgeOrder({ code, fromFeeder, scanner }: Refusal): Verdict {
  const plain = httpError("ScanJobs", code), fault = fromFeeder ? feederFault(scanner) : undefined;
  if (plain.status === "access-denied") return stop(plain);
  if (fault && fault.status !== "no-docs") return stop(fault);
  // While another job runs, the state of the tray is that job's.
  if (isWorking(scanner)) return askAgain(new ScanError("busy", "Device busy with another job"));
  return fault ? stop(fault) : { retry: code === 503, error: plain };
}

/** The verdict of a job's own state, if that is one that we know. */
function judgeJob(refusal: Refusal, job: JobInfo, progress: Progress): Verdict | undefined {
  const { code, fromFeeder, scanner } = refusal, plain = httpError("NextDocument", code);
  const { state, reasons, imagesToTransfer = 0 } = job;
  if (state === "Pending" || state === "PendingHeld" || state === "Processing") {
    return askAgain(plain);
  }
  if (state === "Completed") {
    // The last sheet may have been finished between the refusal and the status.
    if (imagesToTransfer > 0 || (code === 503 && !progress.wasComplete)) return askAgain(plain);
    return stop(fromFeeder ? new ScanError("no-docs") : plain);
  }
  if (state !== "Aborted" && state !== "Canceled") return undefined;
  // Many scanners take a job with an empty tray, and then abort it.
  const fault = fromFeeder && feederFault(scanner);
  if (fault && state === "Aborted" && progress.pagesDone === 0) return stop(fault);
  const how = state === "Aborted"
    ? "the scanner aborted the job"
    : "the job was cancelled on the scanner";
  return stop(
    new ScanError("io-error", reasons.length > 0 ? `${how} (${reasons.join(", ")})` : how),
  );
}

/** Why NextDocument was refused. At the end of a stack the error is "no-docs". */
export function judgeDocument(refusal: Refusal, progress: Progress, quirks: Quirks): Verdict {
  const { code, fromFeeder, scanner } = refusal, plain = httpError("NextDocument", code);
  const fault = fromFeeder ? feederFault(scanner) : undefined;
  if (plain.status === "access-denied") return stop(plain);
  if (fault && fault.status !== "no-docs") return stop(fault);
  if (scanner.isUnreachable) return askAgain(plain);
  const byJob = progress.job && judgeJob(refusal, progress.job, progress);
  if (byJob) return byJob;
  // The tray is already empty while the last sheet is being scanned.
  if (code === 503) return askAgain(fault && !isWorking(scanner) ? fault : plain);
  const isEnd = fromFeeder && (code === 404 || code === 410);
  // For the same reason, an empty tray does not explain a failure: a page may have been lost.
  const error = isEnd ? new ScanError("no-docs") : code < 500 && fault ? fault : plain;
  const isOver = fault !== undefined && scanner.state === "Idle";
  return { retry: !isOver && quirks.notYet?.includes(code) === true, error };
}
