import { WorkerPool } from "../../base/worker_pool.ts";
import { formatNameOf } from "../../image/formats.ts";
import type { FileTasks } from "./file_worker.ts";
import type { Reader, Settings } from "./reader.ts";

/** A reader whose threads each decode and read whole files. */
export function parallelReader(settings: Settings, threads: number): Reader {
  const pool = new WorkerPool<FileTasks>(
    () => new Worker(new URL("./file_worker.ts", import.meta.url), { type: "module" }),
    { threads },
  );
  return {
    // Twice the threads, so that none waits for its next file.
    width: 2 * threads,
    read(bytes, name) {
      // A PDF, packed or not, is needed here again to be amended.
      const moved = /^(PDF|[gb]zip)/.test(formatNameOf(bytes) ?? "") ? [] : [bytes.buffer];
      const deliveries = pool.stream("read", { bytes, options: { ...settings, name } }, moved);
      return (async function* () {
        for await (const { json, picture, isOriginal } of deliveries) {
          yield { ...JSON.parse(json), picture, original: isOriginal ? bytes : undefined };
        }
      })();
    },
    [Symbol.dispose]: () => pool[Symbol.dispose](),
  };
}
