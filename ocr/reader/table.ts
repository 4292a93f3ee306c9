/**
 * Tells apart the thousands of Han characters. To the network's first head they are one class, so
 * the wide second head runs once for each character and not for each frame.
 */

import type { Address, Workspace } from "../kernels/workspace.ts";
import { FRAME_STEP, type Frames } from "./frames.ts";
import type { Model } from "./model.ts";
import { CLASS_REACH, FRAME_MULTIPLE, type Network } from "./network.ts";

/** Characters that are looked up together, so that the weights pass through the cache once. */
const BATCH = 16;
const MAX_ENTRIES = 8192, MAX_FEATURES = 256;

export class Table {
  private readonly features: Address;
  private readonly logits: Address;
  private readonly ranks: Address;

  constructor(private readonly workspace: Workspace) {
    this.features = workspace.allocate(BATCH * MAX_FEATURES);
    this.logits = workspace.allocate(BATCH * MAX_ENTRIES * 2);
    this.ranks = workspace.allocate(BATCH * FRAME_STEP * 4);
  }

  /** For these frames of the line that `network` has just read. Classes are places in the table. */
  lookUp(model: Model, network: Network, frames: readonly number[]): Frames {
    const { workspace } = this, { table, logitScale } = model;
    const { address, columnBytes } = network.features, entries = Math.ceil(table.length / 8) * 8;
    const memory = new Uint8Array(workspace.memory.buffer);
    const result = new Float32Array(frames.length * FRAME_STEP);
    for (let first = 0; first < frames.length; first += BATCH) {
      const batch = frames.slice(first, first + BATCH);
      batch.forEach((frame, i) => {
        const start = address + frame * columnBytes;
        memory.copyWithin(this.features + i * columnBytes, start, start + columnBytes);
      });
      workspace.kernels.convolve(
        this.features,
        columnBytes,
        1,
        0,
        columnBytes,
        network.endOfLayers(model),
        entries,
        this.logits,
        2 * entries,
        Math.ceil(batch.length / FRAME_MULTIPLE) * FRAME_MULTIPLE,
        0,
        1,
      );
      workspace.kernels.rankClasses(
        this.logits,
        2 * entries,
        batch.length,
        table.length,
        CLASS_REACH * logitScale,
        logitScale,
        this.ranks,
      );
      result.set(workspace.floats(this.ranks, batch.length * FRAME_STEP), first * FRAME_STEP);
    }
    return result;
  }
}
