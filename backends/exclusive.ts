/** Lets several servers offer one device, to one client at a time. */

import type { Device } from "../scan/device.ts";
import { ScanError } from "../scan/status.ts";
import { within } from "../scan/waiting.ts";

/** A client that has just left may still be closing the device when the next one comes. */
const PATIENCE_MS = 2000;

/** An `open` that fails as "busy" until the device that it last returned has been closed. */
export function exclusively(open: () => Promise<Device>): () => Promise<Device> {
  let inUse: Promise<void> | undefined;
  return async () => {
    const until = performance.now() + PATIENCE_MS;
    while (inUse) {
      await within(until - performance.now(), inUse).catch(() => {
        throw new ScanError("busy", "another client is using the device");
      });
    }
    const { promise, resolve } = Promise.withResolvers<void>();
    inUse = promise;
    const release = () => {
      inUse = undefined;
      resolve();
    };
    try {
      return releasing(await open(), release);
    } catch (error) {
      release();
      throw error;
    }
  };
}

function releasing(device: Device, release: () => void): Device {
  let closing: Promise<void> | undefined;
  return {
    name: device.name,
    get options() {
      return device.options;
    },
    get: (name) => device.get(name),
    set: (name, value) => device.set(name, value),
    parameters: () => device.parameters(),
    start: () => device.start(),
    read: (buffer) => device.read(buffer),
    cancel: () => device.cancel(),
    close: () => closing ??= device.close().finally(release),
  };
}
