/** What DNS-SD records say about scanners, and what is left to ask. */

import { type Address, DEFAULT_BASE_PATH, isLoopback } from "../driverless/address.ts";
import { type DnsRecord, type Question, unescapeLabel } from "../discovery/dns.ts";

export interface Announcement {
  /** `uuid:UUID`, or `name:INSTANCE` without one. Neither changes with the scanner's address. */
  readonly id: string;
  readonly instance: string;
  /** The TXT record, by lower-case key. */
  readonly facts: ReadonlyMap<string, string>;
  /** The scanner's own host names. */
  readonly targets: readonly string[];
  /** In the order to try them: plain HTTP first, and IPv4 first. */
  readonly addresses: readonly Address[];
}

const SERVICE_TYPES = ["_uscan._tcp.local", "_uscans._tcp.local"];
const INSTANCE = /^(.+)\._uscan(s?)\._tcp\.local$/is;

/** Bounds what a noisy network can make us keep. */
const MAX_ENTRIES = 1024;
const MAX_ADDRESSES_PER_HOST = 8;

interface Service {
  readonly name: string;
  target?: string;
  port?: number;
  facts?: Map<string, string>;
}

/** Names are printed, and other programs parse them by the line. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, " ").trim();

export const asIdPart = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replaceAll("'", "%27");

function factsOf(strings: readonly string[]): Map<string, string> {
  const pairs = strings.map((entry) => entry.split("="))
    .map(([key, ...value]) => [key.toLowerCase(), printable(value.join("="))] as const);
  // The first of a key counts.
  return new Map(pairs.reverse());
}

export class Directory {
  readonly #services = new Map<string, Service>();
  readonly #hosts = new Map<string, Set<string>>();

  /** Takes in a record from the host at `sender`. `zone` is the interface of an IPv6 sender. */
  add(record: DnsRecord, sender: string, zone?: string): void {
    const isGoodbye = record.ttl === 0;
    if (record.type === "A" || record.type === "AAAA") {
      if (!isGoodbye) this.#addAddress(record.name.toLowerCase(), record.data, sender, zone);
      return;
    }
    const name = record.type === "PTR" ? record.data : record.name, key = name.toLowerCase();
    if (!INSTANCE.test(name)) return;
    if (isGoodbye) return void this.#services.delete(key);
    if (!this.#services.has(key) && this.#services.size >= MAX_ENTRIES) return;
    const service = this.#services.get(key) ?? { name };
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
      ...SERVICE_TYPES.flatMap((name) => ask(name, "PTR")),
      ...[...this.#services.values()].flatMap(({ name, target, facts }) => [
        ...facts ? [] : ask(name, "TXT"),
        ...!target ? ask(name, "SRV") : this.#hosts.has(target) ? [] : ask(target, "A", "AAAA"),
      ]),
    ];
  }

  /** Each scanner once, however many services and addresses it has, in the order of their ids. */
  scanners(): Announcement[] {
    const services = [...this.#services.values()].flatMap((one) => this.#resolve(one) ?? []);
    const rank = ({ secure, hostname }: Address) => 2 * +secure + +hostname.includes(":");
    return [...Map.groupBy(services, ({ id }) => id).values()].map((same) => ({
      ...same[0],
      targets: same.flatMap(({ targets }) => targets),
      addresses: same.flatMap(({ addresses }) => addresses).sort((a, b) => rank(a) - rank(b)),
    })).sort((a, b) => a.id < b.id ? -1 : 1);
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

  #resolve({ name, target = "", port, facts }: Service): Announcement | undefined {
    const ips = this.#hosts.get(target);
    if (!ips || !port || !facts) return undefined;
    const [, label, s] = INSTANCE.exec(name)!, instance = unescapeLabel(label);
    const uuid = facts.get("uuid")?.toLowerCase().replace(/^urn:uuid:/, "");
    const basePath = (facts.get("rs") ?? DEFAULT_BASE_PATH).split("/").filter(Boolean)
      .map((step) => `/${asIdPart(step)}`).join("");
    const common = { secure: s !== "", port, basePath, trust: "system" } as const;
    return {
      id: uuid ? `uuid:${asIdPart(uuid)}` : `name:${asIdPart(instance)}`,
      instance: printable(instance),
      facts,
      targets: [target],
      addresses: [...ips].map((hostname) => ({ ...common, hostname })),
    };
  }
}
