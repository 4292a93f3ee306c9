/**
 * Threads that run named tasks, one at a time each, in the order in which they were given. A thread
 * starts when it is first needed. Its script calls `serveTasks` of worker_tasks.ts.
 */

import { PlatenError } from "./errors.ts";
import { ERROR_CLASSES, type Failure, type Order, type Reply, type Tasks } from "./worker_tasks.ts";

/** A task ran for longer than the pool allows. */
export class TaskTimeoutError extends Error {}

/** The pool was disposed of before the task was done. */
export class PoolClosedError extends Error {}

export interface PoolOptions {
  /** The most threads at once. The default is one. */
  readonly threads?: number;
  /** A task that runs for longer loses its thread, and fails. By default there is no limit. */
  readonly timeoutMs?: number;
  /**
   * For one thread with synchronous tasks: hand it each task at once. Otherwise a task waits for the
   * reply to the one before, which a caller that is busy does not see.
   */
  readonly eager?: boolean;
}

interface Job extends Order {
  readonly transfer: readonly ArrayBuffer[];
  readonly onItem?: (item: unknown) => void;
  readonly outcome: PromiseWithResolvers<unknown>;
  worker?: Worker;
  timer?: ReturnType<typeof setTimeout>;
}

type InputOf<Task extends Tasks[string]> = Parameters<Task>[0];
type ItemOf<Task extends Tasks[string]> = ReturnType<Task> extends AsyncIterable<infer Item> ? Item
  : never;

function errorOf({ message, kind, exitStatus }: Failure): Error {
  if (kind) return new ERROR_CLASSES[kind](message);
  return exitStatus === undefined ? new Error(message) : new PlatenError(message, exitStatus);
}

export class WorkerPool<Named extends Tasks> implements Disposable {
  readonly #idle: Worker[] = [];
  readonly #running = new Set<Job>();
  readonly #waiting: Job[] = [];
  #isClosed = false;

  /** The caller makes each thread, because bundlers must see the script's name beside `Worker`. */
  constructor(
    private readonly startThread: () => Worker,
    private readonly options: PoolOptions = {},
  ) {}

  /** Starts a thread ahead of its first task, for a caller that has something else to wait for. */
  warmUp(): void {
    if (this.#idle.length + this.#running.size === 0) this.#idle.push(this.#newThread());
  }

  /** The buffers in `transfer` are moved to the thread, not copied. Errors keep their class. */
  run<Name extends keyof Named & string>(
    name: Name,
    input: InputOf<Named[Name]>,
    transfer: readonly ArrayBuffer[] = [],
  ): Promise<Awaited<ReturnType<Named[Name]>>> {
    return this.#submit({ name, input, transfer }) as Promise<Awaited<ReturnType<Named[Name]>>>;
  }

  /** For a task that is a generator. It begins at once, and its items wait until they are taken. */
  stream<Name extends keyof Named & string>(
    name: Name,
    input: InputOf<Named[Name]>,
    transfer: readonly ArrayBuffer[] = [],
  ): AsyncIterable<ItemOf<Named[Name]>> {
    const items: ItemOf<Named[Name]>[] = [];
    let wake = (): void => {}, isOver = false;
    const onItem = (item: unknown): void => {
      items.push(item as ItemOf<Named[Name]>);
      wake();
    };
    const outcome = this.#submit({ name, input, transfer, onItem });
    outcome.catch(() => {}).then(() => {
      isOver = true;
      wake();
    });
    return (async function* () {
      while (items.length > 0 || !isOver) {
        if (items.length > 0) yield items.shift()!;
        else await new Promise<void>((resolve) => wake = resolve);
      }
      await outcome;
    })();
  }

  [Symbol.dispose](): void {
    this.#isClosed = true;
    for (const job of [...this.#waiting.splice(0), ...this.#running]) {
      this.#abandon(job, new PoolClosedError("the work was stopped"));
    }
    for (const worker of this.#idle.splice(0)) worker.terminate();
  }

  #submit(work: Omit<Job, "outcome">): Promise<unknown> {
    if (this.#isClosed) return Promise.reject(new PoolClosedError("the work was stopped"));
    const job = { ...work, outcome: Promise.withResolvers() };
    this.#waiting.push(job);
    this.#dispatch();
    return job.outcome.promise;
  }

  /** The oldest first. */
  #jobsOf(worker?: Worker): Job[] {
    return [...this.#running].filter((job) => job.worker === worker);
  }

  #newThread(): Worker {
    const worker = this.startThread();
    const jobOf = (): Job | undefined => this.#jobsOf(worker)[0];
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const job = jobOf();
      if (job) this.#receive(job, data);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      const job = jobOf(), place = this.#idle.indexOf(worker);
      if (job) this.#abandon(job, new Error(event.message));
      else if (place >= 0) this.#idle.splice(place, 1)[0].terminate();
    };
    return worker;
  }

  #dispatch(): void {
    const { threads = 1, timeoutMs, eager } = this.options;
    while ((eager || this.#running.size < threads) && this.#waiting.length > 0) {
      const job = this.#waiting.shift()!, { name, input, transfer } = job;
      const [busy] = eager ? this.#running : [];
      job.worker = busy?.worker ?? this.#idle.pop() ?? this.#newThread();
      this.#running.add(job);
      if (timeoutMs !== undefined) {
        const message = `the work took longer than the limit of ${timeoutMs / 1000} seconds`;
        job.timer = setTimeout(() => this.#abandon(job, new TaskTimeoutError(message)), timeoutMs);
      }
      try {
        job.worker.postMessage({ name, input } satisfies Order, [...transfer]);
      } catch (error) {
        this.#abandon(job, error);
      }
    }
  }

  #receive(job: Job, reply: Reply): void {
    if ("item" in reply) return job.onItem?.(reply.item);
    if ("failure" in reply) {
      const error = errorOf(reply.failure);
      // After a bug the thread's state cannot be trusted.
      if (!(error instanceof PlatenError)) return this.#abandon(job, error);
      job.outcome.reject(error);
    } else job.outcome.resolve(reply.result);
    if (this.#jobsOf(job.worker).length === 1) this.#idle.push(job.worker!);
    this.#release([job]);
  }

  #abandon(job: Job, error: unknown): void {
    const lost = [job, ...this.#jobsOf(job.worker)];
    job.worker?.terminate();
    for (const { outcome } of lost) outcome.reject(error);
    this.#release(lost);
  }

  #release(jobs: readonly Job[]): void {
    for (const job of jobs) {
      clearTimeout(job.timer);
      this.#running.delete(job);
    }
    this.#dispatch();
  }
}
