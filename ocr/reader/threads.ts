/**
 * The calling thread and its helpers, reading strips together. They share one memory, with the page
 * and the weights in it, and each takes the next strip from a counter until none is left.
 */

import { WorkerPool } from "../../base/worker_pool.ts";
import type { Address, Workspace } from "../kernels/workspace.ts";
import { type Batch, type Done, readBatch } from "./batch.ts";
import { LineReader, type LineReading } from "./line_reader.ts";
import type { LatinModels } from "./models.ts";
import type { TASKS } from "./reader_worker.ts";

export class ReaderThreads {
  private readonly reader: LineReader;
  /** A pool for each thread, because each has its own buffers and must get every batch. */
  private readonly helpers: WorkerPool<typeof TASKS>[] = [];
  /** Where the buffers go of each thread that has not been started yet. */
  private readonly spare: Address[];
  private glyphsSoFar = 0;

  /** The first helper starts once there have been `patience` glyphs, and each further one later. */
  constructor(
    private readonly workspace: Workspace,
    private readonly models: LatinModels,
    threads: number,
    private readonly patience: number,
  ) {
    const start = workspace.top;
    this.reader = new LineReader(workspace, models);
    const readerBytes = workspace.top - start;
    this.spare = Array.from({ length: threads - 1 }, () => workspace.allocate(readerBytes));
    this.expect(0);
  }

  /** Announces work that is about to come. */
  expect(glyphs: number): void {
    const { workspace: { module, memory }, models, helpers, spare } = this;
    this.glyphsSoFar += glyphs;
    while (spare.length > 0 && this.glyphsSoFar >= this.patience * (helpers.length + 1) ** 2) {
      const helper = new WorkerPool<typeof TASKS>(() =>
        new Worker(new URL("./reader_worker.ts", import.meta.url), { type: "module" })
      );
      // A helper that cannot start fails its first batch too, and that is reported.
      helper.run("start", { module, memory, models, top: spare.pop()! }).catch(() => {});
      helpers.push(helper);
    }
  }

  /** A helper that is still starting up is not waited for. One call must end before the next. */
  read(work: Omit<Batch, "next">): Promise<LineReading[]> {
    const counter = this.helpers.length > 0 ? new SharedArrayBuffer(4) : new ArrayBuffer(4);
    const batch = { ...work, next: new Int32Array(counter) };
    const readings = new Array<LineReading>(batch.strips.length);
    let missing = readings.length;
    return new Promise((resolve, reject) => {
      const collect = (done: readonly Done[]): void => {
        for (const [index, reading] of done) readings[index] = reading;
        missing -= done.length;
        if (missing === 0) resolve(readings);
      };
      for (const helper of readings.length > 1 ? this.helpers : []) {
        helper.run("read", batch).then((done) => collect(JSON.parse(done)), reject);
      }
      collect(readBatch(this.reader, batch));
    });
  }

  close(): void {
    for (const helper of this.helpers) helper[Symbol.dispose]();
  }
}
