/** The eSCL scanners among the services that DNS-SD has found. */

import type { AnnouncedService } from "../discovery/directory.ts";
import { asIdPart, printable } from "../discovery/names.ts";
import { type Address, DEFAULT_BASE_PATH } from "../driverless/address.ts";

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

const [PLAIN, SECURE] = ["_uscan._tcp.local", "_uscans._tcp.local"];

export const SERVICE_TYPES: readonly string[] = [PLAIN, SECURE];

function announcementOf(
  { type, instance, facts, target, port, ips }: AnnouncedService,
): Announcement {
  const uuid = facts.get("uuid")?.toLowerCase().replace(/^urn:uuid:/, "");
  const basePath = (facts.get("rs") ?? DEFAULT_BASE_PATH).split("/").filter(Boolean)
    .map((step) => `/${asIdPart(step)}`).join("");
  const common = { secure: type === SECURE, port, basePath, trust: "system" } as const;
  return {
    id: uuid ? `uuid:${asIdPart(uuid)}` : `name:${asIdPart(instance)}`,
    instance: printable(instance),
    facts,
    targets: [target],
    addresses: ips.map((hostname) => ({ ...common, hostname })),
  };
}

/** Each scanner once, however many services and addresses it has, in the order of their ids. */
export function scannersIn(services: readonly AnnouncedService[]): Announcement[] {
  const rank = ({ secure, hostname }: Address) => 2 * +secure + +hostname.includes(":");
  return [...Map.groupBy(services.map(announcementOf), ({ id }) => id).values()].map((same) => ({
    ...same[0],
    targets: same.flatMap(({ targets }) => targets),
    addresses: same.flatMap(({ addresses }) => addresses).sort((a, b) => rank(a) - rank(b)),
  })).sort((a, b) => a.id < b.id ? -1 : 1);
}
