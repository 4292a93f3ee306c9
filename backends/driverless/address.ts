/** The URL of a scanner on the network. */

import { ScanError } from "../../scan/status.ts";

/** Which certificates to accept: those that the system trusts, any, or the one with this hash. */
export type Trust = "system" | "any" | { readonly sha256: string };

export interface Address {
  readonly secure: boolean;
  /** Without brackets. A link-local IPv6 address ends in its zone, as in `fe80::1%eth0`. */
  readonly hostname: string;
  readonly port: number;
  /** With no slash at its end. */
  readonly basePath: string;
  readonly trust: Trust;
}

export const DEFAULT_BASE_PATH = "/eSCL";

export const defaultPort = (secure: boolean): number => secure ? 443 : 80;

export const isLoopback = (ip: string): boolean => /^(127\.|::1$|localhost$)/.test(ip);

/** What tells that two protocols lead to one scanner. This machine may well serve several. */
export function hostMark({ hostname }: Pick<Address, "hostname">): string[] {
  return isLoopback(hostname) ? [] : [`host:${hostname.toLowerCase()}`];
}

/** The host as a URL or a Host header has it. */
export function hostOf({ hostname }: Pick<Address, "hostname">): string {
  return hostname.includes(":") ? `[${hostname.replace(/%.*/, "")}]` : hostname;
}

/** Takes `#insecure` or `#sha256=FINGERPRINT` off the end of a device's name. */
export function splitTrust(name: string): [rest: string, trust: Trust] {
  const [, rest, suffix] = /^([^#]*)(?:#(.*))?$/s.exec(name)!;
  if (suffix === undefined) return [rest, "system"];
  if (suffix === "insecure") return [rest, "any"];
  const sha256 = /^sha256=([\da-f]{64})$/.exec(suffix.toLowerCase().replaceAll(":", ""))?.[1];
  if (sha256) return [rest, { sha256 }];
  throw new ScanError("invalid", "after # comes insecure, or sha256= and 64 hexadecimal digits");
}

/** A URL with no path means the usual one; a lone slash means the root, as a few scanners need. */
export function parseAddress(name: string): Address {
  const [text, trust] = splitTrust(name);
  // URL does not take the zone of an IPv6 address.
  const [written, zone] = /%(?:25(?=[^\]]))?([\w.-]+)(?=\])/.exec(text) ?? [];
  const url = URL.parse(written ? text.replace(written, "") : text);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search) {
    throw new ScanError("invalid", `"${text}" is not of the form http[s]://HOST[:PORT][/PATH]`);
  }
  const secure = url.protocol === "https:", hasPath = /\/\/[^/]*\//.test(text);
  return {
    secure,
    hostname: url.hostname.replace(/^\[|\]$/g, "") + (zone ? `%${zone}` : ""),
    port: Number(url.port || defaultPort(secure)),
    basePath: hasPath ? url.pathname.replace(/\/+$/, "") : DEFAULT_BASE_PATH,
    trust,
  };
}

/** The path of a Location header. The host there is often wrong, and on some models cut off. */
export function pathOfLocation(location: string, relativeTo: string): string {
  const path = location.replace(/^(https?:)?\/\/[^/]*/i, "") || "/";
  const url = URL.parse(path.startsWith("/") ? path : `./${path}`, `http://scanner${relativeTo}`);
  if (!url) throw new ScanError("io-error", "the scanner gave a Location that makes no sense");
  return url.pathname;
}
