/**
 * The HTTP side of a served scanner. It is built on node:http because `Deno.serve` cannot drop a
 * connection, which real scanners do.
 */

import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { causeOf, UsageError } from "../../../base/errors.ts";
import { ByteBuffer } from "../../../image/codecs/encoder.ts";
import { ScanError } from "../../../scan/status.ts";
import { within } from "../../../scan/waiting.ts";
import { hostOf } from "../address.ts";

export interface ListenOptions {
  /** 127.0.0.1 by default. */
  readonly hostname?: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** Aborting cancels the job in hand and stops the server. */
  readonly signal: AbortSignal;
  /** How long a client may leave its job or its request unfinished. A minute by default. */
  readonly idleMs?: number;
}

export interface Server {
  readonly port: number;
  /** What clients are given, such as `http://127.0.0.1:8080/eSCL`. */
  readonly url: string;
  /** Resolves once the server has stopped and the device is released. */
  readonly finished: Promise<void>;
}

export interface Question {
  readonly method: string;
  /** With the host that the client named. */
  readonly url: URL;
  readonly body: Uint8Array;
}

export interface Answer {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  /** The connection is dropped before the body is complete. */
  readonly breaksOff?: boolean;
}

/** "drop" ends the connection with no reply. */
export type Handler = (question: Question) => Promise<Answer | "drop">;

export const DEFAULT_IDLE_MS = 60_000;
const MAX_REQUEST_BYTES = 64 * 1024;

export function plain(status: number, message: string): Answer {
  const headers = { "Content-Type": "text/plain", ...status === 503 && { "Retry-After": "1" } };
  return { status, headers, body: new TextEncoder().encode(`${message}\n`) };
}

export function file(body: Uint8Array, type: string, status = 200): Answer {
  return { status, headers: { "Content-Type": type, "Cache-Control": "no-store" }, body };
}

/** Undefined if it is too long. It is still read to its end, so that the client hears the refusal. */
async function bodyOf(request: IncomingMessage): Promise<Uint8Array | undefined> {
  let body: ByteBuffer | undefined = new ByteBuffer();
  for await (const piece of request) {
    body = body && body.length + piece.length <= MAX_REQUEST_BYTES ? body.append(piece) : undefined;
  }
  return body?.take();
}

async function answerTo(request: IncomingMessage, handle: Handler, idleMs: number) {
  const { method = "", headers: { host = "localhost", origin } } = request;
  const body = await within(idleMs, bodyOf(request)).catch(() => "drop" as const);
  if (body === "drop") return body;
  if (!body) return plain(413, `a request may have ${MAX_REQUEST_BYTES} bytes at most`);
  // Any web page could otherwise make a browser on this machine start a scan.
  if (origin !== undefined) return plain(403, "requests from web pages are refused");
  const url = URL.parse(request.url ?? "", `http://${host}`);
  return url ? await handle({ method, url, body }) : plain(400, "the URL makes no sense");
}

function send(answer: Answer | "drop", response: ServerResponse): void {
  if (answer === "drop") return void response.socket?.destroy();
  const { status, headers, body = new Uint8Array(0), breaksOff } = answer;
  response.writeHead(status, { ...headers, "Content-Length": body.length + (breaksOff ? 1 : 0) });
  if (breaksOff) response.write(body, () => response.socket?.destroy());
  else response.end(body);
}

/** Resolves once the server is listening. `handle` must not fail. `path` ends the server's URL. */
export async function listen(
  handle: Handler,
  path: string,
  options: ListenOptions,
): Promise<Server> {
  const { hostname = "127.0.0.1", signal, idleMs = DEFAULT_IDLE_MS } = options;
  const server = createServer(async (request, response) =>
    send(await answerTo(request, handle, idleMs), response)
  );
  await new Promise<void>((resolve, reject) => {
    server.on("error", reject).listen(options.port, hostname, resolve);
  }).catch((cause) => {
    const problem = causeOf(cause).replace(/^listen \w+: | \S+:\d+$/g, "");
    throw new UsageError(`cannot listen on ${hostname} port ${options.port}: ${problem}`, {
      cause,
    });
  });
  const { port } = server.address() as AddressInfo, stopped = Promise.withResolvers<void>();
  const stop = () => {
    server.close(() => stopped.resolve());
    server.closeAllConnections();
  };
  if (signal.aborted) {
    stop();
    throw new ScanError("cancelled");
  }
  signal.addEventListener("abort", stop, { once: true });
  return { port, url: `http://${hostOf({ hostname })}:${port}${path}`, finished: stopped.promise };
}
