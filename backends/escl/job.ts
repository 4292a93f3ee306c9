/** One job on a scanner: a page from the flatbed, or the feeder's whole stack. */

import { ScanError } from "../../scan/status.ts";
import { pause, unlessAborted } from "../../scan/waiting.ts";
import { pathOfLocation } from "../driverless/address.ts";
import type { HttpReply } from "../driverless/http.ts";
import type { Scanner } from "./scanner.ts";
import { feederFault, judge, type Refusal } from "./status.ts";

/** The HP LaserJet MFP M28w needs this many for a page at high resolution. */
const RETRIES = { ScanJobs: 10, NextDocument: 30 } as const;
const SUCCESS = { ScanJobs: 201, NextDocument: 200 } as const;

const MAX_DOCUMENT_BYTES = 1 << 30;
/** The most that ending a job may take. */
const TIDY_MS = 5000;

export class Job {
  /** When bytes of a document last arrived. */
  progressAt?: number;
  readonly #stopped = new AbortController();
  /** Aborts a while after `#stopped`, for the requests that should run to their end. */
  readonly #abandoned = new AbortController();
  #posting?: Promise<HttpReply>;
  #path?: string;
  /** The scanner has nothing more to give. */
  #isDelivered = false;
  #nextSheetAt = 0;
  #ended?: Promise<void>;

  constructor(private readonly scanner: Scanner, readonly fromFeeder: boolean) {}

  /** Aborts when the job is ended. */
  get signal(): AbortSignal {
    return this.#stopped.signal;
  }

  async submit(ticket: Uint8Array): Promise<void> {
    const { scanner, signal } = this;
    if (this.fromFeeder && scanner.quirks.checkFeederFirst) {
      const fault = feederFault(await scanner.status(signal));
      if (fault) throw fault;
    }
    scanner.options.debug(3, new TextDecoder().decode(ticket));
    // A POST that was broken off could leave a job that we cannot name, and so cannot delete.
    await this.#persist(
      "ScanJobs",
      () => unlessAborted(this.#posting = this.#post(ticket), signal),
    );
    if (!this.#path) throw new ScanError("io-error", "the scanner gave the job no Location");
  }

  /** Resolves when the next file begins to arrive. Fails as "no-docs" after the last sheet. */
  async nextDocument(): Promise<{ readonly bytes: Promise<Uint8Array> }> {
    await pause(Math.max(0, this.#nextSheetAt - performance.now()), this.signal);
    const askedAt = performance.now();
    const { body } = await this.#persist("NextDocument", () => this.#fetch(this.signal));
    body.then(() => {
      const now = performance.now(), longest = this.scanner.quirks.pauseBetweenPagesMs ?? 0;
      this.#nextSheetAt = now + Math.min(longest, (now - askedAt) / 2);
      this.#isDelivered = !this.fromFeeder;
    }, () => {});
    return { bytes: body };
  }

  /** Cancels the job or tidies up after it. Pending calls fail as "cancelled"; this never fails. */
  end(): Promise<void> {
    return this.#ended ??= this.#tidy();
  }

  async #tidy(): Promise<void> {
    const { scanner } = this, { signal } = this.#abandoned;
    this.#stopped.abort();
    const limitMs = Math.min(TIDY_MS, scanner.options.timeoutMs / 2);
    const timer = setTimeout(() => this.#abandoned.abort(), limitMs);
    const log = (error: Error) => scanner.options.debug(1, `ending the job: ${error.message}`);
    await this.#posting?.catch(log);
    const path = this.#path;
    // A scanner may count a job as complete only once it has said that there is no more.
    if (this.#isDelivered && !this.fromFeeder) await this.#fetch(signal).catch(log);
    if (path && !(this.#isDelivered && scanner.quirks.keepFinishedJobs)) {
      await scanner.send({ method: "DELETE", path }, signal).catch(log);
    }
    clearTimeout(timer);
    this.#abandoned.abort();
  }

  async #post(body: Uint8Array): Promise<HttpReply> {
    const path = `${this.scanner.options.basePath}/ScanJobs`;
    const request = {
      method: "POST",
      path,
      headers: { "Content-Type": "text/xml" },
      body,
    } as const;
    const reply = await this.scanner.send(request, this.#abandoned.signal);
    const location = reply.status === SUCCESS.ScanJobs && reply.headers.get("location");
    if (location) this.#path = pathOfLocation(location, path).replace(/\/+$/, "");
    return reply;
  }

  #fetch(signal: AbortSignal): Promise<HttpReply> {
    const path = `${this.#path}/NextDocument`;
    const onProgress = () => this.progressAt = performance.now();
    return this.scanner.send(
      { method: "GET", path, maxBytes: MAX_DOCUMENT_BYTES, onProgress },
      signal,
    );
  }

  async #persist(request: Refusal["request"], send: () => Promise<HttpReply>): Promise<HttpReply> {
    const { fromFeeder, signal } = this;
    for (let retries = 0;; retries++) {
      if (signal.aborted) throw new ScanError("cancelled");
      const reply = await send(), code = reply.status;
      if (code === SUCCESS[request]) return reply;
      const scanner = await this.scanner.status(signal);
      const { retry, error } = judge({ request, code, fromFeeder, scanner }, this.scanner.quirks);
      if (!retry || retries === RETRIES[request]) {
        this.#isDelivered = error.status === "no-docs";
        throw error;
      }
      await pause(this.scanner.retryMs, signal);
    }
  }
}
