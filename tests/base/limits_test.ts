import assert from "node:assert/strict";
import { defaultJobs, memoryLimit } from "../../base/limits.ts";

const limitWith = (files) => memoryLimit((path) => files[path] ?? "");

Deno.test("memoryLimit() takes the lowest limit on the way up, in either version of cgroups", () => {
  assert.equal(
    limitWith({
      "/proc/self/cgroup": "0::/pods/one\n",
      "/sys/fs/cgroup/pods/one/memory.max": "max\n",
      "/sys/fs/cgroup/pods/memory.max": "500000000\n",
      "/sys/fs/cgroup/memory.max": "900000000\n",
    }),
    5e8,
  );
  // Docker shows a container its own group as the root.
  assert.equal(
    limitWith({
      "/proc/self/cgroup": "5:cpu,cpuacct:/docker/ab\n4:memory:/docker/ab\n0::/\n",
      "/sys/fs/cgroup/memory/memory.limit_in_bytes": "300000000\n",
    }),
    3e8,
  );
  assert.equal(limitWith({ "/proc/self/cgroup": "0::/\n" }), Infinity);
  assert.equal(limitWith({}), Infinity);
});

Deno.test("defaultJobs() is bound by cores and by memory, and is never 0", () => {
  assert.equal(defaultJobs(16, Infinity), 16);
  assert.equal(defaultJobs(2, 8e9), 2);
  assert.equal(defaultJobs(16, 512 * 2 ** 20), 2);
  assert.equal(defaultJobs(16, 1e8), 1);
});
