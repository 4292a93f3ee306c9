/** A thread that decodes and reads whole files, one at a time. */

import { causeOf, InputError } from "../../base/errors.ts";
import { readSheets } from "../../document/read.ts";
import type { Raster } from "../../image/raster.ts";
import { Engine } from "../../ocr/engine.ts";
import type { Delivery, Order } from "./parallel_reader.ts";

declare const self: {
  onmessage: (event: MessageEvent<Order>) => void;
  postMessage(delivery: Delivery): void;
};

const engine = new Engine({ threads: 1 });

/** Frees pixels at once. The collector would let hundreds of megabytes of them pile up first. */
function release({ buffer }: Uint8Array): void {
  try {
    (buffer as ArrayBuffer).transfer(0);
  } catch {
    // They lie in a decoder's own memory.
  }
}

self.onmessage = async ({ data: { bytes, options } }) => {
  let pixels: Uint8Array | undefined;
  const onRaster = ({ data }: Raster): void => void (pixels = data);
  try {
    for await (
      const { picture, original, ...rest } of readSheets(engine, bytes, { ...options, onRaster })
    ) {
      // As JSON a page crosses threads faster, and is smaller while it waits for its turn.
      self.postMessage({ json: JSON.stringify(rest), picture, isOriginal: original !== undefined });
      if (pixels && pixels.buffer !== bytes.buffer) release(pixels);
    }
    self.postMessage({ done: true });
  } catch (error) {
    self.postMessage({ failure: causeOf(error), isBadInput: error instanceof InputError });
  }
  release(bytes);
};
