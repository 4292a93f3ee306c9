/** `test:N`: simulated scanners for trying front ends. */

import type { Device, DeviceInfo } from "../../scan/device.ts";
import { ScanError } from "../../scan/status.ts";
import type { BackendContext } from "../backend.ts";
import { TestConfig } from "./config.ts";
import { TestDevice } from "./device.ts";

export async function list({ config }: BackendContext): Promise<DeviceInfo[]> {
  return Array.from({ length: (await TestConfig.read(config)).deviceCount }, (_, i) => ({
    name: `test:${i}`,
    vendor: "Noname",
    model: "frontend-tester",
    type: "virtual device",
  }));
}

export async function open(id: string, { config, debug }: BackendContext): Promise<Device> {
  const settings = await TestConfig.read(config);
  if (!/^(0|[1-9]\d*)$/.test(id) || Number(id) >= settings.deviceCount) {
    throw new ScanError(
      "invalid",
      `there are ${settings.deviceCount} test devices, counted from 0`,
    );
  }
  debug(1, `opening test:${id}`);
  return new TestDevice(`test:${id}`, settings, debug);
}
