/** A thread of the pool. It is given one task at a time. */

import { causeOf } from "../../base/errors.ts";
import type { Order, Outcome } from "./pool.ts";
import { TASKS } from "./tasks.ts";

declare const self: {
  onmessage: (event: MessageEvent<Order>) => void;
  postMessage(outcome: Outcome, transfer?: ArrayBufferLike[]): void;
};

self.onmessage = async ({ data: { name, input } }) => {
  try {
    const result = await TASKS[name](input as never);
    self.postMessage({ result }, result instanceof Uint8Array ? [result.buffer] : []);
  } catch (error) {
    self.postMessage({ failure: causeOf(error), kind: error instanceof Error ? error.name : "" });
  }
};
