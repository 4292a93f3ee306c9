/** The requests of eSCL to one scanner, over any transport. */

import { ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";
import { pathOfLocation } from "../driverless/address.ts";
import { type Capabilities, parseCapabilities } from "./capabilities.ts";
import type { HttpReply, HttpRequest, Transport } from "../driverless/http.ts";
import { type Quirks, quirksOf } from "./quirks.ts";
import { httpError, parseStatus, type ScannerStatus } from "./status.ts";

export interface ScannerOptions {
  readonly basePath: string;
  readonly timeoutMs: number;
  /** The wait before a request is tried again. A second by default. */
  readonly retryMs?: number;
  /** Quirks that the configuration adds to the model's. */
  readonly quirks?: Quirks;
  debug(level: number, message: string): void;
}

export const MAX_XML_BYTES = 1 << 20;
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const WAKE_UP_RETRIES = 20;

export class Scanner {
  readonly retryMs: number;
  quirks: Quirks = {};

  constructor(private transport: Transport, readonly options: ScannerOptions) {
    this.retryMs = options.retryMs ?? 1000;
  }

  /** The first request, which also settles the quirks. */
  async identify(signal: AbortSignal): Promise<Capabilities> {
    const path = `${this.options.basePath}/ScannerCapabilities`;
    const ask = () => this.send({ method: "GET", path, maxBytes: MAX_XML_BYTES }, signal);
    let reply = await ask();
    for (let retries = 0; reply.status === 503 && retries < WAKE_UP_RETRIES; retries++) {
      await pause(this.retryMs, signal);
      reply = await ask();
    }
    if (reply.status !== 200) throw httpError(path, reply.status);
    const capabilities = parseCapabilities(await reply.body);
    const server = reply.headers.get("server") ?? "";
    this.quirks = { ...quirksOf({ ...capabilities, server }), ...this.options.quirks };
    const found = { model: capabilities.model, ...this.quirks };
    this.options.debug(1, `identified ${JSON.stringify(found)}`);
    return capabilities;
  }

  /** Empty if the scanner gives none: it is only ever asked for to explain something else. */
  async status(signal: AbortSignal): Promise<ScannerStatus> {
    const path = `${this.options.basePath}/ScannerStatus`;
    try {
      const reply = await this.send({ method: "GET", path, maxBytes: MAX_XML_BYTES }, signal);
      const status = reply.status === 200 ? parseStatus(await reply.body) : {};
      this.options.debug(2, `status ${JSON.stringify(status)}`);
      return status;
    } catch (error) {
      if (!(error instanceof ScanError) || signal.aborted) throw error;
      return {};
    }
  }

  /** Follows redirects, and stays on the port and scheme that they lead to. */
  async send(request: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const headers = { ...this.#host(request), ...request.headers };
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

  close(): Promise<void> {
    return this.transport.close();
  }

  #host({ method }: HttpRequest): Record<string, string> {
    if (this.quirks.localhostOnPost && method === "POST") return { Host: "localhost" };
    return this.quirks.portInHost ? { Host: `${this.transport.host}:${this.transport.port}` } : {};
  }
}
