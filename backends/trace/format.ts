/** A trace is lines of JSON: a header each time the scanner is opened, then one for each exchange. */

import { InputError } from "../../base/errors.ts";
import { decodeText, splitLines } from "../../base/text_file.ts";
import type { RasterFormat } from "../../image/raster.ts";

export const TRACE_VERSION = 1;

export interface TraceHeader {
  readonly platenTrace: number;
  /** The version that recorded it. */
  readonly platen?: string;
  readonly protocol: "escl" | "wsd";
  /** The path of the device's URL. */
  readonly path: string;
}

/** A body, or one part of it. It has one of `text`, `base64` and `pictures`. */
export interface Content {
  /** The header lines of a part. */
  readonly head?: string;
  readonly text?: string;
  readonly base64?: string;
  /** The pages of a file that was left out. */
  readonly pictures?: readonly RasterFormat[];
  /** Why the rest of that file could not be read. */
  readonly damage?: string;
}

export interface Exchange {
  /** When it began, in milliseconds since the scanner was opened. */
  readonly at?: number;
  readonly method: string;
  readonly path: string;
  readonly request?: string;
  /** Absent if no reply came. */
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: readonly Content[];
  /** Why there is no reply, or no body. */
  readonly error?: string;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isText = (value: unknown): boolean => value === undefined || typeof value === "string";
const isListOf = (value: unknown, holds: (item: unknown) => boolean): boolean =>
  value === undefined || (Array.isArray(value) && value.every(holds));

function isPicture(value: unknown): boolean {
  return isRecord(value) &&
    [value.width, value.height].every((side) => Number.isInteger(side) && Number(side) > 0);
}

function isContent(value: unknown): boolean {
  return isRecord(value) && [value.head, value.text, value.base64].every(isText) &&
    /^[\w+/]*=*$/.test(String(value.base64 ?? "")) && isListOf(value.pictures, isPicture);
}

function isExchange(value: unknown): value is Exchange {
  if (!isRecord(value)) return false;
  const { method, path, request, status = 200, headers = {}, body } = value;
  return typeof method === "string" && typeof path === "string" && isText(request) &&
    /^[2-5]\d\d$/.test(JSON.stringify(status)) && isListOf(body, isContent) && isRecord(headers) &&
    Object.entries(headers).every(([name, text]) =>
      typeof text === "string" && /^[\w-]+:[ -~]*$/.test(`${name}:${text}`)
    );
}

export interface Recording {
  readonly header: TraceHeader;
  readonly exchanges: readonly Exchange[];
}

/** `name` is what messages call the file. */
export function parseTrace(bytes: Uint8Array, name: string): Recording {
  let header: TraceHeader | undefined;
  const exchanges: Exchange[] = [];
  for (const [index, line] of splitLines(decodeText(bytes)).entries()) {
    if (line.trim() === "") continue;
    const refuse = (problem: string) => new InputError(`${name}, line ${index + 1}: ${problem}`);
    let value: unknown;
    try {
      value = JSON.parse(line);
    } catch {
      throw refuse(header ? "it is not JSON" : "this is not a trace; --trace records one");
    }
    if (header && isExchange(value)) exchanges.push(value);
    else if (!isRecord(value) || !("platenTrace" in value)) {
      throw refuse(header ? "it is not an exchange" : "this is not a trace; --trace records one");
    } else if (value.platenTrace !== TRACE_VERSION) {
      throw refuse(
        `the trace is of version ${value.platenTrace}, and this platen reads version ${TRACE_VERSION}`,
      );
    } else if (
      (value.protocol === "escl" || value.protocol === "wsd") && typeof value.path === "string"
    ) {
      // An address that gave no answer is of no interest beside the one that did.
      if (exchanges.every(({ status }) => status === undefined)) exchanges.length = 0;
      header = { platenTrace: TRACE_VERSION, protocol: value.protocol, path: value.path };
    } else throw refuse("the header names no protocol and path");
  }
  if (!header || exchanges.length === 0) throw new InputError(`${name}: the trace is empty`);
  return { header, exchanges };
}
