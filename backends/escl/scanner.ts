/** The requests of eSCL to one scanner, over any transport. */

import { ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";
import type { Ticket } from "../driverless/capabilities.ts";
import { Client, type ClientOptions, MAX_XML_BYTES } from "../driverless/client.ts";
import type { Protocol } from "../driverless/device.ts";
import type { HttpReply, HttpRequest, Transport } from "../driverless/http.ts";
import { type EsclCapabilities, parseCapabilities } from "./capabilities.ts";
import { EsclJob } from "./job.ts";
import { type Quirks, quirksOf } from "./quirks.ts";
import { httpError, parseStatus, type ScannerStatus } from "./status.ts";
import { writeTicket } from "./ticket.ts";

export interface ScannerOptions extends ClientOptions {
  readonly basePath: string;
  /** Quirks that the configuration adds to the model's. */
  readonly quirks?: Quirks;
}

const WAKE_UP_RETRIES = 20;

export class Scanner extends Client implements Protocol {
  readonly basePath: string;
  quirks: Quirks;
  #capabilities?: EsclCapabilities;

  constructor(transport: Transport, options: ScannerOptions) {
    super(transport, options);
    this.basePath = options.basePath;
    this.quirks = options.quirks ?? {};
  }

  /** This also settles the quirks. */
  async identify(signal: AbortSignal): Promise<EsclCapabilities> {
    const ask = () => this.#get("ScannerCapabilities", signal);
    let reply = await ask();
    for (let retries = 0; reply.status === 503 && retries < WAKE_UP_RETRIES; retries++) {
      await pause(this.retryMs, signal);
      reply = await ask();
    }
    if (reply.status !== 200) throw httpError(`${this.basePath}/ScannerCapabilities`, reply.status);
    const capabilities = this.#capabilities = parseCapabilities(await reply.body);
    const server = reply.headers.get("server") ?? "";
    this.quirks = { ...quirksOf({ ...capabilities, server }), ...this.quirks };
    const found = { model: capabilities.model, ...this.quirks };
    this.options.debug(1, `identified ${JSON.stringify(found)}`);
    return { ...capabilities, maxDpi: this.quirks.maxDpi };
  }

  newJob(ticket: Ticket): EsclJob {
    const { usesFormatExt } = this.#capabilities!.sources.find(({ kind }) =>
      kind === ticket.source
    )!;
    return new EsclJob(this, writeTicket(ticket, usesFormatExt), ticket.source !== "platen");
  }

  /** This does not fail, since it is only ever asked for to explain something else. */
  async status(signal: AbortSignal): Promise<ScannerStatus> {
    let status: ScannerStatus = { jobs: [], isUnreachable: true };
    try {
      const reply = await this.#get("ScannerStatus", signal), body = await reply.body;
      if (reply.status !== 503) status = { jobs: [] };
      if (reply.status === 200) status = parseStatus(body);
    } catch (error) {
      if (!(error instanceof ScanError) || signal.aborted) throw error;
    }
    this.options.debug(2, `status ${JSON.stringify(status)}`);
    return status;
  }

  protected override headersFor({ method }: HttpRequest): Record<string, string> {
    if (this.quirks.localhostOnPost && method === "POST") return { Host: "localhost" };
    return this.quirks.portInHost ? { Host: `${this.transport.host}:${this.transport.port}` } : {};
  }

  #get(name: string, signal: AbortSignal): Promise<HttpReply> {
    const path = `${this.basePath}/${name}`;
    return this.ask({ method: "GET", path, maxBytes: MAX_XML_BYTES }, signal);
  }
}
