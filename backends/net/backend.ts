/** `net:HOST:DEVICE`: a scanner that a saned server shares. */

import type { Device, DeviceInfo } from "../../scan/device.ts";
import { ScanError } from "../../scan/status.ts";
import { unlessAborted, within } from "../../scan/waiting.ts";
import type { BackendContext } from "../backend.ts";
import { BROWSE_MS } from "../discovery/timing.ts";
import { allowsDiscovery } from "../escl/config.ts";
import { SaneDevice } from "../sane/device.ts";
import { Client } from "./client.ts";
import { NetHandle } from "./handle.ts";
import { type Host, hostLabel, type NetConfig, parseDeviceId, parseNetConfig } from "./hosts.ts";
import { EXIT, GET_DEVICES, OPEN } from "./protocol.ts";
import { WireError } from "./wire.ts";

/** A silent host is given up a little early, so that the devices of the others are still listed. */
const SHARE_OF_DEADLINE = 0.8;
const SHARE_FOR_BROWSING = 0.15;
const SERVICE_TYPE = "_sane-port._tcp.local";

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

/** The servers that announce themselves, but for those that are known by a name or an address. */
async function announcedHosts(known: readonly Host[], context: BackendContext): Promise<Host[]> {
  const { browse } = await import("../discovery/browse.ts");
  const limitMs = Math.min(BROWSE_MS, context.timeoutMs * SHARE_FOR_BROWSING);
  const services = await browse([SERVICE_TYPE], (_, elapsedMs) => elapsedMs >= limitMs, context);
  return services.flatMap(({ target, ips, port }) => {
    const names = [...ips, target, target.replace(/\.local$/, "")];
    const isKnown = known.some((host) =>
      host.port === port && names.includes(host.hostname.toLowerCase())
    );
    // Resolving its own name would take a daemon that may not be there.
    return isKnown ? [] : [{ hostname: ips.find((ip) => !ip.includes(":")) ?? ips[0], port }];
  }).sort((a, b) => a.hostname.localeCompare(b.hostname));
}

/** The devices of the hosts in net.conf and SANE_NET_HOSTS, and then of the announced ones. */
export async function list(context: BackendContext): Promise<DeviceInfo[]> {
  const { hosts, connectTimeoutMs, ignored } = await readConfig(context);
  for (const entry of ignored) context.warn(`${JSON.stringify(entry)} is neither host nor setting`);
  const discovery = await allowsDiscovery(context.config);
  const ask = (hosts: readonly Host[]) =>
    Promise.all(hosts.map((host) => devicesOn(host, connectTimeoutMs, context)));
  const lists = [ask(hosts), discovery ? announcedHosts(hosts, context).then(ask) : []];
  return (await Promise.all(lists)).flat(2);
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
