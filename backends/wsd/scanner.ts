/** The requests of WS-Scan to one scan service. */

import { ScanError } from "../../scan/status.ts";
import { printable } from "../discovery/names.ts";
import type { Ticket } from "../driverless/capabilities.ts";
import { Client, type ClientOptions, MAX_XML_BYTES } from "../driverless/client.ts";
import type { Protocol } from "../driverless/device.ts";
import type { HttpReply, HttpRequest, Transport } from "../driverless/http.ts";
import { boundaryOf, splitParts } from "../driverless/multipart.ts";
import { each, type Tag, type XmlElement } from "../driverless/xml.ts";
import { parseCapabilities, type WsdCapabilities } from "./capabilities.ts";
import { WsdJob } from "./job.ts";
import {
  ANONYMOUS,
  NAMESPACES,
  readEnvelope,
  REQUEST_HEADERS,
  scanTags,
  writeEnvelope,
} from "./soap.ts";
import { type Fault, faultError, parseStatus, type ScannerStatus } from "./status.ts";

export interface ScannerOptions extends ClientOptions {
  /** The service's URL, with no IPv6 zone. */
  readonly url: URL;
}

export type Outcome =
  | { readonly fault: Fault }
  | { readonly fault?: undefined; readonly content?: XmlElement; readonly attachment?: Uint8Array };

async function outcomeOf(
  operation: string,
  { status, headers, body }: HttpReply,
): Promise<Outcome> {
  const bytes = await body, boundary = boundaryOf(headers.get("content-type"));
  const parts = boundary ? splitParts(bytes, boundary) : [{ bytes }];
  if (status === 200 && parts.length > 1) return { attachment: parts[1].bytes };
  try {
    // The Lexmark MB2236adw and the Xerox WorkCentre 3225 send their faults with HTTP 200.
    const { content, fault } = readEnvelope(parts[0]?.bytes ?? bytes);
    if (!fault && status === 200) return { content };
    const reason = fault?.reason && printable(fault.reason);
    return { fault: { operation, httpStatus: status, code: fault?.code, reason } };
  } catch (error) {
    if (!(error instanceof ScanError) || status === 200) throw error;
    return { fault: { operation, httpStatus: status } };
  }
}

export class Scanner extends Client implements Protocol {
  readonly #url: URL;
  #capabilities?: WsdCapabilities;

  constructor(transport: Transport, options: ScannerOptions) {
    super(transport, options);
    this.#url = options.url;
  }

  async identify(signal: AbortSignal): Promise<WsdCapabilities> {
    const outcome = await this.#elements("ScannerConfiguration", signal);
    if (outcome.fault) throw faultError(outcome.fault);
    return this.#capabilities = parseCapabilities(outcome.content);
  }

  newJob(ticket: Ticket): WsdJob {
    return new WsdJob(this, ticket, this.#capabilities!);
  }

  /** Empty if the scanner refuses to give one. It fails if the scanner cannot be reached. */
  async status(signal: AbortSignal): Promise<ScannerStatus> {
    const outcome = await this.#elements("ScannerStatus", signal);
    const status = parseStatus(outcome.fault ? undefined : outcome.content);
    this.options.debug(2, `status ${JSON.stringify(status)}`);
    return status;
  }

  async call(
    operation: string,
    content: readonly Tag[],
    signal: AbortSignal,
    more: Pick<HttpRequest, "maxBytes" | "onProgress"> = {},
  ): Promise<Outcome> {
    const header = {
      action: `${NAMESPACES.wscn}/${operation}`,
      to: this.#url.href,
      replyTo: ANONYMOUS,
    };
    const request: HttpRequest = {
      method: "POST",
      path: this.#url.pathname + this.#url.search,
      headers: REQUEST_HEADERS,
      body: writeEnvelope(header, scanTags([[`${operation}Request`, content]])),
      maxBytes: MAX_XML_BYTES,
      readsErrors: true,
      ...more,
    };
    const reply = operation.startsWith("Get")
      ? this.ask(request, signal)
      : this.send(request, signal);
    const outcome = await outcomeOf(operation, await reply);
    this.options.debug(
      2,
      `${operation}: ${outcome.fault ? outcome.fault.code ?? "refused" : "done"}`,
    );
    return outcome;
  }

  #elements(name: string, signal: AbortSignal): Promise<Outcome> {
    return this.call(
      "GetScannerElements",
      [["RequestedElements", each("Name", [`wscn:${name}`])]],
      signal,
    );
  }
}
