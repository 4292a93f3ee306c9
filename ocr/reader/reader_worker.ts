/** A thread that helps to read strips. */

import { serveTasks } from "../../base/worker_tasks.ts";
import { type Address, Workspace } from "../kernels/workspace.ts";
import { type Batch, readBatch } from "./batch.ts";
import { LineReader } from "./line_reader.ts";
import type { LatinModels } from "./models.ts";

interface Start {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly models: LatinModels;
  /** Where the thread's own buffers go. */
  readonly top: Address;
}

let reader: LineReader;

export const TASKS = {
  start({ module, memory, models, top }: Start): void {
    reader = new LineReader(new Workspace(module, memory, top), models);
  },
  /** Many small objects cross threads faster as JSON than by cloning. */
  read(batch: Batch): string[] {
    const all: string[] = [];
    readBatch(reader, batch, (done) => all.push(JSON.stringify(done)));
    return all;
  },
};

serveTasks(TASKS);
