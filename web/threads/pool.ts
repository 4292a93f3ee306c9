/** Threads for the work that would hold up the server. They start when they are first needed. */

import { InputError, OutputError, UsageError } from "../../base/errors.ts";
import { HttpError } from "../http/failures.ts";
import type { TASKS } from "./tasks.ts";

type Tasks = typeof TASKS;

export interface Order {
  readonly name: keyof Tasks;
  readonly input: unknown;
}

export type Outcome =
  | { readonly result: unknown }
  | { readonly failure: string; readonly kind: string };

interface Job extends Order {
  readonly transfer: ArrayBuffer[];
  readonly outcome: PromiseWithResolvers<unknown>;
  worker?: Worker;
  timer?: ReturnType<typeof setTimeout>;
}

const EXPECTED_ERRORS = [InputError, OutputError, UsageError];

export class Pool implements Disposable {
  readonly #idle: Worker[] = [];
  readonly #running = new Set<Job>();
  readonly #waiting: Job[] = [];
  #isClosed = false;

  /** A task that runs for longer than `timeoutMs` loses its thread, and fails. */
  constructor(private readonly threads: number, private readonly timeoutMs: number) {}

  /** The buffers in `transfer` are moved to the thread, not copied. */
  async run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
    transfer: ArrayBuffer[] = [],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    if (this.#isClosed) throw stopping();
    const job: Job = { name, input, transfer, outcome: Promise.withResolvers() };
    this.#waiting.push(job);
    this.#dispatch();
    return await job.outcome.promise as Awaited<ReturnType<Tasks[Name]>>;
  }

  [Symbol.dispose](): void {
    this.#isClosed = true;
    for (const job of [...this.#waiting.splice(0), ...this.#running]) this.#fail(job, stopping());
    for (const worker of this.#idle.splice(0)) worker.terminate();
  }

  #dispatch(): void {
    while (this.#running.size < this.threads && this.#waiting.length > 0) {
      const job = this.#waiting.shift()!, { name, input, transfer } = job;
      const worker = job.worker = this.#idle.pop() ??
        new Worker(new URL("./serve_worker.ts", import.meta.url), { type: "module" });
      this.#running.add(job);
      job.timer = setTimeout(() => {
        const limit = `${this.timeoutMs / 1000} seconds`;
        this.#fail(job, new HttpError(504, `the work took longer than the limit of ${limit}`));
      }, this.timeoutMs);
      worker.onmessage = ({ data }: MessageEvent<Outcome>) => this.#receive(job, data);
      worker.onerror = (event) => {
        event.preventDefault();
        this.#fail(job, new Error(event.message));
      };
      worker.postMessage({ name, input } satisfies Order, transfer);
    }
  }

  #receive(job: Job, outcome: Outcome): void {
    if (!this.#running.has(job)) return;
    if ("failure" in outcome) {
      const Expected = EXPECTED_ERRORS.find(({ name }) => name === outcome.kind);
      // After a bug the thread's state cannot be trusted.
      if (!Expected) return this.#fail(job, new Error(outcome.failure));
      job.outcome.reject(new Expected(outcome.failure));
    } else job.outcome.resolve(outcome.result);
    this.#idle.push(job.worker!);
    this.#release(job);
  }

  #fail(job: Job, error: Error): void {
    if (this.#running.has(job)) job.worker!.terminate();
    job.outcome.reject(error);
    this.#release(job);
  }

  #release(job: Job): void {
    clearTimeout(job.timer);
    this.#running.delete(job);
    this.#dispatch();
  }
}

function stopping(): HttpError {
  return new HttpError(503, "the server is stopping");
}
