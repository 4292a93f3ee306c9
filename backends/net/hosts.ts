/** Which servers to ask, from net.conf and the environment, and how device names spell them. */

import { ScanError } from "../../scan/status.ts";
import { SANE_PORT } from "./protocol.ts";

export interface Host {
  readonly hostname: string;
  readonly port: number;
}

export interface NetConfig {
  readonly hosts: readonly Host[];
  readonly connectTimeoutMs: number;
  /** Lines and entries that make no sense. */
  readonly ignored: readonly string[];
}

const DEFAULT_CONNECT_TIMEOUT_MS = 10_000;
const MAX_PORT = 65535;

/** No backend's name is a number, so a number after the host can only be a port. */
const HOST = String.raw`(?:\[(\w*:[\w.:%-]+)\]|([\w.-]+))(?::(\d+)(?=:|$))?`;

function hostOf([, bracketed, plain, digits]: RegExpMatchArray): Host | undefined {
  const port = digits ? Number(digits) : SANE_PORT;
  return port > 0 && port <= MAX_PORT ? { hostname: bracketed ?? plain, port } : undefined;
}

/** The host as device names have it. */
export function hostLabel({ hostname, port }: Host): string {
  const name = hostname.includes(":") ? `[${hostname}]` : hostname;
  return port === SANE_PORT ? name : `${name}:${port}`;
}

/** Splits `HOST[:PORT][:DEVICE]`. No device means the server's first. */
export function parseDeviceId(id: string): { host: Host; device: string } {
  const match = new RegExp(`^${HOST}(?::(.*))?$`, "s").exec(id), host = match && hostOf(match);
  if (!host) {
    const advice =
      "name a server in net.conf, or a device as net:HOST:DEVICE or net:HOST:PORT:DEVICE";
    throw new ScanError("invalid", advice);
  }
  return { host, device: match[4] ?? "" };
}

function parseHost(entry: string): Host | undefined {
  const match = new RegExp(`^${HOST}$`).exec(entry);
  if (match) return hostOf(match);
  // On a line of its own, an IPv6 address needs no brackets.
  return /^[\da-f]*:[\da-f]*:[\da-f:.]*(%[\w.-]+)?$/i.test(entry)
    ? { hostname: entry, port: SANE_PORT }
    : undefined;
}

/** `hosts` and `timeout` are the values of SANE_NET_HOSTS and SANE_NET_TIMEOUT. */
export function parseNetConfig(
  lines: readonly string[],
  { hosts = "", timeout }: { readonly hosts?: string; readonly timeout?: string } = {},
): NetConfig {
  const entries = [
    ...lines.map((line) => line.replace(/\s*#.*/, "")),
    ...hosts.match(new RegExp(HOST, "g")) ?? [],
    ...timeout ? [`connect_timeout = ${timeout}`] : [],
  ];
  const found = new Map<string, Host>(), ignored: string[] = [];
  let connectTimeoutMs = DEFAULT_CONNECT_TIMEOUT_MS;
  for (const entry of entries) {
    const seconds = /^connect_timeout\s*=\s*(\d+(?:\.\d+)?)$/.exec(entry)?.[1];
    const host = parseHost(entry);
    if (seconds) connectTimeoutMs = Number(seconds) * 1000 || Infinity;
    else if (host) found.set(hostLabel(host), host);
    else ignored.push(entry);
  }
  return { hosts: [...found.values()], connectTimeoutMs, ignored };
}
