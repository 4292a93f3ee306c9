/** A SANE driver that runs somewhere else: behind saned, or in a child process. */

import {
  type Control,
  type ControlResult,
  type Descriptor,
  type RawParameters,
  STATUS,
} from "../../ffi/libsane_types.ts";
import { ScanError, STATUSES } from "../../scan/status.ts";

export interface StartedFrame {
  readonly parameters: RawParameters;
  /** The order of 16-bit samples. */
  readonly littleEndian: boolean;
}

/** An open device in SANE's own terms. A status other than "good" is thrown as a `ScanError`. */
export interface Handle {
  descriptors(): Promise<Descriptor[]>;
  control(request: Control): Promise<ControlResult>;
  parameters(): Promise<RawParameters>;
  start(): Promise<StartedFrame>;
  /** The next bytes, which the caller may change until it reads again. Null ends the frame. */
  read(): Promise<Uint8Array | null>;
  /** May come while another call is pending, and returns after that one. */
  cancel(): Promise<void>;
  close(): Promise<void>;
  /** Cuts the other side off without its consent. Pending calls fail. */
  abandon(): Promise<void>;
}

/** The failure that a status code stands for. */
export function failureOf(code: number): ScanError {
  const status = STATUSES[code];
  return status && status !== "good"
    ? new ScanError(status)
    : new ScanError("io-error", `the driver failed with the unknown status ${code}`);
}

export function checkStatus(code: number): void {
  if (code !== STATUS.good) throw failureOf(code);
}
