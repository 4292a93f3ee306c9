/** A job in WS-Scan: CreateScanJob, then RetrieveImage until a fault says that there is no more. */

import { ScanError } from "../../scan/status.ts";
import type { Ticket } from "../driverless/capabilities.ts";
import { type Attempt, Job, MAX_DOCUMENT_BYTES } from "../driverless/job.ts";
import { type Tag, text } from "../driverless/xml.ts";
import type { WsdCapabilities } from "./capabilities.ts";
import type { Scanner } from "./scanner.ts";
import { isEndOfStack, type JobStatus, judge, parseJobStatus } from "./status.ts";
import { ticketTag } from "./ticket.ts";

const WHOLE_STACK = 0;
/** The Ricoh Aficio MP 201 refuses a job for the whole stack, and takes one for this many images. */
const LARGE_STACK = 100;

export class WsdJob extends Job {
  #images: number;
  #id?: string;
  #token?: string;

  constructor(
    private readonly scanner: Scanner,
    private readonly ticket: Ticket,
    private readonly capabilities: WsdCapabilities,
  ) {
    super(scanner, ticket.source !== "platen");
    this.#images = this.fromFeeder ? WHOLE_STACK : 1;
  }

  protected async create(signal: AbortSignal): Promise<Attempt<undefined>> {
    const { scanner, fromFeeder } = this;
    const ticket = ticketTag(this.ticket, this.capabilities, this.#images);
    const outcome = await scanner.call("CreateScanJob", [ticket], signal), { fault } = outcome;
    if (fault) {
      const verdict = judge({
        fault,
        fromFeeder,
        pagesDone: 0,
        scanner: await scanner.status(this.signal),
      });
      const isUnexplained = !verdict.retry && verdict.error.status === "io-error";
      if (!isUnexplained || this.#images !== WHOLE_STACK) return verdict;
      this.#images = LARGE_STACK;
      return await this.create(signal);
    }
    [this.#id, this.#token] = ["JobId", "JobToken"].map((name) => text(outcome.content, name));
    if (!this.#id) throw new ScanError("io-error", "the scanner gave the job no JobId");
    return { result: undefined };
  }

  protected async fetch(): Promise<Attempt<Uint8Array>> {
    const { scanner, signal, fromFeeder, pagesDone, onProgress } = this;
    const request: Tag[] = [
      ["DocumentDescription", [["DocumentName", `page ${pagesDone + 1}`]]],
      ["JobId", this.#id],
      ["JobToken", this.#token ?? ""],
    ];
    const more = { maxBytes: MAX_DOCUMENT_BYTES, onProgress };
    const outcome = await scanner.call("RetrieveImage", request, signal, more), { fault } = outcome;
    if (!fault) {
      if (outcome.attachment) return { result: outcome.attachment };
      throw new ScanError("io-error", "the scanner answered RetrieveImage with no picture");
    }
    const job = isEndOfStack(fault) ? await this.#status() : undefined;
    const verdict = judge({
      fault,
      fromFeeder,
      pagesDone,
      job,
      scanner: await scanner.status(signal),
    });
    if (
      verdict.error.status === "no-docs" && this.#images === LARGE_STACK && pagesDone >= LARGE_STACK
    ) {
      const problem = `the scanner stops after ${LARGE_STACK} pages, and more may be in the feeder`;
      return { retry: false, error: new ScanError("io-error", problem) };
    }
    return this.counted(verdict, job?.scansCompleted);
  }

  protected async isScannerWorking(): Promise<boolean> {
    return (await this.scanner.status(this.signal)).state === "Processing";
  }

  protected async release(signal: AbortSignal): Promise<void> {
    if (this.#id && !this.isDelivered) {
      await this.scanner.call("CancelJob", [["JobId", this.#id]], signal);
    }
  }

  /** Tells the end of a stack from a job that was stopped. Not every scanner answers this. */
  async #status(): Promise<JobStatus> {
    const request: Tag[] = [["JobId", this.#id], ["RequestedElements", [[
      "Name",
      "wscn:JobStatus",
    ]]]];
    try {
      const outcome = await this.scanner.call("GetJobElements", request, this.signal);
      return parseJobStatus(outcome.fault ? undefined : outcome.content);
    } catch (error) {
      if (!(error instanceof ScanError) || this.signal.aborted) throw error;
      return {};
    }
  }
}
