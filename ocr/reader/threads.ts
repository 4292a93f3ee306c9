/**
 * The calling thread and its helpers, reading strips together. They share one memory, with the page
 * and the weights in it, and each takes the next strip from a counter until none is left. Helpers
 * start when the pace of the strips before says that they will pay, so sooner on a slow processor.
 */

import { WorkerPool } from "../../base/worker_pool.ts";
import type { Address, Workspace } from "../kernels/workspace.ts";
import { sum } from "../statistics.ts";
import { type Batch, type Done, readBatch } from "./batch.ts";
import { LineReader, type LineReading } from "./line_reader.ts";
import type { LatinModels } from "./models.ts";
import type { TASKS } from "./reader_worker.ts";

/** In text heights, beyond the first strip: less is read sooner than it is handed over. */
const MIN_SHARED_LENGTH = 60;
/** In text heights: the first few lines are slow, as their code is still being compiled. */
const WARM_UP_LENGTH = 100;

function lengthOf(strips: Batch["strips"]): number {
  return sum(strips, ({ left, right, size }) => (right - left) / size);
}

export class ReaderThreads {
  private readonly reader: LineReader;
  /** A pool for each thread, because each has its own buffers and must get every batch. */
  private readonly helpers: WorkerPool<typeof TASKS>[] = [];
  /** Where the buffers go of each thread that has not been started yet. */
  private readonly spare: Address[];
  /** The strips that were read so far, in text heights, and the time that they took. */
  private readonly past = { length: WARM_UP_LENGTH, ms: 0 };

  /** The first helper starts for `patienceMs` of reading, and each further one for much more. */
  constructor(
    private readonly workspace: Workspace,
    private readonly models: LatinModels,
    threads: number,
    private readonly patienceMs: number,
  ) {
    const start = workspace.top;
    this.reader = new LineReader(workspace, models);
    const readerBytes = workspace.top - start;
    this.spare = Array.from({ length: threads - 1 }, () => workspace.allocate(readerBytes));
    this.startHelpers(0);
  }

  /** A helper that is still starting up is not waited for. One call must end before the next. */
  read(work: Omit<Batch, "next">): Promise<LineReading[]> {
    const { past } = this, length = lengthOf(work.strips);
    const isShared = length - lengthOf(work.strips.slice(0, 1)) > MIN_SHARED_LENGTH;
    // A run that has been long is taken to go on for half as long again.
    if (isShared) this.startHelpers(Math.max(past.ms / past.length * length, past.ms / 2));
    const helpers = isShared ? this.helpers : [];
    const counter = helpers.length > 0 ? new SharedArrayBuffer(4) : new ArrayBuffer(4);
    const batch = { ...work, next: new Int32Array(counter) };
    const readings = new Array<LineReading>(batch.strips.length), start = performance.now();
    let missing = readings.length;
    return new Promise((resolve, reject) => {
      const collect = ([index, reading]: Done): void => {
        readings[index] = reading;
        if (--missing === 0) resolve(readings);
      };
      for (const helper of helpers) {
        helper.run("read", batch).then(
          (all) => all.forEach((one) => collect(JSON.parse(one))),
          reject,
        );
      }
      readBatch(this.reader, batch, collect);
      past.length += length;
      past.ms += performance.now() - start;
    });
  }

  close(): void {
    for (const helper of this.helpers) helper[Symbol.dispose]();
  }

  private startHelpers(expectedMs: number): void {
    const { workspace: { module, memory }, models, helpers, spare } = this;
    while (spare.length > 0 && expectedMs >= this.patienceMs * (helpers.length + 1) ** 2) {
      const helper = new WorkerPool<typeof TASKS>(
        () => new Worker(new URL("./reader_worker.ts", import.meta.url), { type: "module" }),
        { eager: true },
      );
      // A helper that cannot start fails its first batch too, and that is reported.
      helper.run("start", { module, memory, models, top: spare.pop()! }).catch(() => {});
      helpers.push(helper);
    }
  }
}
