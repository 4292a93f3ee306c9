/**
 * Finds services by multicast DNS, with no daemon. Each question goes out from two ports. From 5353
 * the answers are multicast, which firewalls let in; from any other they are sent straight back,
 * which is quicker and works where 5353 cannot be shared.
 */

import type { RemoteInfo, Socket } from "node:dgram";
import { causeOf } from "../../base/errors.ts";
import { pause } from "../../scan/waiting.ts";
import type { BackendContext } from "../backend.ts";
import { type AnnouncedService, Directory } from "./directory.ts";
import { decodeResponse, encodeQuery, type Question } from "./dns.ts";
import { type Link, links, openSocket } from "./multicast.ts";

const MDNS_PORT = 5353;
const GROUPS = { IPv4: "224.0.0.251", IPv6: "ff02::fb" } as const;
/** RFC 6762 allows the same question once a second. */
const REPEAT_MS = 1000;
const TICK_MS = 50;
/** Keeps a query within one Ethernet frame. */
const QUESTIONS_PER_PACKET = 5;

/** The services of these types that have answered by the time `isEnough` says so. */
export async function browse(
  types: readonly string[],
  isEnough: (found: readonly AnnouncedService[], elapsedMs: number) => boolean,
  { signal, debug }: Pick<BackendContext, "signal" | "debug">,
): Promise<AnnouncedService[]> {
  const directory = new Directory(types),
    sockets: { socket: Socket; link: Link; port: number }[] = [];
  const askedAt = new Map<string, number>();
  let queries = 0;
  const isDue = ({ name, type }: Question) => {
    const key = `${type} ${name}`, now = performance.now();
    if (now - (askedAt.get(key) ?? -Infinity) < REPEAT_MS) return false;
    askedAt.set(key, now);
    return true;
  };
  const complain = ({ name, family }: Link) => (error: unknown) => {
    if (error) debug(2, `no DNS-SD on ${name} over ${family}: ${causeOf(error)}`);
  };
  try {
    for (const link of links()) {
      for (const port of [MDNS_PORT, 0]) {
        const group = port === MDNS_PORT ? GROUPS[link.family] : undefined;
        const socket = await openSocket(link, port, group).catch(complain(link));
        if (!socket) continue;
        sockets.push({ socket, link, port });
        socket.on("message", (packet: Uint8Array, from: RemoteInfo) => {
          // Linux gives a multicast packet to every socket on its port, whichever interface it came
          // by. So only a direct answer shows where a link-local address is.
          const zone = port === MDNS_PORT ? undefined : link.name;
          if (from.port !== MDNS_PORT) return;
          for (const record of decodeResponse(packet)) directory.add(record, from.address, zone);
        });
      }
    }
    const began = performance.now();
    while (sockets.length > 0 && !isEnough(directory.services(), performance.now() - began)) {
      for (const due = directory.questions().filter(isDue); due.length > 0;) {
        const questions = due.splice(0, QUESTIONS_PER_PACKET);
        for (const { socket, link, port } of sockets) {
          // Responders drop a packet that repeats the last one, so the two ports' queries differ.
          const query = encodeQuery(port === MDNS_PORT ? 0 : ++queries, questions);
          socket.send(query, MDNS_PORT, GROUPS[link.family], complain(link));
        }
      }
      await pause(TICK_MS, signal);
    }
    return directory.services();
  } finally {
    for (const { socket } of sockets) socket.close();
  }
}
