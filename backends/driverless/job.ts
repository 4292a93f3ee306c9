/**
 * One job on a scanner: a page from the flatbed, or the feeder's whole stack. This is the part that
 * is the same in each protocol: asking until the scanner is ready, and tidying up.
 */

import { ScanError } from "../../scan/status.ts";
import { pause, unlessAborted } from "../../scan/waiting.ts";
import type { Client } from "./client.ts";
import { ConnectionLost } from "./http.ts";

export const MAX_DOCUMENT_BYTES = 1 << 30;
/** The most that ending a job may take. */
const TIDY_MS = 5000;

/** What a refusal comes to. */
export interface Verdict {
  readonly retry: boolean;
  /** What to report, now or when the time is up. After the last sheet it is "no-docs". */
  readonly error: ScanError;
}

export type Attempt<T> = { readonly result: T } | Verdict;

export abstract class Job {
  /** When the scanner last showed that it is at work. */
  progressAt?: number;
  /** The pictures that have been taken from it. One file may hold many. */
  pagesDone = 0;
  /** The scanner has nothing more to give. */
  protected isDelivered = false;
  readonly #stopped = new AbortController();
  /** Aborts a while after `#stopped`, for the requests that should run to their end. */
  readonly #abandoned = new AbortController();
  #creating?: Promise<unknown>;
  #wasCutOff = false;
  #ended?: Promise<void>;

  constructor(private readonly client: Client, readonly fromFeeder: boolean) {}

  /** Sends the order, once. The job must be known to `release` when this resolves. */
  protected abstract create(signal: AbortSignal): Promise<Attempt<undefined>>;
  /** Asks for the next file, once. */
  protected abstract fetch(): Promise<Attempt<Uint8Array>>;
  /** Whether the scanner is at work on any job. */
  protected abstract isScannerWorking(): Promise<boolean>;
  /** Cancels the job on the scanner, or tidies up after it. */
  protected abstract release(signal: AbortSignal): Promise<void>;

  /** Aborts when the job is ended. */
  get signal(): AbortSignal {
    return this.#stopped.signal;
  }

  protected readonly onProgress = (): void => void (this.progressAt = performance.now());

  submit(): Promise<undefined> {
    return this.#persist(async () => {
      try {
        // An order that was broken off could leave a job that we cannot name, and so cannot cancel.
        const creating = this.#creating = this.create(this.#abandoned.signal);
        return await unlessAborted(creating, this.signal);
      } catch (error) {
        if (!(error instanceof ConnectionLost)) throw error;
        // If the order got through, waiting for the scanner would let it feed sheets to nobody.
        return { retry: !await this.isScannerWorking(), error };
      }
    });
  }

  /** The next file. Fails as "no-docs" after the last sheet. */
  async nextDocument(): Promise<Uint8Array> {
    const file = await this.#persist(() =>
      this.fetch().catch((error) => {
        if (!(error instanceof ConnectionLost)) throw error;
        this.#wasCutOff = true;
        return { retry: true, error };
      })
    );
    this.isDelivered = !this.fromFeeder;
    return file;
  }

  /** Cancels the job or tidies up after it. Pending calls fail as "cancelled"; this never fails. */
  end(): Promise<void> {
    return this.#ended ??= this.#tidy();
  }

  /**
   * Holds the end of a stack against the number of pictures that the scanner says it made. It may
   * have dropped blank ones on purpose, but after a lost connection the missing one is ours.
   */
  protected counted(verdict: Verdict, scanned = 0): Verdict {
    const isEnd = !verdict.retry && verdict.error.status === "no-docs";
    if (!isEnd || scanned <= this.pagesDone) return verdict;
    const gap = `the scanner counts ${scanned} pages, and sent ${this.pagesDone}`;
    if (this.#wasCutOff) {
      const advice = "the rest went with a lost connection, so check which are missing";
      return { retry: false, error: new ScanError("io-error", `${gap}; ${advice}`) };
    }
    this.client.options.warn?.(gap);
    return verdict;
  }

  async #tidy(): Promise<void> {
    const { debug, timeoutMs } = this.client.options;
    this.#stopped.abort();
    const timer = setTimeout(() => this.#abandoned.abort(), Math.min(TIDY_MS, timeoutMs / 2));
    const log = (error: Error) => debug(1, `ending the job: ${error.message}`);
    await this.#creating?.catch(log);
    await this.release(this.#abandoned.signal).catch(log);
    clearTimeout(timer);
    this.#abandoned.abort();
  }

  /** Goes by the clock, since a sheet may take 40 s, and another user's stack minutes. */
  async #persist<T>(attempt: () => Promise<Attempt<T>>): Promise<T> {
    const { retryMs, options: { timeoutMs } } = this.client, began = performance.now();
    while (true) {
      if (this.signal.aborted) throw new ScanError("cancelled");
      const outcome = await attempt();
      this.onProgress();
      if ("result" in outcome) return outcome.result;
      const { retry, error } = outcome, isEnd = error.status === "no-docs";
      if (retry && performance.now() - began + retryMs < timeoutMs) {
        await pause(retryMs, this.signal);
        continue;
      }
      this.isDelivered = isEnd;
      if (!retry || isEnd) throw error;
      const waited = `gave up after ${timeoutMs / 1000} s; see --timeout`;
      throw new ScanError(error.status, `${error.message} (${waited})`);
    }
  }
}
