import { WorkerPool } from "../../base/worker_pool.ts";
import type { Copy } from "./dropped.ts";
import type { Prepared, Task } from "./prepare.ts";
import type { PrepareTasks } from "./prepare_worker.ts";

/** Prepares pages on another thread, one after the other, so that the scanner never waits. */
export class Preparer implements Disposable {
  readonly #pool = new WorkerPool<PrepareTasks>(() =>
    new Worker(new URL("./prepare_worker.ts", import.meta.url), { type: "module" })
  );
  readonly #results = new Map<string, Promise<Prepared>>();

  constructor() {
    this.#pool.warmUp();
  }

  /** Begins on a page, afresh if it has been scanned again. */
  start(task: Task): void {
    const result = this.#pool.run("prepare", task);
    // A failure waits until the result is asked for.
    result.catch(() => {});
    this.#results.set(task.path, result);
  }

  result(path: string): Promise<Prepared> {
    return this.#results.get(path)!;
  }

  copy(copy: Copy): Promise<string> {
    return this.#pool.run("copyPage", copy);
  }

  [Symbol.dispose](): void {
    this.#pool[Symbol.dispose]();
  }
}
