/** The calling thread and its workers, reading strips together. */

import { createMemory, Workspace } from "../kernels/workspace.ts";
import kernels from "../kernels/kernels.wasm" with { type: "bytes" };
import language from "../model/language.bin" with { type: "bytes" };
import recogniser from "../model/recogniser.bin" with { type: "bytes" };
import scout from "../model/scout.bin" with { type: "bytes" };
import type { Strip } from "./line_image.ts";
import { LineReader, type Reading, type Setting } from "./line_reader.ts";
import { loadModel } from "./model.ts";
import { type Done, type Equipment, work } from "./shift.ts";

export class Crew {
  readonly workspace: Workspace;
  private readonly reader: LineReader;
  private readonly workers: Worker[] = [];
  /** One for each worker that has not been started yet. */
  private readonly spare: Equipment[];
  private glyphsSoFar = 0;

  /** The first worker starts once there have been `patience` glyphs to read, and each further one later. */
  constructor(threads: number, private readonly patience: number) {
    const module = new WebAssembly.Module(kernels), memory = createMemory();
    const workspace = this.workspace = new Workspace(module, memory);
    const models = {
      scout: loadModel(workspace, scout),
      recogniser: loadModel(workspace, recogniser),
      language: workspace.store(language),
    };
    const start = workspace.top;
    this.reader = new LineReader(workspace, models);
    const readerBytes = workspace.top - start;
    this.spare = Array.from(
      { length: threads - 1 },
      () => ({ module, memory, models, top: workspace.allocate(readerBytes) }),
    );
    this.expect(0);
  }

  /** Announces work that is about to come. */
  expect(glyphs: number): void {
    this.glyphsSoFar += glyphs;
    while (
      this.spare.length > 0 && this.glyphsSoFar >= this.patience * (this.workers.length + 1) ** 2
    ) {
      const worker = new Worker(new URL("./reader_worker.ts", import.meta.url), { type: "module" });
      worker.postMessage(this.spare.pop());
      this.workers.push(worker);
    }
  }

  /** A worker that is still starting up is not waited for. One call must end before the next. */
  read(setting: Setting, strips: readonly Strip[]): Promise<Reading[]> {
    const shift = { setting, strips, next: new Int32Array(new SharedArrayBuffer(4)) };
    const readings = new Array<Reading>(strips.length);
    let missing = strips.length;
    return new Promise((resolve, reject) => {
      const collect = (done: Iterable<Done>): void => {
        for (const [index, reading] of done) {
          readings[index] = reading;
          missing--;
        }
        if (missing === 0) resolve(readings);
      };
      for (const worker of this.workers) {
        worker.onmessage = ({ data }: MessageEvent<string>) => collect(JSON.parse(data));
        worker.onerror = (event) => {
          event.preventDefault();
          reject(new Error(event.message));
        };
        worker.postMessage(shift);
      }
      collect(work(this.reader, shift));
    });
  }

  close(): void {
    for (const worker of this.workers) worker.terminate();
  }
}
