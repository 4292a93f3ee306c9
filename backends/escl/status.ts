/** Why a request failed. HTTP codes do not say; the ScannerStatus document may. */

import { ScanError, type Status, statusText } from "../../scan/status.ts";
import type { Quirks } from "./quirks.ts";
import { readDocument, text } from "../driverless/xml.ts";

export interface ScannerStatus {
  readonly state?: string;
  readonly adfState?: string;
}

export function parseStatus(bytes: Uint8Array): ScannerStatus {
  const root = readDocument(bytes, "ScannerStatus");
  return { state: text(root, "State"), adfState: text(root, "AdfState") };
}

const FEEDER_FAULTS = new Map<string | undefined, Status>([
  ["ScannerAdfEmpty", "no-docs"],
  // How Kyocera says that it is empty.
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
  readonly request: "ScanJobs" | "NextDocument";
  /** The HTTP status. */
  readonly code: number;
  readonly fromFeeder: boolean;
  /** As fetched after the refusal. */
  readonly scanner: ScannerStatus;
}

export interface Verdict {
  readonly retry: boolean;
  /** What to report, now or when the retries run out. */
  readonly error: ScanError;
}

/** The failure that an HTTP status stands for when nothing else is known. */
export function httpError(request: string, code: number): ScanError {
  const answer = `the scanner answered ${request} with HTTP ${code}`;
  if (code === 503) return new ScanError("busy", `Device busy: ${answer}`);
  if (code !== 401 && code !== 403) return new ScanError("io-error", answer);
  return new ScanError("access-denied", `${answer}; allow eSCL or AirPrint in its settings`);
}

export function judge({ request, code, fromFeeder, scanner }: Refusal, quirks: Quirks): Verdict {
  const plain = httpError(request, code), fault = fromFeeder ? feederFault(scanner) : undefined;
  const isWorking = scanner.state === "Processing" || scanner.state === "Testing";
  if (plain.status === "access-denied") return { retry: false, error: plain };
  if (fault && fault.status !== "no-docs") return { retry: false, error: fault };
  if (request === "ScanJobs") {
    const error = fault ?? (isWorking && code !== 503 ? new ScanError("busy") : plain);
    return { retry: code === 503 && !fault, error };
  }
  // The tray is already empty while the last sheet is being scanned.
  if (code === 503) return { retry: true, error: fault && !isWorking ? fault : plain };
  const isEnd = fromFeeder && (code === 404 || code === 410);
  // For the same reason, an empty tray does not explain a failure: a page may have been lost.
  const error = isEnd ? new ScanError("no-docs") : code < 500 && fault ? fault : plain;
  const isOver = fault !== undefined && scanner.state === "Idle";
  return { retry: !isOver && quirks.notYet?.includes(code) === true, error };
}
