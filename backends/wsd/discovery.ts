/** Finds scanners by WS-Discovery: a probe goes to a multicast group, and they answer it directly. */

import type { RemoteInfo, Socket } from "node:dgram";
import { causeOf } from "../../base/errors.ts";
import { ScanError } from "../../scan/status.ts";
import { pause } from "../../scan/waiting.ts";
import type { BackendContext } from "../backend.ts";
import { type Link, links, openSocket } from "../discovery/multicast.ts";
import { type Match, matchesIn, writeProbe } from "./metadata.ts";
import { readEnvelope } from "./soap.ts";

const PORT = 3702;
const GROUPS = { IPv4: "239.255.255.250", IPv6: "ff02::c" } as const;
/** A device waits for up to half a second before it answers, and may miss a probe. */
const REPEAT_MS = 250;
const TICK_MS = 50;
/** Bounds what a noisy network can make us keep, and ask about. */
const MAX_MATCHES = 256;

function matchesOf(packet: Uint8Array, from: RemoteInfo, link: Link): Match[] {
  const ip = from.address.replace(/%.*/, "");
  const hostname = /^fe[89ab].:/i.test(ip) ? `${ip}%${link.name}` : ip;
  try {
    return matchesIn(readEnvelope(packet).content, { hostname, trust: "system" });
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    return [];
  }
}

/** The answers by the time `isEnough` says so, IPv4 first. A device gives one for each address. */
export async function probe(
  isEnough: (found: readonly Match[], elapsedMs: number) => boolean,
  { signal, debug }: Pick<BackendContext, "signal" | "debug">,
): Promise<Match[]> {
  const found = new Map<string, Match>(), sockets = new Map<Socket, Link>();
  const complain = ({ name, family }: Link) => (error: unknown) => {
    if (error) debug(2, `no WS-Discovery on ${name} over ${family}: ${causeOf(error)}`);
  };
  try {
    for (const link of links()) {
      const socket = await openSocket(link, 0).catch(complain(link));
      if (!socket) continue;
      // The group of IPv4 could be routed, and the protocol is for one link.
      socket.setMulticastTTL(1);
      sockets.set(socket, link);
      socket.on("message", (packet: Uint8Array, from: RemoteInfo) => {
        for (const match of matchesOf(packet, from, link)) {
          if (found.size < MAX_MATCHES) {
            found.set(`${match.identity} ${match.endpoint.hostname}`, match);
          }
        }
      });
    }
    const began = performance.now();
    let askedAt = -Infinity;
    while (sockets.size > 0 && !isEnough([...found.values()], performance.now() - began)) {
      if (performance.now() - askedAt >= REPEAT_MS) {
        askedAt = performance.now();
        for (const [socket, link] of sockets) {
          socket.send(writeProbe(), PORT, GROUPS[link.family], complain(link));
        }
      }
      await pause(TICK_MS, signal);
    }
    const rank = ({ endpoint }: Match) => +endpoint.hostname.includes(":");
    return [...found.values()].sort((a, b) => rank(a) - rank(b));
  } finally {
    for (const socket of sockets.keys()) socket.close();
  }
}
