/** Keeps the code that records a trace from being loaded when none is wanted. */

import type { BackendContext } from "../backend.ts";
import type { TraceHeader } from "../trace/format.ts";
import type { Transport } from "./http.ts";

/** The transport, recording its exchanges if the context has a trace. */
export async function traced(
  transport: Transport,
  protocol: TraceHeader["protocol"],
  path: string,
  { trace }: BackendContext,
): Promise<Transport> {
  if (!trace) return transport;
  return (await import("../trace/recorder.ts")).record(transport, { protocol, path }, trace);
}
