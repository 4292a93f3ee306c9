/** Workers that each decode and read whole files. */

import { InputError } from "../../base/errors.ts";
import type { Sheet } from "../../document/writer.ts";
import type { Reader } from "./reader.ts";
import type { Settings } from "../../cli/ocr/settings.ts";

export interface Order {
  readonly bytes: Uint8Array;
  readonly options: Settings;
}

/** A worker sends one of the first kind for each sheet, then one of the others. */
export type Delivery =
  | { readonly json: string; readonly picture: Sheet["picture"]; readonly isOriginal: boolean }
  | { readonly failure: string; readonly isBadInput: boolean }
  | { readonly done: true };

interface Task extends Order {
  readonly deliveries: ReadableStreamDefaultController<Delivery>;
}

export class Pool implements Reader {
  /** Twice the workers, so that none waits for its next file. */
  readonly width: number;
  private readonly workers: Worker[];
  /** What each busy worker is doing. */
  private readonly tasks = new Map<Worker, Task>();
  private readonly waiting: Task[] = [];

  constructor(private readonly settings: Settings, jobs: number) {
    this.width = 2 * jobs;
    this.workers = Array.from({ length: jobs }, () => {
      const worker = new Worker(new URL("./file_worker.ts", import.meta.url), { type: "module" });
      worker.onmessage = ({ data }: MessageEvent<Delivery>) => this.receive(worker, data);
      return worker;
    });
  }

  read(bytes: Uint8Array, name: string): AsyncIterable<Sheet> {
    const options = { ...this.settings, name };
    const deliveries = new ReadableStream<Delivery>({
      start: (deliveries) => void this.waiting.push({ bytes, options, deliveries }),
    });
    this.dispatch();
    return (async function* () {
      // A consumer that gives up must not close the stream under the worker.
      for await (const delivery of deliveries.values({ preventCancel: true })) {
        if ("done" in delivery) return;
        if ("failure" in delivery) {
          const { failure, isBadInput } = delivery;
          throw isBadInput ? new InputError(failure) : new Error(failure);
        }
        const { json, picture, isOriginal } = delivery;
        yield { ...JSON.parse(json), picture, original: isOriginal ? bytes : undefined };
      }
    })();
  }

  [Symbol.dispose](): void {
    for (const worker of this.workers) worker.terminate();
  }

  private receive(worker: Worker, delivery: Delivery): void {
    const { deliveries } = this.tasks.get(worker)!;
    deliveries.enqueue(delivery);
    if ("json" in delivery) return;
    this.tasks.delete(worker);
    this.dispatch();
  }

  private dispatch(): void {
    for (const worker of this.workers) {
      const task = this.tasks.has(worker) ? undefined : this.waiting.shift();
      if (!task) continue;
      this.tasks.set(worker, task);
      worker.postMessage({ bytes: task.bytes, options: task.options } satisfies Order);
    }
  }
}
