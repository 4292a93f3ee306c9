/** Requests to one scanner, over any transport: redirects, and connections that are dropped. */

import { ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";
import { pathOfLocation } from "./address.ts";
import { ConnectionLost, type HttpReply, type HttpRequest, type Transport } from "./http.ts";

export interface ClientOptions {
  readonly timeoutMs: number;
  /** The wait before a request is tried again. A second by default. */
  readonly retryMs?: number;
  debug(level: number, message: string): void;
  /** Tells the user of something that leaves the scan good. */
  warn?(message: string): void;
}

export const MAX_XML_BYTES = 1 << 20;
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
/** For a question that changes nothing. One about a job is tried for as long as the timeout. */
const RECONNECTIONS = 2;

export class Client {
  readonly retryMs: number;

  constructor(protected transport: Transport, readonly options: ClientOptions) {
    this.retryMs = options.retryMs ?? 1000;
  }

  /** Follows redirects, and stays on the port and scheme that they lead to. */
  async send(request: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const headers = { ...this.headersFor(request), ...request.headers };
      const reply = await this.transport.send({ ...request, headers }, signal);
      this.options.debug(2, `${request.method} ${request.path}: ${reply.status}`);
      const location = reply.headers.get("location");
      if (!location || !REDIRECTS.includes(reply.status)) return reply;
      const url = /^https?:/i.test(location) && URL.parse(location);
      if (url) this.transport = this.transport.redirected?.(url) ?? this.transport;
      request = { ...request, path: pathOfLocation(location, request.path) };
    }
    throw new ScanError("io-error", `the scanner redirects more than ${MAX_REDIRECTS} times`);
  }

  /** Sends a request that changes nothing, again if the connection is dropped. */
  async ask(request: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    for (let tries = 0;; tries++) {
      try {
        return await this.send(request, signal);
      } catch (error) {
        if (!(error instanceof ConnectionLost) || tries === RECONNECTIONS) throw error;
        await pause(this.retryMs, signal);
      }
    }
  }

  close(): Promise<void> {
    return this.transport.close();
  }

  /** The headers that this scanner needs beyond the usual ones. */
  protected headersFor(_request: HttpRequest): Record<string, string> {
    return {};
  }
}
