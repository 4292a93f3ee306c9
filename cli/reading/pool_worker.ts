/** A thread that decodes and reads whole files, one at a time. */

import { causeOf, InputError } from "../../base/errors.ts";
import { readSheets } from "../../document/read.ts";
import { Engine } from "../../ocr/engine.ts";
import type { Delivery, Order } from "./pool.ts";

declare const self: {
  onmessage: (event: MessageEvent<Order>) => void;
  postMessage(delivery: Delivery): void;
};

const engine = new Engine({ threads: 1 });

self.onmessage = async ({ data: { bytes, options } }) => {
  try {
    for await (const { picture, original, ...rest } of readSheets(engine, bytes, options)) {
      // As JSON a page crosses threads faster, and is smaller while it waits for its turn.
      self.postMessage({ json: JSON.stringify(rest), picture, isOriginal: original !== undefined });
    }
    self.postMessage({ done: true });
  } catch (error) {
    self.postMessage({ failure: causeOf(error), isBadInput: error instanceof InputError });
  }
};
