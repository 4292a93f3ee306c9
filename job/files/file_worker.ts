/** A thread that decodes and reads whole files, one at a time. */

import "../../ffi/system_codecs.ts";
import { serveTasks } from "../../base/worker_tasks.ts";
import { readSheets } from "../../document/read.ts";
import type { Sheet } from "../../document/writer.ts";
import type { Raster } from "../../image/raster.ts";
import { Engine } from "../../ocr/engine.ts";
import type { Settings } from "./reader.ts";

/** A sheet. As JSON its page crosses threads faster, and is smaller while it waits for its turn. */
interface Delivery extends Pick<Sheet, "picture"> {
  readonly json: string;
  readonly isOriginal: boolean;
}

const engine = new Engine({ threads: 1 });

/** Frees pixels at once. The collector would let hundreds of megabytes of them pile up first. */
function release({ buffer }: Uint8Array): void {
  try {
    (buffer as ArrayBuffer).transfer(0);
  } catch {
    // They lie in a decoder's own memory.
  }
}

async function* read(
  { bytes, options }: { bytes: Uint8Array; options: Settings },
): AsyncGenerator<Delivery> {
  let pixels: Uint8Array | undefined;
  const onRaster = ({ data }: Raster): void => void (pixels = data);
  try {
    for await (
      const { picture, original, ...rest } of readSheets(engine, bytes, { ...options, onRaster })
    ) {
      yield { json: JSON.stringify(rest), picture, isOriginal: original !== undefined };
      if (pixels && pixels.buffer !== bytes.buffer) release(pixels);
    }
  } finally {
    release(bytes);
  }
}

export type FileTasks = { readonly read: typeof read };

serveTasks({ read });
