import { UsageError } from "../base/errors.ts";
import { SerialQueue } from "../base/serial_queue.ts";
import { WorkerPool } from "../base/worker_pool.ts";
import type { EngineOptions } from "../ocr/engine.ts";
import type { RecogniseOptions } from "../ocr/options.ts";
import type { Page } from "../ocr/page.ts";
import type { EngineTasks } from "./engine_worker.ts";
import { load, type Source, type SourceOptions } from "./source.ts";

/** Here `signal` takes effect at once. */
export type BackgroundOptions = Omit<RecogniseOptions, "teaching"> & SourceOptions;

function startThread(): Worker {
  return new Worker(new URL("./engine_worker.ts", import.meta.url), { type: "module" });
}

/**
 * An engine on a thread of its own, which decodes and reads while the caller's thread stays free.
 * Calls may overlap, and are served in turn. Dispose of it when done: it keeps the process alive.
 */
export class BackgroundEngine implements Disposable {
  readonly #setup: EngineOptions;
  readonly #queue = new SerialQueue();
  readonly #closed = new AbortController();
  #pool?: WorkerPool<EngineTasks>;

  constructor({ threads }: EngineOptions = {}) {
    this.#setup = { threads };
  }

  /** The source must not be changed until the call has ended. */
  async recognise(source: Source, options: BackgroundOptions = {}): Promise<Page> {
    const signal = AbortSignal.any([
      this.#closed.signal,
      ...options.signal ? [options.signal] : [],
    ]);
    signal.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<Page>();
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    this.#queue.run(() => this.#read(source, { ...options, signal })).then(resolve, reject);
    return await promise.finally(() => signal.removeEventListener("abort", abort));
  }

  /** Calls that have not ended fail. */
  [Symbol.dispose](): void {
    this.#closed.abort(new UsageError("the engine has been disposed of"));
    this.#stopThread();
  }

  async #read(
    source: Source,
    { signal, log, onStage, ...options }: BackgroundOptions & { readonly signal: AbortSignal },
  ): Promise<Page> {
    const loaded = await load(source), stop = (): void => this.#stopThread();
    signal.throwIfAborted();
    signal.addEventListener("abort", stop);
    try {
      this.#pool ??= new WorkerPool(startThread);
      let page: Page | undefined;
      const reading = { setup: this.#setup, loaded, options };
      for await (const news of this.#pool.stream("recognise", reading)) {
        if ("page" in news) page = news.page;
        else if ("stage" in news) onStage?.(news.stage);
        else log?.(news.level, news.message);
      }
      return page!;
    } finally {
      signal.removeEventListener("abort", stop);
    }
  }

  #stopThread(): void {
    this.#pool?.[Symbol.dispose]();
    this.#pool = undefined;
  }
}
