/** How threads share a page's strips: each takes the next one from a counter until none is left. */

import type { Address } from "../kernels/workspace.ts";
import type { Strip } from "./line_image.ts";
import type { LineReader, Reading, Setting } from "./line_reader.ts";
import type { Models } from "./model.ts";

/** The first message to a worker. */
export interface Equipment {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly models: Models;
  /** Where the worker's own buffers go. */
  readonly top: Address;
}

export interface Shift {
  readonly setting: Setting;
  readonly strips: readonly Strip[];
  /** One shared number: the index of the next strip that nobody has taken. */
  readonly next: Int32Array;
}

export type Done = readonly [index: number, reading: Reading];

export function* work(reader: LineReader, { setting, strips, next }: Shift): Generator<Done> {
  for (let i = Atomics.add(next, 0, 1); i < strips.length; i = Atomics.add(next, 0, 1)) {
    yield [i, reader.read(setting, strips[i])];
  }
}
