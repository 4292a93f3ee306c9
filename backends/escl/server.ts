/** Offers one device as an eSCL scanner over HTTP. It is not announced by DNS-SD. */

import { causeOf, PlatenError, UsageError } from "../../base/errors.ts";
import { ByteBuffer } from "../../image/codecs/encoder.ts";
import type { Device, DeviceInfo } from "../../scan/device.ts";
import { hasStatus, statusText } from "../../scan/status.ts";
import { ScanError } from "../../scan/status.ts";
import { within } from "../../scan/waiting.ts";
import { capabilitiesDocument, JOBS_PATH, statusDocument } from "./server/documents.ts";
import { Job } from "../driverless/server/job.ts";
import { acceptOrder, type Offer, offersOf, type Order } from "../driverless/server/offer.ts";
import { parseTicket } from "./ticket.ts";

export interface EsclServerOptions {
  /** Called once at the start, to learn what the device can do, and then once for each job. */
  openDevice(): Promise<Device>;
  readonly info: Pick<DeviceInfo, "vendor" | "model">;
  /** 127.0.0.1 by default. */
  readonly hostname?: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** Aborting cancels the job in hand and stops the server. */
  readonly signal: AbortSignal;
  /** How long a client may leave its job or its request unfinished. A minute by default. */
  readonly idleMs?: number;
  /** Told why a job failed. The client only learns the kind of failure. */
  onWarning?(message: string): void;
}

export interface EsclServer {
  readonly port: number;
  /** What clients are given, such as `http://127.0.0.1:8080/eSCL`. */
  readonly url: string;
  /** Resolves once the server has stopped and the device is released. */
  readonly finished: Promise<void>;
}

const MAX_TICKET_BYTES = 64 * 1024;
const DEFAULT_IDLE_MS = 60_000;
const REMEMBERED_JOBS = 8;
const JOB_ROUTE = new RegExp(`^${JOBS_PATH}/([^/]+)/*(NextDocument)?$`);

function plain(status: number, message: string): Response {
  const headers: HeadersInit = status === 503 ? { "Retry-After": "1" } : {};
  return new Response(`${message}\n`, { status, headers });
}

function file(bytes: Uint8Array<ArrayBuffer>, type: string): Response {
  return new Response(bytes, { headers: { "Content-Type": type, "Cache-Control": "no-store" } });
}

async function ticketOf({ body }: Request): Promise<Uint8Array | undefined> {
  const ticket = new ByteBuffer();
  for await (const piece of body ?? []) {
    if (ticket.length + piece.length > MAX_TICKET_BYTES) return undefined;
    ticket.append(piece);
  }
  return ticket.take();
}

class Scanner {
  /** The newest first. Only that one can be running. */
  #jobs: Job[] = [];
  readonly #idleMs: number;

  constructor(private readonly offers: Offer[], private readonly options: EsclServerOptions) {
    this.#idleMs = options.idleMs ?? DEFAULT_IDLE_MS;
  }

  async answer(request: Request): Promise<Response> {
    // Any web page could otherwise make a browser on this machine start a scan.
    if (request.headers.has("Origin")) return plain(403, "requests from web pages are refused");
    const path = URL.parse(request.url)?.pathname ?? "", route = `${request.method} ${path}`;
    if (route === "GET /eSCL/ScannerCapabilities") {
      return file(capabilitiesDocument(this.options.info, this.offers), "text/xml");
    }
    if (route === "GET /eSCL/ScannerStatus") {
      const hasFeeder = this.offers.some(({ kind }) => kind !== "platen");
      return file(statusDocument(this.#jobs, hasFeeder), "text/xml");
    }
    if (route === `POST ${JOBS_PATH}`) return await this.#createJob(request);
    const [, id, next] = JOB_ROUTE.exec(path) ?? [];
    const job = this.#jobs.find((job) => job.id === id);
    if (job && next && request.method === "GET") return await this.#nextDocument(job);
    if (!job || next || request.method !== "DELETE") return plain(404, "not found");
    await job.end("Canceled");
    job.stop = undefined;
    return new Response();
  }

  /** The answer to a failure of the device, whose message may name files on this machine. */
  failure(error: unknown): Response {
    this.options.onWarning?.(error instanceof PlatenError ? error.message : String(error));
    const status = error instanceof ScanError ? error.status : "io-error";
    return plain(status === "busy" ? 503 : 500, statusText(status));
  }

  async stop(): Promise<void> {
    await this.#jobs.at(0)?.end("Canceled");
  }

  async #createJob(request: Request): Promise<Response> {
    let order: Order;
    try {
      const ticket = await within(this.#idleMs, ticketOf(request));
      if (!ticket) return plain(413, `ScanSettings may have ${MAX_TICKET_BYTES} bytes at most`);
      order = acceptOrder(this.offers, parseTicket(ticket));
    } catch (error) {
      return plain(hasStatus(error, "invalid") ? 409 : 400, causeOf(error));
    }
    const previous = this.#jobs.at(0);
    if (previous?.state === "Processing" || this.options.signal.aborted) {
      return plain(503, "another job is running");
    }
    const job = new Job(order, this.#idleMs);
    this.#jobs = [job, ...this.#jobs].slice(0, REMEMBERED_JOBS);
    await job.start(async () => {
      await previous?.end("Completed");
      return await this.options.openDevice();
    });
    const location = new URL(`${JOBS_PATH}/${job.id}`, request.url).href;
    return new Response(null, { status: 201, headers: { Location: location } });
  }

  async #nextDocument(job: Job): Promise<Response> {
    if (job.isScanning) return plain(503, "a page is being scanned");
    const document = await job.nextDocument();
    return document ? file(document, job.order.format) : plain(404, "no more documents");
  }
}

/** Resolves once the server is listening. */
export async function serveEscl(options: EsclServerOptions): Promise<EsclServer> {
  const { hostname = "127.0.0.1", port, signal } = options;
  const device = await options.openDevice();
  const scanner = new Scanner(await offersOf(device).finally(() => device.close()), options);
  if (signal.aborted) throw new ScanError("cancelled");
  let server: Deno.HttpServer<Deno.NetAddr>;
  try {
    server = Deno.serve(
      { hostname, port, signal, onListen() {}, onError: (error) => scanner.failure(error) },
      (request) => scanner.answer(request),
    );
  } catch (cause) {
    throw new UsageError(`cannot listen on ${hostname} port ${port}: ${causeOf(cause)}`, { cause });
  }
  signal.addEventListener("abort", () => scanner.stop(), { once: true });
  const host = hostname.includes(":") ? `[${hostname}]` : hostname;
  return {
    port: server.addr.port,
    url: `http://${host}:${server.addr.port}/eSCL`,
    finished: server.finished.then(() => scanner.stop()),
  };
}
