/** Failures as HTTP statuses. */

import { InputError, PlatenError, UsageError } from "../../base/errors.ts";
import { PoolClosedError, TaskTimeoutError } from "../../base/worker_pool.ts";
import { UnfinishedError } from "../../job/feeder/passes.ts";
import { ScanError, type Status } from "../../scan/status.ts";

export class HttpError extends PlatenError {
  constructor(
    readonly code: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message, 1);
  }
}

/** Any other status is the device's fault, and so a bad gateway. */
const SCAN_CODES: Partial<Record<Status, number>> = {
  "invalid": 400,
  "busy": 409,
  "cancelled": 409,
  "no-docs": 409,
  "jammed": 409,
  "cover-open": 409,
};

/** The server takes no password from there. */
const PASSWORD_ADVICE = "with --password-file or PLATEN_PDF_PASSWORD";

export function codeOf(error: unknown): number {
  if (error instanceof HttpError) return error.code;
  if (error instanceof ScanError) return SCAN_CODES[error.status] ?? 502;
  if (error instanceof UnfinishedError) return 409;
  if (error instanceof PoolClosedError) return 503;
  if (error instanceof TaskTimeoutError) return 504;
  if (error instanceof UsageError) return 400;
  return error instanceof InputError ? 422 : 500;
}

export function failureOf(error: unknown): { error: string; status?: Status } {
  if (error instanceof ScanError) return { error: error.message, status: error.status };
  if (error instanceof PoolClosedError) return { error: "the server is stopping" };
  const isExpected = error instanceof PlatenError || error instanceof TaskTimeoutError;
  return {
    error: isExpected
      ? error.message.replace(PASSWORD_ADVICE, "in the header Platen-Password")
      : "internal error; see the log",
  };
}

export function failureResponse(error: unknown): Response {
  const headers = error instanceof HttpError ? error.headers : {};
  return Response.json(failureOf(error), { status: codeOf(error), headers });
}
