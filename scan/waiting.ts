/** Waits that can be given up: on a signal, or when a device makes no progress. */

import type { Device } from "./device.ts";
import { ScanError } from "./status.ts";

/** The promise, or a "cancelled" failure as soon as the signal aborts. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(new ScanError("cancelled"));
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Resolves after a time, or fails as "cancelled" when the signal aborts. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await unlessAborted(new Promise((done) => timer = setTimeout(done, milliseconds)), signal);
  } finally {
    clearTimeout(timer);
  }
}

/** Timers overflow beyond this, so longer limits count as none. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

function stalled(timeoutMs: number): ScanError {
  return new ScanError("io-error", `no progress for ${timeoutMs / 1000} s; see --timeout`);
}

/** The promise, or an "io-error" failure once the limit has passed since its start or its last progress. */
export function within<T>(
  timeoutMs: number,
  work: Promise<T>,
  progressAt?: () => number | undefined,
): Promise<T> {
  if (timeoutMs > LONGEST_TIMER_MS) return work;
  return new Promise((resolve, reject) => {
    let timer = setTimeout(function check() {
      const left = (progressAt?.() ?? -Infinity) + timeoutMs - performance.now();
      if (left > 0) timer = setTimeout(check, left);
      else reject(stalled(timeoutMs));
    }, timeoutMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/**
 * The device with a limit on each call, and on a run of reads that bring nothing. A scan may take
 * any time while bytes keep coming. The call that stalled is left to `cancel` or `close` to end.
 */
export function withDeadline(device: Device, timeoutMs: number): Device {
  let emptySince: number | undefined;
  return {
    name: device.name,
    get options() {
      return device.options;
    },
    get: (name) => within(timeoutMs, device.get(name)),
    set: (name, value) => within(timeoutMs, device.set(name, value)),
    parameters: () => within(timeoutMs, device.parameters()),
    start() {
      emptySince = undefined;
      return within(timeoutMs, device.start(), () => device.progressAt);
    },
    async read(buffer) {
      const count = await within(timeoutMs, device.read(buffer), () => device.progressAt);
      emptySince = count === 0 ? emptySince ?? performance.now() : undefined;
      if (emptySince && performance.now() - emptySince > timeoutMs) throw stalled(timeoutMs);
      return count;
    },
    cancel: () => within(timeoutMs, device.cancel()),
    close: () => within(timeoutMs, device.close()),
  };
}
