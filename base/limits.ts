/** How much of the machine this process may use. */

/** What the process needs before any job, and each job on colour A4 at 300 dpi. */
const BASE_BYTES = 80e6, JOB_BYTES = 160e6;

function textOf(path: string): string {
  try {
    return Deno.readTextFileSync(path);
  } catch {
    return "";
  }
}

/**
 * The lowest limit, in bytes, on a Linux control group of the process or on any above it. A container
 * may see its own group as the root, whatever its name. Infinity if there is none.
 */
export function memoryLimit(read: (path: string) => string = textOf): number {
  let limit = Infinity;
  for (const [, controller, group] of read("/proc/self/cgroup").matchAll(/^\d+:(memory|):(.*)/gm)) {
    const parts = group.split("/").filter(Boolean);
    for (let depth = 0; depth <= parts.length; depth++) {
      const file = controller ? "memory.limit_in_bytes" : "memory.max";
      const path = ["/sys/fs/cgroup", controller, ...parts.slice(0, depth), file].filter(Boolean);
      limit = Math.min(limit, Number(read(path.join("/"))) || Infinity);
    }
  }
  return limit;
}

function machineMemory(): number {
  return 1024 * Number(/^MemTotal:\s*(\d+)/m.exec(textOf("/proc/meminfo"))?.[1] ?? Infinity);
}

/** One for each core, as far as memory goes. The runtime's count of cores heeds affinity and quotas. */
export function defaultJobs(
  cores: number = navigator.hardwareConcurrency,
  bytes: number = Deno.build.os === "linux" ? Math.min(memoryLimit(), machineMemory()) : Infinity,
): number {
  return Math.max(1, Math.min(cores, Math.floor((bytes - BASE_BYTES) / JOB_BYTES)));
}
