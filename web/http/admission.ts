/** Bounds the requests that hold an upload in memory or wait for a thread. */

import { HttpError } from "./failures.ts";

export class Admission {
  #admitted = 0;

  constructor(readonly capacity: number) {}

  get admitted(): number {
    return this.#admitted;
  }

  /** Takes a place until it is disposed of. Call it before reading the body. */
  enter(): Disposable {
    if (this.#admitted >= this.capacity) {
      throw new HttpError(503, "the queue is full; try again shortly", { "retry-after": "1" });
    }
    this.#admitted++;
    return { [Symbol.dispose]: () => void this.#admitted-- };
  }
}
