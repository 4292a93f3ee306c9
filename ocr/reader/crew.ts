/** The calling thread and its workers, reading strips together. */

import { createMemory, Workspace } from "../kernels/workspace.ts";
import kernels from "../kernels/kernels.wasm" with { type: "bytes" };
import language from "../model/language.bin" with { type: "bytes" };
import recogniser from "../model/recogniser.bin" with { type: "bytes" };
import type { Strip } from "./line_image.ts";
import { LineReader, type Reading, type Setting } from "./line_reader.ts";
import { loadModel, type Model } from "./model.ts";
import { type Done, type Equipment, work } from "./shift.ts";

export class Crew {
  readonly workspace: Workspace;
  readonly model: Model;
  private readonly reader: LineReader;
  private readonly workers: Worker[];

  constructor(threads: number) {
    this.workers = Array.from(
      { length: threads - 1 },
      () => new Worker(new URL("./reader_worker.ts", import.meta.url), { type: "module" }),
    );
    const module = new WebAssembly.Module(kernels), memory = createMemory();
    const workspace = this.workspace = new Workspace(module, memory);
    const model = this.model = loadModel(workspace, recogniser, language), start = workspace.top;
    this.reader = new LineReader(workspace, model);
    const readerBytes = workspace.top - start;
    for (const worker of this.workers) {
      const top = workspace.allocate(readerBytes);
      worker.postMessage({ module, memory, model, top } satisfies Equipment);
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
