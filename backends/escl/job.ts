/** A job in eSCL: ScanJobs, NextDocument until the scanner says that it is over, and DELETE. */

import { ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";
import { pathOfLocation } from "../driverless/address.ts";
import type { HttpReply } from "../driverless/http.ts";
import { type Attempt, Job, MAX_DOCUMENT_BYTES } from "../driverless/job.ts";
import type { Scanner } from "./scanner.ts";
import { feederFault, findJob, isWorking, judgeDocument, judgeOrder } from "./status.ts";

export class EsclJob extends Job {
  #path?: string;
  #nextSheetAt = 0;
  /** The scanner called the job complete before the latest request. */
  #wasComplete = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly ticket: Uint8Array,
    fromFeeder: boolean,
  ) {
    super(scanner, fromFeeder);
  }

  protected async create(signal: AbortSignal): Promise<Attempt<undefined>> {
    const { scanner, fromFeeder, ticket: body } = this, path = `${scanner.basePath}/ScanJobs`;
    if (fromFeeder && scanner.quirks.checkFeederFirst) {
      const status = await scanner.status(this.signal);
      if (feederFault(status)) return judgeOrder({ code: 409, fromFeeder, scanner: status });
    }
    scanner.options.debug(3, new TextDecoder().decode(body));
    const request = {
      method: "POST",
      path,
      headers: { "Content-Type": "text/xml" },
      body,
    } as const;
    const { status: code, headers } = await scanner.send(request, signal);
    if (code !== 201) {
      return judgeOrder({ code, fromFeeder, scanner: await scanner.status(this.signal) });
    }
    const location = headers.get("location");
    if (!location) throw new ScanError("io-error", "the scanner gave the job no Location");
    this.#path = pathOfLocation(location, path).replace(/\/+$/, "");
    return { result: undefined };
  }

  protected async fetch(): Promise<Attempt<Uint8Array>> {
    const { scanner, signal, fromFeeder } = this;
    await pause(Math.max(0, this.#nextSheetAt - performance.now()), signal);
    const askedAt = performance.now(), { status: code, body } = await this.#nextDocument(signal);
    if (code === 200) {
      const result = await body, now = performance.now();
      const longest = scanner.quirks.pauseBetweenPagesMs ?? 0;
      this.#nextSheetAt = now + Math.min(longest, (now - askedAt) / 2);
      this.#wasComplete = false;
      return { result };
    }
    const status = await scanner.status(signal), job = findJob(status, this.#path!);
    const progress = { job, pagesDone: this.pagesDone, wasComplete: this.#wasComplete };
    this.#wasComplete = job?.state === "Completed";
    const verdict = judgeDocument({ code, fromFeeder, scanner: status }, progress, scanner.quirks);
    return this.counted(verdict, job?.imagesCompleted);
  }

  protected async isScannerWorking(): Promise<boolean> {
    const status = await this.scanner.status(this.signal);
    return isWorking(status) || status.isUnreachable === true;
  }

  protected async release(signal: AbortSignal): Promise<void> {
    const { scanner } = this, path = this.#path;
    if (!path) return;
    // A scanner may count a job as complete only once it has said that there is no more.
    if (this.isDelivered && !this.fromFeeder) await this.#nextDocument(signal).catch(() => {});
    if (this.isDelivered && scanner.quirks.keepFinishedJobs) return;
    await scanner.send({ method: "DELETE", path }, signal);
  }

  #nextDocument(signal: AbortSignal): Promise<HttpReply> {
    const path = `${this.#path}/NextDocument`, { onProgress } = this;
    return this.scanner.send(
      { method: "GET", path, maxBytes: MAX_DOCUMENT_BYTES, onProgress },
      signal,
    );
  }
}
