/**
 * What platen and its libsane process say to each other over pipes. A message is two lengths, a
 * JSON text and a payload of image bytes. Each request gets one reply, in order.
 */

import type { Control } from "../../ffi/libsane_types.ts";
import type { Credentials } from "../backend.ts";

/** The hidden subcommand that runs the other side. */
export const BRIDGE_COMMAND = "libsane-bridge";

export type Request =
  | { readonly call: "init" | "devices" | "descriptors" | "parameters" }
  | { readonly call: "start" | "read" | "cancel" | "exit" }
  | { readonly call: "open"; readonly name: string }
  | { readonly call: "control"; readonly control: Control };

export type ToBridge = Request | { readonly credentials: Credentials };

export interface Reply {
  /** Of a read, this applies after the payload. */
  readonly status: number;
  readonly result?: unknown;
  /** Why the library could not be loaded. */
  readonly unavailable?: string;
}

export type FromBridge = Reply | { readonly challenge: string };

export const HEADER_BYTES = 8;

/** A message up to its payload. */
export function pack(message: ToBridge | FromBridge, payloadBytes = 0): Uint8Array<ArrayBuffer> {
  const json = new TextEncoder().encode(JSON.stringify(message));
  const bytes = new Uint8Array(HEADER_BYTES + json.length);
  new Uint32Array(bytes.buffer, 0, 2).set([json.length, payloadBytes]);
  bytes.set(json, HEADER_BYTES);
  return bytes;
}

export function lengthsIn(header: Uint8Array): { json: number; payload: number } {
  const [json, payload] = new Uint32Array(header.slice().buffer);
  return { json, payload };
}

export function unpack<T extends ToBridge | FromBridge>(json: Uint8Array): T {
  return JSON.parse(new TextDecoder().decode(json));
}
