/** A thread that helps to read strips. */

import { Workspace } from "../kernels/workspace.ts";
import { LineReader } from "./line_reader.ts";
import { type Done, type Equipment, type Shift, work } from "./shift.ts";

declare const self: {
  onmessage: (event: MessageEvent<Equipment | Shift>) => void;
  postMessage(done: string): void;
};

let reader: LineReader;

self.onmessage = ({ data }) => {
  if ("models" in data) {
    reader = new LineReader(new Workspace(data.module, data.memory, data.top), data.models);
    return;
  }
  const done: Done[] = [...work(reader, data)];
  // Many small objects cross threads faster as JSON than by cloning.
  if (done.length > 0) self.postMessage(JSON.stringify(done));
};
