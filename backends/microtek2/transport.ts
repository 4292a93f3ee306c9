/** What carries SCSI commands to a scanner. */

import { ScanError } from "../../scan/status.ts";

export interface Command {
  readonly cdb: Uint8Array;
  /** Sent or filled, as `direction` says. Empty for a command without data. */
  readonly data: Uint8Array;
  readonly direction: "in" | "out";
}

export interface Reply {
  readonly status: "good" | "busy" | "check";
  /** How much of the command's data moved. */
  readonly transferred: number;
  /** Says why, after a "check". */
  readonly sense?: Uint8Array;
}

/** One command at a time. Failures are `ScanError`s. */
export interface Transport {
  /** The most bytes to read with one command. */
  readonly bufferSize: number;
  execute(command: Command): Promise<Reply>;
  close(): Promise<void>;
}

export interface Limits {
  readonly bufferSize: number;
  /** For one command. */
  readonly timeoutMs: number;
}

/** The scanner is gone or silent, so there is no use in sending it more. */
export class ContactLost extends ScanError {
  constructor(message: string, options?: ErrorOptions) {
    super("io-error", message, options);
  }
}

export function noAnswer({ timeoutMs }: Limits): ContactLost {
  const remedy = "see --timeout and SANE_SCSICMD_TIMEOUT";
  return new ContactLost(`the scanner did not answer within ${timeoutMs / 1000} s; ${remedy}`);
}

const DEFAULT_BUFFER_SIZE = 128 * 1024;
const DEFAULT_TIMEOUT_SECONDS = 120;

/** A command's length field has 24 bits. */
export const MAX_TRANSFER = 2 ** 24 - 1;

function wholeNumber(variable: string, min: number, max: number): number | undefined {
  const text = Deno.env.get(variable)?.trim();
  if (!text) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new ScanError("invalid", `${variable} is "${text}", not a number from ${min} to ${max}`);
}

/** The limits that the environment sets. No command may outlast the caller's own deadline. */
export function limitsFromEnvironment(deadlineMs: number): Limits {
  const seconds = wholeNumber("SANE_SCSICMD_TIMEOUT", 1, 86_400) ?? DEFAULT_TIMEOUT_SECONDS;
  return {
    bufferSize: wholeNumber("SANE_SG_BUFFERSIZE", 1, 2 ** 31 - 1) ?? DEFAULT_BUFFER_SIZE,
    timeoutMs: Math.min(1000 * seconds, deadlineMs),
  };
}
