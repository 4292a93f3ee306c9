/** Why a device refuses or stops, in SANE's terms. */

import { PlatenError } from "../base/errors.ts";

/** In the order of SANE's codes, each with the words that other programs look for. */
const STATUS_TEXTS = {
  "good": "Success",
  "unsupported": "Operation not supported",
  "cancelled": "Operation was canceled",
  "busy": "Device busy",
  "invalid": "Invalid argument",
  "eof": "End of file reached",
  "jammed": "Document feeder jammed",
  "no-docs": "Document feeder out of documents",
  "cover-open": "Scanner cover is open",
  "io-error": "Error during device I/O",
  "no-memory": "Out of memory",
  "access-denied": "Access to resource has been denied",
} as const;

export type Status = keyof typeof STATUS_TEXTS;

/** A status's index here is its SANE code. */
export const STATUSES = Object.keys(STATUS_TEXTS) as readonly Status[];

export function statusText(status: Status): string {
  return STATUS_TEXTS[status];
}

/** A device failed or refused. The exit status is the SANE code. */
export class ScanError extends PlatenError {
  /** The step of a scan that failed, once `scanPage` has passed the error on. */
  step?: "start" | "read";

  /** `message` gives the cause and remedy. Callers add the device's name. */
  constructor(readonly status: Status, message = statusText(status), options?: ErrorOptions) {
    super(message, STATUSES.indexOf(status), options);
  }
}

export function hasStatus(error: unknown, status: Status): error is ScanError {
  return error instanceof ScanError && error.status === status;
}
