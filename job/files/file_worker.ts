/** A thread that decodes and reads whole files, one at a time. */

import "../../ffi/system_codecs.ts";
import { release } from "../../base/memory.ts";
import { serveTasks } from "../../base/worker_tasks.ts";
import { readSheets } from "../../document/read.ts";
import type { Sheet } from "../../document/writer.ts";
import { Engine } from "../../ocr/engine.ts";
import type { Settings } from "./reader.ts";

/** A sheet. As JSON its page crosses threads faster, and is smaller while it waits for its turn. */
interface Delivery extends Pick<Sheet, "picture"> {
  readonly json: string;
  readonly isOriginal: boolean;
}

const engine = new Engine({ threads: 1 });

async function* read(
  { bytes, options }: { bytes: Uint8Array; options: Settings },
): AsyncGenerator<Delivery> {
  try {
    for await (const { picture, original, ...rest } of readSheets(engine, bytes, options)) {
      yield { json: JSON.stringify(rest), picture, isOriginal: original !== undefined };
    }
  } finally {
    release(bytes);
  }
}

export type FileTasks = { readonly read: typeof read };

serveTasks({ read });
