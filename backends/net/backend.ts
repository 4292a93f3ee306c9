/** `net:HOST:DEVICE`: a scanner that a saned server shares. */

import type { Device, DeviceInfo } from "../../scan/device.ts";
import { ScanError } from "../../scan/status.ts";
import { unlessAborted, within } from "../../scan/waiting.ts";
import type { BackendContext } from "../backend.ts";
import { SaneDevice } from "../sane/device.ts";
import { Client } from "./client.ts";
import { NetHandle } from "./handle.ts";
import { type Host, hostLabel, type NetConfig, parseDeviceId, parseNetConfig } from "./hosts.ts";
import { EXIT, GET_DEVICES, OPEN } from "./protocol.ts";
import { WireError } from "./wire.ts";

/** A silent host is given up a little early, so that the devices of the others are still listed. */
const SHARE_OF_DEADLINE = 0.8;

async function readConfig({ config }: BackendContext): Promise<NetConfig> {
  return parseNetConfig(await config.lines("net.conf") ?? [], {
    hosts: Deno.env.get("SANE_NET_HOSTS"),
    timeout: Deno.env.get("SANE_NET_TIMEOUT"),
  });
}

async function devicesOn(host: Host, connectTimeoutMs: number, context: BackendContext) {
  const client = new Client(host, connectTimeoutMs, context);
  const ask = async () => {
    await client.greet();
    const { devices } = await client.call(GET_DEVICES, {});
    await client.call(EXIT, {});
    return devices.map((device) => ({ ...device, name: `net:${hostLabel(host)}:${device.name}` }));
  };
  try {
    const limit = Math.round(context.timeoutMs * SHARE_OF_DEADLINE);
    return await within(limit, unlessAborted(ask(), context.signal));
  } catch (error) {
    if (!(error instanceof ScanError) || context.signal.aborted) throw error;
    context.warn(
      error instanceof WireError ? error.message : `${hostLabel(host)}: ${error.message}`,
    );
    return [];
  } finally {
    client.close();
  }
}

/** The devices of the hosts in net.conf and SANE_NET_HOSTS, which are asked side by side. */
export async function list(context: BackendContext): Promise<DeviceInfo[]> {
  const { hosts, connectTimeoutMs, ignored } = await readConfig(context);
  for (const entry of ignored) context.warn(`${JSON.stringify(entry)} is neither host nor setting`);
  return (await Promise.all(hosts.map((host) => devicesOn(host, connectTimeoutMs, context))))
    .flat();
}

export async function open(id: string, context: BackendContext): Promise<Device> {
  const { host, device } = parseDeviceId(id), { connectTimeoutMs } = await readConfig(context);
  return SaneDevice.open(`net:${id}`, async (signal) => {
    const client = new Client(host, connectTimeoutMs, context);
    try {
      await unlessAborted(client.greet(), signal);
      const { handle } = await unlessAborted(client.call(OPEN, { name: device }), signal);
      return new NetHandle(client, handle);
    } catch (error) {
      client.close();
      throw error;
    }
  }, context);
}
