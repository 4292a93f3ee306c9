/** The thread of worker_pool_test.ts. */

import { InputError, PlatenError } from "../../base/errors.ts";
import { serveTasks } from "../../base/worker_tasks.ts";

const thread = crypto.randomUUID();

serveTasks({
  raise(flags) {
    Atomics.add(flags, 0, 1);
    Atomics.notify(flags, 0);
  },
  thread: () => thread,
  length: (bytes) => bytes.length,
  hang: () => new Promise(() => {}),
  crash: () => new Promise(() => setTimeout(() => null.property)),
  fail(kind) {
    if (kind === "bug") throw new TypeError("a bug");
    throw kind === "input" ? new InputError("a bad file") : new PlatenError("busy", 75);
  },
  async *count(last) {
    for (let number = 1; number <= last; number++) yield number;
    throw new InputError("cut off");
  },
});
