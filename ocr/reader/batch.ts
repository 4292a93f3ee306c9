/** The strips that threads share out among themselves. */

import type { Strip } from "./line_image.ts";
import type { LineReader, LineReading, LineSetting, PageKind } from "./line_reader.ts";
import type { Model } from "./model.ts";

export interface Batch extends PageKind {
  readonly setting: LineSetting;
  readonly strips: readonly Strip[];
  /** The network of the script that they are read as, if that is not Latin. */
  readonly model?: Model;
  /** One shared number: the index of the next strip that nobody has taken. */
  readonly next: Int32Array;
}

export type Done = readonly [index: number, reading: LineReading];

export function readBatch(reader: LineReader, batch: Batch, onDone: (done: Done) => void): void {
  const { setting, strips, model, next } = batch;
  for (let i = Atomics.add(next, 0, 1); i < strips.length; i = Atomics.add(next, 0, 1)) {
    const strip = strips[i];
    onDone([
      i,
      model ? reader.readWith(model, setting, strip) : reader.readLatin(setting, strip, batch),
    ]);
  }
}
