/** Threads for the work that would hold up the server. */

import { type PoolOptions, WorkerPool } from "../../base/worker_pool.ts";
import type { TASKS } from "./tasks.ts";

export type Threads = WorkerPool<typeof TASKS>;

export function serveThreads(options: PoolOptions): Threads {
  const start = () => new Worker(new URL("./serve_worker.ts", import.meta.url), { type: "module" });
  return new WorkerPool(start, options);
}
