/** What DNS-SD records say about the services of some types, and what is left to ask. */

import { isLoopback } from "../driverless/address.ts";
import { type DnsRecord, type Question, unescapeLabel } from "./dns.ts";
import { printable } from "./names.ts";

/** A service of which enough is known to reach it. */
export interface AnnouncedService {
  /** Such as `_uscan._tcp.local`. */
  readonly type: string;
  readonly instance: string;
  /** The TXT record, by lower-case key. */
  readonly facts: ReadonlyMap<string, string>;
  /** The host's own name. */
  readonly target: string;
  readonly port: number;
  /** The best first. A link-local one ends in its zone. */
  readonly ips: readonly string[];
}

/** Bounds what a noisy network can make us keep. */
const MAX_ENTRIES = 1024;
const MAX_ADDRESSES_PER_HOST = 8;

interface Service {
  readonly name: string;
  readonly type: string;
  target?: string;
  port?: number;
  facts?: Map<string, string>;
}

function factsOf(strings: readonly string[]): Map<string, string> {
  const pairs = strings.map((entry) => entry.split("="))
    .map(([key, ...value]) => [key.toLowerCase(), printable(value.join("="))] as const);
  // The first of a key counts.
  return new Map(pairs.reverse());
}

export class Directory {
  readonly #services = new Map<string, Service>();
  readonly #hosts = new Map<string, Set<string>>();

  constructor(private readonly types: readonly string[]) {}

  /** Takes in a record from the host at `sender`. `zone` is the interface of an IPv6 sender. */
  add(record: DnsRecord, sender: string, zone?: string): void {
    const isGoodbye = record.ttl === 0;
    if (record.type === "A" || record.type === "AAAA") {
      if (!isGoodbye) this.#addAddress(record.name.toLowerCase(), record.data, sender, zone);
      return;
    }
    const name = record.type === "PTR" ? record.data : record.name, key = name.toLowerCase();
    const type = this.types.find((type) => key.endsWith(`.${type}`));
    if (!type) return;
    if (isGoodbye) return void this.#services.delete(key);
    if (!this.#services.has(key) && this.#services.size >= MAX_ENTRIES) return;
    const service = this.#services.get(key) ?? { name, type };
    this.#services.set(key, service);
    if (record.type === "TXT") service.facts = factsOf(record.data);
    if (record.type === "SRV") {
      service.target = record.data.target.toLowerCase();
      service.port = record.data.port;
    }
  }

  /** The services, and whatever their announcements have left out so far. */
  questions(): Question[] {
    const ask = (name: string, ...types: Question["type"][]) =>
      types.map((type) => ({ name, type }));
    return [
      ...this.types.flatMap((name) => ask(name, "PTR")),
      ...[...this.#services.values()].flatMap(({ name, target, facts }) => [
        ...facts ? [] : ask(name, "TXT"),
        ...!target ? ask(name, "SRV") : this.#hosts.has(target) ? [] : ask(target, "A", "AAAA"),
      ]),
    ];
  }

  services(): AnnouncedService[] {
    return [...this.#services.values()].flatMap(({ name, type, target = "", port, facts }) => {
      const ips = this.#hosts.get(target),
        instance = unescapeLabel(name.slice(0, -type.length - 1));
      return ips && port && facts ? [{ type, instance, facts, target, port, ips: [...ips] }] : [];
    });
  }

  #addAddress(host: string, ip: string, sender: string, zone?: string): void {
    const isLinkLocal = /^fe[89ab].:/i.test(ip);
    // Another machine's loopback address would lead to a service on this one.
    if ((isLoopback(ip) && !isLoopback(sender)) || (isLinkLocal && !zone)) return;
    if (!this.#hosts.has(host) && this.#hosts.size >= MAX_ENTRIES) return;
    const known = [...this.#hosts.get(host) ?? []], full = isLinkLocal ? `${ip}%${zone}` : ip;
    // The address that the answer came from is known to be reachable.
    const ordered = ip === sender ? [full, ...known] : [...known, full];
    this.#hosts.set(host, new Set([...new Set(ordered)].slice(0, MAX_ADDRESSES_PER_HOST)));
  }
}
